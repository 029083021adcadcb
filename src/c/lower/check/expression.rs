//! Expressions (C17 6.5), form by form.

use super::names::Binding;
use super::{Checked, Checker, fault};
use crate::c::lower::literal;
use crate::c::lower::typed::{Constant, Content, EntityId, Form, NodeId, Selection};
use crate::c::parse::{
    Binary, Designator, ExpressionId, ExpressionKind, Name, TypeNameId, TypeOrExpression, Unary,
};
use crate::c::source::{Fault, Position, Symbol};
use crate::c::types::{Kind, Length, Type};
use crate::program::Comparison;
use crate::syntax::suggestion;

impl Checker<'_> {
    /// The result may be a place.
    pub(super) async fn expression(&mut self, id: ExpressionId) -> Checked<NodeId> {
        let at = self.tree[id].position;
        let node = match self.tree[id].kind {
            ExpressionKind::Name(symbol) => self.name(symbol, at)?,
            ExpressionKind::Number(spelling) => {
                let number = literal::number(self.text(spelling), &mut self.unit.types);
                let (value, ty) = number.map_err(|message| Fault::new(at, message))?;
                self.constant(value, ty, at)
            }
            _ => deeper!(self.composed(id))?,
        };
        self.unit[node].source.get_or_insert(id);
        Ok(node)
    }

    async fn composed(&mut self, id: ExpressionId) -> Checked<NodeId> {
        let (tree, at) = (self.tree, self.tree[id].position);
        match tree[id].kind {
            ExpressionKind::Name(_) | ExpressionKind::Number(_) => deeper!(self.expression(id)),
            ExpressionKind::Character(spelling) => {
                let character = literal::character(self.text(spelling), self.types());
                let (value, ty) = character.map_err(|message| Fault::new(at, message))?;
                Ok(self.integer(value, ty, at))
            }
            ExpressionKind::String(ref pieces) => {
                let (units, element) = self.string(pieces, at)?;
                let spelling: Vec<&str> = pieces.iter().map(|&piece| self.text(piece)).collect();
                let literal = self.string_entity(spelling.join(" "), units, element, at)?;
                Ok(self.entity(literal, at))
            }
            ExpressionKind::Unary(operator, operand) => {
                let operand = self.expression(operand).await?;
                self.unary(operator, operand, at)
            }
            ExpressionKind::Binary(operator, left, right) => {
                let (left, right) = (self.value(left).await?, self.value(right).await?);
                self.binary(operator, left, right, at)
            }
            ExpressionKind::And(left, right) => {
                let (left, right) = (self.condition(left).await?, self.condition(right).await?);
                Ok(self.node(Form::And(left, right), Type::INT, at))
            }
            ExpressionKind::Or(left, right) => {
                let (left, right) = (self.condition(left).await?, self.condition(right).await?);
                Ok(self.node(Form::Or(left, right), Type::INT, at))
            }
            ExpressionKind::Comma(left, right) => {
                let (left, right) = (self.value(left).await?, self.value(right).await?);
                Ok(self.sequence(left, right))
            }
            ExpressionKind::Assign { operator, target, value } => {
                let (target, value) = (self.expression(target).await?, self.value(value).await?);
                if operator.is_none() && !self.is_lvalue(target) {
                    return fault(at, "only an lvalue can be assigned to; did you mean `==`?");
                }
                self.require_modifiable(target, at)?;
                match operator {
                    Some(operator) => self.modify(operator, [target, value], false, at),
                    None => self.assign(target, value, at),
                }
            }
            ExpressionKind::Conditional { condition, then: Some(then), otherwise } => {
                let condition = self.condition(condition).await?;
                let (then, otherwise) = (self.value(then).await?, self.value(otherwise).await?);
                self.conditional(condition, then, otherwise, at)
            }
            ExpressionKind::Conditional { condition, then: None, otherwise } => {
                let (first, otherwise) =
                    (self.value(condition).await?, self.value(otherwise).await?);
                let then = self.bound(first);
                let condition = self.truth(then)?;
                let choice = self.conditional(condition, then, otherwise, at)?;
                Ok(self.with(vec![first], choice))
            }
            ExpressionKind::Index(base, index) => {
                let (base, index) = (self.expression(base).await?, self.value(index).await?);
                self.subscript(base, index, at)
            }
            ExpressionKind::Call { callee, ref arguments } => {
                deeper!(self.call(callee, arguments, at))
            }
            ExpressionKind::Member { base, member, arrow } => {
                let base = self.expression(base).await?;
                let base = if arrow { self.unary(Unary::Dereference, base, at)? } else { base };
                self.member(base, member)
            }
            ExpressionKind::Cast(name, operand) | ExpressionKind::ConvertVector(operand, name) => {
                let (ty, sizes) = deeper!(self.type_name(name))?;
                let operand = self.value(operand).await?;
                let value = self.cast(operand, ty, at)?;
                Ok(self.after(sizes, value))
            }
            ExpressionKind::CompoundLiteral(name, list) => {
                deeper!(self.compound_literal(name, list, at))
            }
            ExpressionKind::SizeOf(operand) => deeper!(self.size_of_operand(operand, at)),
            ExpressionKind::AlignOf { operand, preferred } => {
                let alignment = deeper!(self.alignment_of(operand, preferred))?;
                Ok(self.size_constant(alignment, at))
            }
            ExpressionKind::Generic { control, ref associations } => {
                deeper!(self.generic(control, associations, at))
            }
            ExpressionKind::Statements(block) => deeper!(self.statement_expression(block)),
            ExpressionKind::LabelAddress(name) => self.label_address(name),
            ExpressionKind::VaArg(list, name) => {
                let list = self.expression(list).await?;
                let (ty, sizes) = deeper!(self.type_name(name))?;
                self.require_complete(ty, at)?;
                let value = self.next_argument(list, ty, at)?;
                Ok(self.after(sizes, value))
            }
            ExpressionKind::OffsetOf(name, ref path) => deeper!(self.offset_of(name, path, at)),
            ExpressionKind::TypesCompatible(left, right) => {
                let (left, right) =
                    (deeper!(self.type_name(left))?.0, deeper!(self.type_name(right))?.0);
                let compatible = self.types().compatible(left.unqualified(), right.unqualified());
                Ok(self.integer(compatible.into(), Type::INT, at))
            }
            ExpressionKind::Choose { condition, then, otherwise } => {
                let (truth, _) = deeper!(self.integer_constant(condition, "the condition"))?;
                let (then, otherwise) =
                    (self.expression(then).await?, self.expression(otherwise).await?);
                Ok(if truth != 0 { then } else { otherwise })
            }
            ExpressionKind::HasAttribute => Ok(self.constant(Constant::Unknown, Type::BOOL, at)),
        }
    }

    fn name(&mut self, symbol: Symbol, at: Position) -> Checked<NodeId> {
        let text = self.text(symbol);
        match self.names.find(symbol) {
            Some(Binding::Local(local)) => {
                self.unit[local].mentioned = true;
                Ok(self.local(local, at))
            }
            Some(Binding::Entity(entity)) => Ok(self.entity(entity, at)),
            Some(Binding::Enumerator(value, ty)) => Ok(self.constant(value, ty, at)),
            Some(Binding::Nested(ty)) => {
                let pointer = self.unit.types.pointer(ty);
                let address = self.node(Form::Unsupported("a nested function"), pointer, at);
                Ok(self.node(Form::Dereference(address), ty, at))
            }
            Some(Binding::Typedef(_)) => fault(at, format!("`{text}` is a type, not a value")),
            None if matches!(text, "__func__" | "__FUNCTION__" | "__PRETTY_FUNCTION__") => {
                let name = self.function_name(at)?;
                Ok(self.entity(name, at))
            }
            None if text.starts_with("__builtin_") => {
                let function = self.declare_implicitly(symbol, at);
                Ok(self.entity(function, at))
            }
            None => {
                let hint = suggestion(text, self.names.in_scope().map(|other| self.text(other)));
                fault(at, format!("`{text}` is not declared{hint}"))
            }
        }
    }

    pub(super) fn string(&self, pieces: &[Symbol], at: Position) -> Checked<(Vec<u32>, Type)> {
        let pieces = pieces.iter().map(|&piece| self.text(piece));
        literal::string(pieces, self.types()).map_err(|message| Fault::new(at, message))
    }

    /// What a string literal says, as a name or a message.
    pub(super) fn string_text(&self, pieces: &[Symbol], at: Position) -> Checked<String> {
        let units = self.string(pieces, at)?.0;
        let bytes: Vec<u8> = units[..units.len() - 1].iter().map(|&unit| unit as u8).collect();
        Ok(String::from_utf8_lossy(&bytes).into_owned())
    }

    pub(super) fn string_entity(
        &mut self,
        spelling: String,
        units: Vec<u32>,
        element: Type,
        at: Position,
    ) -> Checked<EntityId> {
        let ty = self.array(element, Length::Fixed(units.len() as u64), at)?;
        let entity = self.new_entity(spelling, ty, at);
        self.unit[entity].content = Content::Text(units);
        self.unit[entity].traits.literal = true;
        Ok(entity)
    }

    pub(super) fn unary(
        &mut self,
        operator: Unary,
        operand: NodeId,
        at: Position,
    ) -> Checked<NodeId> {
        match operator {
            Unary::Plus | Unary::Minus | Unary::Complement => {
                let operand = self.read(operand)?;
                self.sign(operator, operand, at)
            }
            Unary::Not => {
                let operand = self.read(operand)?;
                self.require_scalar(operand)?;
                Ok(self.compare_with_zero(Comparison::Equal, operand, Type::INT))
            }
            Unary::Dereference => {
                let pointer = self.read(operand)?;
                match self.types().target(self.ty(pointer)) {
                    Some(target) => Ok(self.node(Form::Dereference(pointer), target, at)),
                    None => {
                        fault(at, format!("`{}` is not a pointer", self.spell(self.ty(pointer))))
                    }
                }
            }
            Unary::Address => match self.unit[operand].form {
                _ if !self.is_lvalue(operand) => fault(at, "only an lvalue has an address"),
                _ if self.is_bit_field(operand) => fault(at, "a bit-field has no address"),
                Form::Local(local) if self.unit[local].register => {
                    fault(at, "a `register` variable has no address")
                }
                _ => Ok(self.address(operand)),
            },
            Unary::PreIncrement
            | Unary::PreDecrement
            | Unary::PostIncrement
            | Unary::PostDecrement => {
                self.require_modifiable(operand, at)?;
                let up = matches!(operator, Unary::PreIncrement | Unary::PostIncrement);
                let gives_old = matches!(operator, Unary::PostIncrement | Unary::PostDecrement);
                let one = self.integer(1, Type::INT, at);
                self.modify(
                    if up { Binary::Add } else { Binary::Subtract },
                    [operand, one],
                    gives_old,
                    at,
                )
            }
            Unary::Real | Unary::Imaginary => {
                self.complex_part(operand, operator == Unary::Imaginary, at)
            }
        }
    }

    fn complex_part(&mut self, operand: NodeId, imaginary: bool, at: Position) -> Checked<NodeId> {
        let ty = self.ty(operand);
        match self.types().kind(ty) {
            Kind::Complex(part) if self.unit[operand].form.is_place() => {
                let selection = Selection {
                    name: None,
                    offset: u64::from(imaginary) * 8 * self.types().size(part).unwrap_or(0),
                    width: None,
                    alignment: self.types().alignment(part) as u32,
                    open_ended: false,
                    lvalue: self.is_lvalue(operand),
                };
                Ok(self.node(Form::Member(operand, selection), part.qualified(ty.qualifiers), at))
            }
            Kind::Complex(part) => Ok(self.unknown(vec![operand], part, at)),
            _ if !self.types().is_arithmetic(ty) => fault(at, "only a number has such a part"),
            _ if imaginary => {
                let (operand, zero) = (self.read(operand)?, self.integer(0, Type::INT, at));
                let zero = self.convert(zero, ty);
                Ok(self.with(vec![operand], zero))
            }
            _ => Ok(operand),
        }
    }

    fn subscript(&mut self, base: NodeId, index: NodeId, at: Position) -> Checked<NodeId> {
        let ty = self.ty(base);
        let base = match self.types().kind(ty) {
            Kind::Vector(element, _) if self.unit[base].form.is_place() => {
                let (address, pointer) =
                    (self.address(base), self.unit.types.pointer(element.qualified(ty.qualifiers)));
                self.convert(address, pointer)
            }
            Kind::Vector(element, _) => return Ok(self.unknown(vec![base, index], element, at)),
            _ => self.read(base)?,
        };
        let (pointer, index) =
            if self.types().is_pointer(self.ty(index)) { (index, base) } else { (base, index) };
        if !self.types().is_pointer(self.ty(pointer)) {
            return fault(at, format!("`{}` is neither an array nor a pointer", self.spell(ty)));
        }
        if !self.types().is_integer(self.ty(index)) {
            return fault(self.position(index), "a subscript must be an integer");
        }
        let address = self.offset(pointer, index, 1, at)?;
        self.unary(Unary::Dereference, address, at)
    }

    /// The numbers of the members that lead to a name.
    pub(super) fn path_to(&self, ty: Type, name: Name) -> Checked<Vec<usize>> {
        if let Some(path) = self.types().path_to_member(ty, name.symbol) {
            return Ok(path);
        }
        let (record, text) = (self.spell(ty), self.text(name.symbol));
        if self.types().record(ty).is_none() {
            return fault(name.position, format!("`{record}` is not a structure or a union"));
        }
        self.require_complete(ty, name.position)?;
        let hint =
            suggestion(text, self.types().member_names(ty).into_iter().map(|s| self.text(s)));
        fault(name.position, format!("`{record}` has no member `{text}`{hint}"))
    }

    fn member(&mut self, mut base: NodeId, name: Name) -> Checked<NodeId> {
        for index in self.path_to(self.ty(base), name)? {
            let ty = self.ty(base);
            let Some(record) = self.types().record(ty) else { break };
            let member = record.members[index];
            let selection = Selection {
                name: member.name,
                offset: member.offset,
                width: member.width,
                alignment: member.alignment as u32,
                open_ended: record.union || index + 1 == record.members.len(),
                lvalue: self.is_lvalue(base),
            };
            let ty = member.ty.qualified(ty.qualifiers);
            base = self.node(Form::Member(base, selection), ty, name.position);
        }
        Ok(base)
    }

    async fn size_of_operand(
        &mut self,
        operand: TypeOrExpression,
        at: Position,
    ) -> Checked<NodeId> {
        let (ty, evaluated) = match operand {
            TypeOrExpression::Type(name) => self.type_name(name).await?,
            TypeOrExpression::Expression(expression) => {
                let node = self.expression(expression).await?;
                if self.is_bit_field(node) {
                    return fault(at, "a bit-field has no size in bytes");
                }
                self.note_operand(node);
                (self.ty(node), vec![node])
            }
        };
        let size = self.size_of(ty, at)?;
        let variable = self.types().variable_size(ty).is_some();
        Ok(if variable { self.after(evaluated, size) } else { size })
    }

    pub(super) async fn alignment_of(
        &mut self,
        operand: TypeOrExpression,
        preferred: bool,
    ) -> Checked<u64> {
        let expression = match operand {
            TypeOrExpression::Expression(expression) => expression,
            TypeOrExpression::Type(name) => {
                let ty = self.type_name(name).await?.0;
                self.size_of(ty, self.tree[name].specifiers.position)?;
                let types = self.types();
                return Ok(if preferred {
                    types.preferred_alignment(ty)
                } else {
                    types.least_alignment(ty)
                });
            }
        };
        let node = self.expression(expression).await?;
        let declared = match self.unit[node].form {
            Form::Local(local) => self.unit[local].alignment,
            Form::Entity(entity) => self.unit[entity].traits.alignment,
            Form::Member(_, selection) => Some(selection.alignment.into()),
            _ => None,
        };
        Ok(declared.unwrap_or(self.types().preferred_alignment(self.ty(node))))
    }

    async fn generic(
        &mut self,
        control: ExpressionId,
        associations: &[(Option<TypeNameId>, ExpressionId)],
        at: Position,
    ) -> Checked<NodeId> {
        let control = self.value(control).await?;
        let (control, mut chosen, mut default) = (self.ty(control), None, None);
        for &(name, expression) in associations {
            let slot = match name {
                None => &mut default,
                Some(name) => match deeper!(self.type_name(name))?.0 {
                    ty if self.types().compatible(ty, control) => &mut chosen,
                    _ => &mut None,
                },
            };
            if slot.replace(self.expression(expression).await?).is_some() {
                return fault(self.tree[expression].position, "a second association matches");
            }
        }
        let missing =
            || Fault::new(at, format!("no association matches `{}`", self.spell(control)));
        chosen.or(default).ok_or_else(missing)
    }

    /// Computes `&((type *) 0)->path` as an integer.
    async fn offset_of(
        &mut self,
        name: TypeNameId,
        path: &[Designator],
        at: Position,
    ) -> Checked<NodeId> {
        let (mut ty, size_t) = (deeper!(self.type_name(name))?.0, self.types().size_t());
        let mut sum = self.size_constant(0, at);
        for &designator in path {
            let bytes = match designator {
                Designator::Member(name) => {
                    let mut bits = 0;
                    for index in self.path_to(ty, name)? {
                        let Some(member) = self.types().record(ty).map(|r| r.members[index]) else {
                            break;
                        };
                        if member.width.is_some() {
                            return fault(name.position, "a bit-field has no address");
                        }
                        (ty, bits) = (member.ty, bits + member.offset);
                    }
                    self.size_constant(bits / 8, at)
                }
                Designator::Index(index) | Designator::Range(index, _) => {
                    let Some((element, _)) = self.types().element(ty) else {
                        return fault(at, format!("`{}` is not an array", self.spell(ty)));
                    };
                    ty = element;
                    let index = self.value(index).await?;
                    let (index, size) = (self.assigned(index, size_t)?, self.size_of(element, at)?);
                    self.binary(Binary::Multiply, index, size, at)?
                }
            };
            sum = self.binary(Binary::Add, sum, bytes, at)?;
        }
        Ok(sum)
    }
}
