//! The operators that compute (C17 6.5.3 to 6.5.16), on operands that are checked already.

use super::{Checked, Checker, fault};
use crate::c::ir::Operator;
use crate::c::lower::spelling::spelling;
use crate::c::lower::typed::{Form, LocalId, NodeId};
use crate::c::parse::{Binary, Unary};
use crate::c::source::Position;
use crate::c::types::{Kind, Length, Qualifiers, Type};
use crate::program::Comparison;

enum Meaning {
    Compute(Operator),
    Compare(Comparison),
}

fn meaning(operator: Binary) -> Meaning {
    use Meaning::{Compare, Compute};
    match operator {
        Binary::Multiply => Compute(Operator::Multiply),
        Binary::Divide => Compute(Operator::Divide),
        Binary::Remainder => Compute(Operator::Remainder),
        Binary::Add => Compute(Operator::Add),
        Binary::Subtract => Compute(Operator::Subtract),
        Binary::ShiftLeft => Compute(Operator::ShiftLeft),
        Binary::ShiftRight => Compute(Operator::ShiftRight),
        Binary::BitAnd => Compute(Operator::And),
        Binary::BitXor => Compute(Operator::Xor),
        Binary::BitOr => Compute(Operator::Or),
        Binary::Less => Compare(Comparison::Less),
        Binary::Greater => Compare(Comparison::Greater),
        Binary::LessOrEqual => Compare(Comparison::AtMost),
        Binary::GreaterOrEqual => Compare(Comparison::AtLeast),
        Binary::Equal => Compare(Comparison::Equal),
        Binary::NotEqual => Compare(Comparison::Different),
    }
}

