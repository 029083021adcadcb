//! The `__sync_` and `__atomic_` builtins, as volatile accesses.

use super::call::wrong_count;
use super::{Checked, Checker, fault};
use crate::c::lower::typed::{Constant, Form, NodeId};
use crate::c::parse::{Binary, Unary};
use crate::c::source::Position;
use crate::c::types::{Rank, Type};

impl Checker<'_> {
    /// `None` for a name that gcc does not know.
    pub(super) fn atomic(
        &mut self,
        name: &str,
        arguments: &[NodeId],
        at: Position,
    ) -> Checked<Option<NodeId>> {
        let operation = name.trim_start_matches("__sync_").trim_start_matches("__atomic_");
        // `__atomic_load_4` is `__atomic_load_n` for one size.
        let sized = ["_1", "_2", "_4", "_8", "_16", "_n"]
            .iter()
            .find_map(|size| operation.strip_suffix(size));
        let (operation, by_value) = (sized.unwrap_or(operation), sized.is_some());
        let needed = match operation {
            "always_lock_free" | "is_lock_free" => {
                let values = arguments.iter().map(|&argument| self.unit.exact_integer(argument));
                let value = match values.collect::<Vec<_>>()[..] {
                    [Some(1 | 2 | 4 | 8), Some(0)] => Constant::Integer(1),
                    _ => Constant::Unknown,
                };
                return Ok(Some(self.constant(value, Type::BOOL, at)));
            }
            "synchronize" | "thread_fence" | "signal_fence" => 0,
            "lock_release" | "test_and_set" | "clear" | "load"
                if by_value || operation != "load" =>
            {
                1
            }
            "exchange" if !by_value => 3,
            "load" | "store" | "exchange" | "lock_test_and_set" => 2,
            "compare_exchange" | "bool_compare_and_swap" | "val_compare_and_swap" => 3,
            _ if updating(operation).is_some() => 2,
            _ => return Ok(None),
        };
        if arguments.len() < needed {
            return wrong_count(&format!("`{name}`"), needed, true, arguments.len(), at);
        }
        let mut operands = self.values(arguments)?;
        let bound: Vec<NodeId> =
            operands[..needed].iter().map(|&operand| self.bound(operand)).collect();
        let body = match bound.split_first() {
            Some((&pointer, rest)) => {
                self.atomic_operation(operation, by_value, pointer, rest, at)?
            }
            None => self.nothing(at),
        };
        operands.reverse();
        Ok(Some(self.with(operands, body)))
    }

    fn atomic_operation(
        &mut self,
        operation: &str,
        by_value: bool,
        pointer: NodeId,
        rest: &[NodeId],
        at: Position,
    ) -> Checked<NodeId> {
        let ty = match self.types().target(self.ty(pointer)) {
            Some(_) if matches!(operation, "test_and_set" | "clear") => {
                Type::integer(Rank::Char, false)
            }
            Some(ty) if self.types().size(ty).is_some() && self.types().element(ty).is_none() => {
                ty.unqualified()
            }
            _ => return fault(at, "an atomic operation needs a pointer to an object"),
        };
        let object = self.pointed_to(pointer, ty.volatile(), at)?;
        let (old, nothing) = (self.read(object)?, self.nothing(at));
        // The generic forms take and give their values through pointers.
        let operand = |checker: &mut Self, index: usize| match by_value {
            true => checker.assigned(rest[index], ty),
            false => checker.pointed_to(rest[index], ty, at).and_then(|place| checker.read(place)),
        };
        let effect = match operation {
            "load" if by_value => return Ok(old),
            "load" => self.store_through(rest[0], old, at)?,
            "store" => operand(self, 0).and_then(|new| self.assign(object, new, at))?,
            "lock_release" | "clear" => {
                let zero = self.integer(0, Type::INT, at);
                self.assign(object, zero, at)?
            }
            "test_and_set" => {
                let one = self.integer(1, Type::INT, at);
                let old = self.exchange(object, old, one, at)?;
                return Ok(self.convert(old, Type::BOOL));
            }
            "lock_test_and_set" => return self.exchange(object, old, rest[0], at),
            "exchange" => {
                let old = operand(self, 0).and_then(|new| self.exchange(object, old, new, at))?;
                if by_value {
                    return Ok(old);
                }
                self.store_through(rest[1], old, at)?
            }
            "compare_exchange" => {
                let (seen, expected) = (self.bound(old), self.pointed_to(rest[0], ty, at)?);
                let (wanted, new) = (self.read(expected)?, operand(self, 1)?);
                let failure = self.assign(expected, seen, at)?;
                let swapped = self.swap_if_equal(object, [seen, wanted], new, failure, at)?;
                return Ok(self.with(vec![old], swapped));
            }
            "bool_compare_and_swap" | "val_compare_and_swap" => {
                let (seen, wanted) = (self.bound(old), self.assigned(rest[0], ty)?);
                let swapped = self.swap_if_equal(object, [seen, wanted], rest[1], nothing, at)?;
                let result = if operation.starts_with("val") {
                    self.sequence(swapped, seen)
                } else {
                    swapped
                };
                return Ok(self.with(vec![old], result));
            }
            _ => return self.update(operation, object, rest[0], at),
        };
        Ok(self.sequence(effect, nothing))
    }

    fn pointed_to(&mut self, pointer: NodeId, ty: Type, at: Position) -> Checked<NodeId> {
        let typed = self.unit.types.pointer(ty);
        let pointer = self.assigned(pointer, typed)?;
        self.unary(Unary::Dereference, pointer, at)
    }

    fn store_through(&mut self, pointer: NodeId, value: NodeId, at: Position) -> Checked<NodeId> {
        let target = self.pointed_to(pointer, self.ty(value), at)?;
        self.assign(target, value, at)
    }

    fn exchange(
        &mut self,
        object: NodeId,
        old: NodeId,
        new: NodeId,
        at: Position,
    ) -> Checked<NodeId> {
        let (store, seen) = (self.assign(object, new, at)?, self.bound(old));
        let result = self.sequence(store, seen);
        Ok(self.with(vec![old], result))
    }

    /// Gives whether it has stored. A volatile read gives any value, so this may always fail.
    fn swap_if_equal(
        &mut self,
        object: NodeId,
        [seen, wanted]: [NodeId; 2],
        new: NodeId,
        failure: NodeId,
        at: Position,
    ) -> Checked<NodeId> {
        let equal = match self.types().is_scalar(self.ty(seen)) {
            true => self.binary(Binary::Equal, seen, wanted, at)?,
            false => self.node(Form::Unknown, Type::BOOL, at),
        };
        let (equal, success) = (self.truth(equal)?, self.assign(object, new, at)?);
        let [yes, no] = [(success, 1), (failure, 0)].map(|(effect, result)| {
            let result = self.integer(result, Type::BOOL, at);
            self.sequence(effect, result)
        });
        Ok(self.node(Form::Conditional(equal, yes, no), Type::BOOL, at))
    }

    /// The arithmetic wraps, and a pointer moves by bytes.
    fn update(
        &mut self,
        operation: &str,
        target: NodeId,
        operand: NodeId,
        at: Position,
    ) -> Checked<NodeId> {
        let (ty, (operator, negates, gives_old)) = (
            self.ty(target).unqualified(),
            updating(operation).unwrap_or((Binary::Add, false, false)),
        );
        let (mut old, right) = (self.bound(target), self.bound(operand));
        let (wide, bytes) = (self.types().size(ty) > Some(4), self.unit.types.pointer(Type::CHAR));
        let unsigned = match self.types().size(ty) {
            Some(16) => Type::integer(Rank::Int128, false),
            _ => Type::integer(if wide { Rank::LongLong } else { Rank::Int }, false),
        };
        let moves =
            self.types().is_pointer(ty) && matches!(operator, Binary::Add | Binary::Subtract);
        old = self.assigned(old, if moves { bytes } else { unsigned })?;
        let right =
            self.assigned(right, if moves { self.types().ptrdiff_t() } else { unsigned })?;
        let mut result = self.binary(operator, old, right, at)?;
        if negates {
            result = self.sign(Unary::Complement, result, at)?;
        }
        let result = self.assigned(result, ty)?;
        Ok(self.node(Form::Modify { target, operand, result, gives_old }, ty, at))
    }
}

/// Of `fetch_add`, `nand_and_fetch` and so on: the operator, whether its result is complemented,
/// and whether the old value is given.
fn updating(operation: &str) -> Option<(Binary, bool, bool)> {
    let before = operation.strip_prefix("fetch_and_").or(operation.strip_prefix("fetch_"));
    let word =
        before.or(operation.strip_suffix("_and_fetch")).or(operation.strip_suffix("_fetch"))?;
    let operator = match word {
        "add" => Binary::Add,
        "sub" => Binary::Subtract,
        "and" | "nand" => Binary::BitAnd,
        "or" => Binary::BitOr,
        "xor" => Binary::BitXor,
        _ => return None,
    };
    Some((operator, word == "nand", before.is_some()))
}
