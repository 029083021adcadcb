//! gcc's builtins that look like calls and are none.

use itertools::Itertools;

use super::call::wrong_count;
use super::{Checked, Checker, fault};
use crate::c::lower::typed::{Constant, Content, Form, NodeId};
use crate::c::source::Position;
use crate::c::types::{Floating, Kind, Signature, Type};

impl Checker<'_> {
    /// `None` if the name is that of a function. The arguments may still be places.
    pub(super) fn builtin(
        &mut self,
        name: &str,
        arguments: &[NodeId],
        at: Position,
    ) -> Checked<Option<NodeId>> {
        if name.starts_with("__sync_") || name.starts_with("__atomic_") {
            return self.atomic(name, arguments, at);
        }
        let Some(short) = name.strip_prefix("__builtin_") else { return Ok(None) };
        if let Some(node) = self.overflow(short, arguments, at)? {
            return Ok(Some(node));
        }
        let first = arguments.first().copied();
        let first = || first.map_or_else(|| wrong_count(&format!("`{name}`"), 1, true, 0, at), Ok);
        let pointer = self.unit.types.pointer(Type::VOID);
        Ok(Some(match short {
            "expect" | "expect_with_probability" => {
                self.first_of(first()?, Type::LONG, arguments)?
            }
            "assume_aligned" => self.first_of(first()?, pointer, arguments)?,
            "speculation_safe_value" | "assoc_barrier" => self.read(first()?)?,
            // The answer of gcc without optimization.
            "constant_p" => {
                let value = self.read(first()?)?;
                let constant = self.unit.known(value).is_some_and(|known| match known.value {
                    Constant::Address(entity, 0) => {
                        matches!(self.unit[entity].content, Content::Text(_))
                    }
                    Constant::Address(..) => false,
                    _ => known.exact,
                });
                self.integer(constant.into(), Type::INT, at)
            }
            "classify_type" => {
                let value = self.read(first()?)?;
                self.integer(self.type_class(self.ty(value)), Type::INT, at)
            }
            "object_size" | "dynamic_object_size" => {
                self.constant(Constant::Unknown, self.types().size_t(), at)
            }
            "va_start" | "va_end" | "va_copy" => {
                let list = self.argument_list(first()?)?;
                let mut operands = vec![list];
                if short == "va_copy" {
                    operands.extend(self.values(&arguments[1..])?);
                }
                let list = self.bound(list);
                let clobber = self.clobber(list, self.va_list, at);
                self.with(operands, clobber)
            }
            "prefetch" | "__clear_cache" | "cpu_init" => {
                let operands = self.values(arguments)?;
                self.unknown(operands, Type::VOID, at)
            }
            "isnan" | "isinf" | "isinf_sign" | "isfinite" | "isnormal" | "signbit" | "signbitf"
            | "signbitl" | "fpclassify" | "isgreater" | "isgreaterequal" | "isless"
            | "islessequal" | "islessgreater" | "isunordered" | "cpu_supports" | "cpu_is"
            | "va_arg_pack" | "va_arg_pack_len" => {
                let operands = self.values(arguments)?;
                self.unknown(operands, Type::INT, at)
            }
            "LINE" => self.constant(Constant::Unknown, Type::INT, at),
            "FILE" | "FUNCTION" => {
                let text = self.unit.types.pointer(Type::CHAR.constant());
                self.constant(Constant::Unknown, text, at)
            }
            "complex" | "shuffle" | "shufflevector" => {
                let (part, operands) = (self.ty(first()?).unqualified(), self.values(arguments)?);
                let ty = match self.types().kind(part) {
                    Kind::Floating(_) => self.unit.types.make(Kind::Complex(part)),
                    Kind::Vector(element, _) if short == "shufflevector" => {
                        let count = arguments.len().saturating_sub(2).next_power_of_two();
                        self.unit.types.make(Kind::Vector(element, count as u64))
                    }
                    Kind::Vector(..) => part,
                    _ => {
                        return fault(
                            at,
                            format!("`{name}` does not apply to `{}`", self.spell(part)),
                        );
                    }
                };
                self.unknown(operands, ty, at)
            }
            "tgmath" => self.type_generic_call(arguments, at)?,
            "apply" | "apply_args" | "return" | "eh_return" | "call_with_static_chain" => self
                .node(
                    Form::Unsupported("a builtin that makes or leaves a call by itself"),
                    pointer,
                    at,
                ),
            _ => return Ok(None),
        }))
    }

    pub(super) fn values(&mut self, arguments: &[NodeId]) -> Checked<Vec<NodeId>> {
        arguments.iter().map(|&argument| self.read(argument)).collect()
    }

    /// The first argument, converted. The others are hints, but are evaluated.
    fn first_of(&mut self, first: NodeId, ty: Type, arguments: &[NodeId]) -> Checked<NodeId> {
        let value = self.read(first)?;
        let (value, mut operands) = (self.assigned(value, ty)?, self.values(&arguments[1..])?);
        if operands.iter().all(|&hint| self.unit.known(hint).is_some()) {
            return Ok(value);
        }
        operands.push(value);
        let value = self.bound(value);
        Ok(self.with(operands, value))
    }

    /// gcc's numbers for the kinds of types, after the promotions of an argument.
    fn type_class(&self, ty: Type) -> i128 {
        match self.types().kind(ty) {
            Kind::Void => 0,
            Kind::Pointer(_) => 5,
            Kind::Floating(_) => 8,
            Kind::Complex(_) => 9,
            Kind::Record(_) if self.types().record(ty).is_some_and(|record| record.union) => 13,
            Kind::Record(_) => 12,
            Kind::Vector(..) => -1,
            _ => 1,
        }
    }

    /// `__builtin_tgmath` has functions, and then the arguments by whose types it picks one.
    fn type_generic_call(&mut self, arguments: &[NodeId], at: Position) -> Checked<NodeId> {
        let values = self.values(arguments)?;
        let signature = |node| self.types().signature(self.types().target(self.ty(node))?).cloned();
        let candidates: Vec<_> = values.iter().map_while(|&node| signature(node)).collect();
        let parameter = |candidate: &Signature, index: usize| {
            candidate.parameters.as_ref()?.get(index).copied()
        };
        let (double, mut wanted) = (self.unit.types.make(Kind::Floating(Floating::Double)), None);
        let (mut varying, operands) = (Vec::new(), values[candidates.len()..].to_vec());
        for (index, &operand) in operands.iter().enumerate() {
            let ty =
                if self.types().is_integer(self.ty(operand)) { double } else { self.ty(operand) };
            let varies =
                !candidates.iter().map(|candidate| parameter(candidate, index)).all_equal();
            if varies && self.types().is_arithmetic(ty) {
                wanted = Some(self.unit.types.common(wanted.unwrap_or(ty), ty));
                varying.push(index);
            }
        }
        // A real argument also suits a function that exists only for complex ones.
        let choices =
            wanted.into_iter().flat_map(|ty| [ty, self.unit.types.make(Kind::Complex(ty))]);
        let chosen = choices.collect_vec().into_iter().find_map(|ty| {
            candidates
                .iter()
                .position(|candidate| parameter(candidate, varying[0]).map(|p| p.id) == Some(ty.id))
        });
        match chosen.or(candidates.len().checked_sub(1)) {
            Some(index) => self.plain_call(values[index], operands, at),
            None => fault(at, "`__builtin_tgmath` needs functions to choose from"),
        }
    }

    /// Gives unknown content to an object of this type.
    pub(super) fn clobber(&mut self, address: NodeId, ty: Type, at: Position) -> NodeId {
        self.node(Form::Clobber(address, self.types().size(ty).unwrap_or(0)), Type::VOID, at)
    }

    /// The address of a `va_list`, which is an array under LP64.
    fn argument_list(&mut self, list: NodeId) -> Checked<NodeId> {
        let element = self.types().element(self.va_list).map(|(element, _)| element);
        let address = match element {
            None if self.is_lvalue(list) => self.address(list),
            _ => self.read(list)?,
        };
        match self.types().target(self.ty(address)) {
            Some(target) if target.id == element.unwrap_or(self.va_list).id => Ok(address),
            _ => fault(self.position(list), "this is not a `va_list`"),
        }
    }

    /// `va_arg`. The arguments of a variadic function are not modelled.
    pub(super) fn next_argument(
        &mut self,
        list: NodeId,
        ty: Type,
        at: Position,
    ) -> Checked<NodeId> {
        let list = self.argument_list(list)?;
        let (clobber, value) =
            (self.clobber(list, self.va_list, at), self.node(Form::Unknown, ty.unqualified(), at));
        Ok(self.sequence(clobber, value))
    }
}