impl Checker<'_> {
    /// `+`, `-` or `~`.
    pub(super) fn sign(
        &mut self,
        operator: Unary,
        operand: NodeId,
        at: Position,
    ) -> Checked<NodeId> {
        let (types, from) = (self.types(), self.ty(operand));
        let floating = matches!(types.kind(from), Kind::Floating(_));
        let numeric = types.is_arithmetic(from) || types.is_vector(from);
        if !numeric || floating && operator == Unary::Complement {
            return fault(at, format!("this operator does not apply to `{}`", self.spell(from)));
        }
        let operand = self.promote(operand);
        let ty = self.ty(operand);
        let (number, operator) = match operator {
            Unary::Minus => (0, Operator::Subtract),
            Unary::Complement => (-1, Operator::Xor),
            _ => return Ok(operand),
        };
        let number = self.integer(number, Type::INT, at);
        let number = self.convert(number, ty);
        let [left, right] =
            if operator == Operator::Xor { [operand, number] } else { [number, operand] };
        Ok(self.node(Form::Arithmetic(operator, left, right), ty, at))
    }

    pub(super) fn binary(
        &mut self,
        operator: Binary,
        left: NodeId,
        right: NodeId,
        at: Position,
    ) -> Checked<NodeId> {
        use Meaning::{Compare, Compute};
        use Operator::{Add, Divide, Multiply, ShiftLeft, ShiftRight, Subtract};
        let (types, operands) = (self.types(), [self.ty(left), self.ty(right)]);
        let pointers = operands.map(|ty| types.is_pointer(ty));
        let integers = operands.map(|ty| types.is_integer(ty));
        let (integral, numbers) =
            (integers == [true; 2], operands.iter().all(|&ty| types.is_arithmetic(ty)));
        let (meaning, spelling) = (meaning(operator), spelling(operator));
        match meaning {
            Compute(shift @ (ShiftLeft | ShiftRight)) if integral => {
                let (left, right) = (self.promote(left), self.promote(right));
                Ok(self.node(Form::Arithmetic(shift, left, right), self.ty(left), at))
            }
            Compute(op)
                if integral || numbers && matches!(op, Add | Subtract | Multiply | Divide) =>
            {
                let ty = self.unit.types.common(operands[0], operands[1]);
                let (left, right) = (self.convert(left, ty), self.convert(right, ty));
                Ok(self.node(Form::Arithmetic(op, left, right), ty, at))
            }
            Compute(Add) if pointers[0] && integers[1] => self.offset(left, right, 1, at),
            Compute(Add) if integers[0] && pointers[1] => self.offset(right, left, 1, at),
            Compute(Subtract) if pointers[0] && integers[1] => self.offset(left, right, -1, at),
            Compute(Subtract) if pointers == [true; 2] => self.difference(left, right, at),
            Compare(comparison) if numbers || (0..2).all(|i| pointers[i] || integers[i]) => {
                let ty = match numbers {
                    true => self.unit.types.common(operands[0], operands[1]),
                    false => operands[usize::from(!pointers[0])],
                };
                let (left, right) = (self.convert(left, ty), self.convert(right, ty));
                Ok(self.node(Form::Compare(comparison, left, right), Type::INT, at))
            }
            _ => match self.vector_result(operands, matches!(meaning, Compare(_))) {
                Some(ty) => Ok(match meaning {
                    Compute(op @ (Divide | Operator::Remainder | ShiftLeft | ShiftRight)) => {
                        self.node(Form::Arithmetic(op, left, right), ty, at)
                    }
                    _ => self.unknown(vec![left, right], ty, at),
                }),
                None => {
                    let [left, right] = operands.map(|ty| self.spell(ty));
                    fault(at, format!("`{spelling}` does not apply to `{left}` and `{right}`"))
                }
            },
        }
    }

    /// A comparison of vectors gives a vector of signed integers.
    fn vector_result(&mut self, operands: [Type; 2], compares: bool) -> Option<Type> {
        let types = &mut self.unit.types;
        let numeric = operands.iter().all(|&ty| types.is_vector(ty) || types.is_arithmetic(ty));
        let vector = operands.into_iter().find(|&ty| numeric && types.is_vector(ty))?;
        match types.kind(vector) {
            Kind::Vector(element, count) if compares => {
                let mask = types.of_width(8 * types.size(element)? as u8, true)?;
                Some(types.make(Kind::Vector(mask, count)))
            }
            _ => Some(vector),
        }
    }

    /// What `sizeof` gives. As in gcc, that is 1 for `void` and for a function.
    pub(super) fn size_of(&mut self, ty: Type, at: Position) -> Checked<NodeId> {
        if let Some(variable) = self.types().variable_size(ty) {
            let size = self.local(LocalId(variable), at);
            return self.read(size);
        }
        if !ty.is_void() && !self.types().is_function(ty) {
            self.require_complete(ty, at)?;
        }
        Ok(self.size_constant(self.types().size(ty).unwrap_or(1), at))
    }

    /// The size of what a pointer points to, as a `ptrdiff_t`.
    fn stride(&mut self, pointer: NodeId, at: Position) -> Checked<NodeId> {
        let target = self.types().target(self.ty(pointer)).unwrap_or(Type::VOID);
        let size = self.size_of(target, at)?;
        Ok(self.convert(size, self.types().ptrdiff_t()))
    }

    /// Moves a pointer forwards or backwards, by the sign.
    pub(super) fn offset(
        &mut self,
        pointer: NodeId,
        mut index: NodeId,
        sign: i64,
        at: Position,
    ) -> Checked<NodeId> {
        let (ty, word, stride) =
            (self.ty(pointer), self.types().ptrdiff_t(), self.stride(pointer, at)?);
        let length = self.decayed_length(pointer).filter(|_| sign > 0);
        if self.types().width(self.ty(index)).map(|w| w.0) > self.types().width(word).map(|w| w.0) {
            index = self.convert(index, word);
        }
        if let Some(size) = self.unit.exact_integer(stride) {
            let scale = sign * size as i64;
            return Ok(self.node(Form::Offset { pointer, index, scale, length }, ty, at));
        }
        // The pointer's own expression may be what sets the size.
        let (start, count) = (self.bound(pointer), self.bound(index));
        let count = self.convert(count, word);
        let bytes = self.binary(Binary::Multiply, count, stride, at)?;
        let moved = Form::Offset { pointer: start, index: bytes, scale: sign, length: None };
        let moved = self.node(moved, ty, at);
        Ok(self.with(vec![pointer, index], moved))
    }

    /// The length of the array that decayed to this pointer, if gcc takes it at its word.
    fn decayed_length(&self, pointer: NodeId) -> Option<u64> {
        let Form::Address(array) = self.unit[pointer].form else { return None };
        let (element, Length::Fixed(length @ 1..)) = self.types().element(self.ty(array))? else {
            return None;
        };
        let open = matches!(self.unit[array].form, Form::Member(_, member) if member.open_ended);
        (!open && self.types().target(self.ty(pointer))?.id == element.id).then_some(length)
    }

    fn difference(&mut self, left: NodeId, right: NodeId, at: Position) -> Checked<NodeId> {
        let targets =
            [left, right].map(|node| self.types().target(self.ty(node)).unwrap_or(Type::VOID));
        if !self.types().compatible(targets[0].unqualified(), targets[1].unqualified()) {
            let [left, right] = [left, right].map(|node| self.spell(self.ty(node)));
            return fault(at, format!("`-` does not apply to `{left}` and `{right}`"));
        }
        let (word, stride) = (self.types().ptrdiff_t(), self.stride(left, at)?);
        match self.unit.exact_integer(stride) {
            Some(0) => fault(at, "pointers to an empty type cannot be subtracted"),
            Some(size) => Ok(self.node(Form::Difference(left, right, size as i64), word, at)),
            None => {
                let bytes = self.node(Form::Difference(left, right, 1), word, at);
                let first = self.bound(bytes);
                let count = self.binary(Binary::Divide, first, stride, at)?;
                Ok(self.with(vec![bytes], count))
            }
        }
    }

    /// The condition is 0 or 1.
    pub(super) fn conditional(
        &mut self,
        condition: NodeId,
        then: NodeId,
        otherwise: NodeId,
        at: Position,
    ) -> Checked<NodeId> {
        let Some(ty) = self.merged_type(then, otherwise) else {
            let [a, b] = [then, otherwise].map(|node| self.spell(self.ty(node)));
            return fault(at, format!("the branches of `?:` have the types `{a}` and `{b}`"));
        };
        let [then, otherwise] =
            [then, otherwise].map(|node| if ty.is_void() { node } else { self.convert(node, ty) });
        Ok(self.node(Form::Conditional(condition, then, otherwise), ty, at))
    }

    fn merged_type(&mut self, left: NodeId, right: NodeId) -> Option<Type> {
        let nulls = [left, right].map(|node| self.is_null_constant(node));
        let (a, b, types) = (self.ty(left), self.ty(right), &mut self.unit.types);
        Some(match (types.target(a), types.target(b)) {
            _ if a.is_void() || b.is_void() => Type::VOID,
            _ if types.is_arithmetic(a) && types.is_arithmetic(b) => types.common(a, b),
            _ if a.id == b.id || types.is_vector(a) && types.is_vector(b) => a,
            (Some(_), _) if nulls[1] || types.is_integer(b) => a,
            (_, Some(_)) if nulls[0] || types.is_integer(a) => b,
            (Some(a), Some(b)) => {
                let target = match types.compatible(a.unqualified(), b.unqualified()) {
                    true => types.composite(a, b),
                    false => Type::VOID,
                };
                let qualifiers =
                    Qualifiers { atomic: false, ..a.qualified(b.qualifiers).qualifiers };
                types.pointer(target.qualified(qualifiers))
            }
            _ => return None,
        })
    }

    pub(super) fn require_modifiable(&self, target: NodeId, at: Position) -> Checked<()> {
        let (types, ty) = (self.types(), self.ty(target));
        if !self.is_lvalue(target) || types.is_function(ty) {
            fault(at, "only an lvalue can be assigned to")
        } else if types.element(ty).is_some() {
            fault(at, "an array cannot be assigned to")
        } else if types.has_constant(ty) {
            fault(at, "a `const` object cannot be assigned to")
        } else {
            self.require_complete(ty, at)
        }
    }

    pub(super) fn assign(
        &mut self,
        target: NodeId,
        value: NodeId,
        at: Position,
    ) -> Checked<NodeId> {
        let ty = self.ty(target).unqualified();
        let value = self.assigned(value, ty)?;
        Ok(self.node(Form::Assign(target, value), ty, at))
    }

    /// A compound assignment, or `++` or `--`.
    pub(super) fn modify(
        &mut self,
        operator: Binary,
        [target, operand]: [NodeId; 2],
        gives_old: bool,
        at: Position,
    ) -> Checked<NodeId> {
        let (old, right, ty) =
            (self.bound(target), self.bound(operand), self.ty(target).unqualified());
        let result = self.binary(operator, old, right, at)?;
        let result = self.assigned(result, ty)?;
        Ok(self.node(Form::Modify { target, operand, result, gives_old }, ty, at))
    }
}
