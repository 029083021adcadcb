//! Function calls (C17 6.5.2.2), and C89's implicit declarations.

use super::names::Binding;
use super::{Checked, Checker, fault};
use crate::c::lower::typed::{EntityId, Form, NodeId};
use crate::c::parse::{ExpressionId, ExpressionKind};
use crate::c::source::{Fault, Position, Symbol};
use crate::c::types::{Signature, Type};
use crate::syntax::suggestion;

/// The functions that the competitions' programs call without a declaration.
const CONVENTIONS: [&str; 9] = [
    "assert",
    "assume",
    "unknown",
    "nondet",
    "reach_error",
    "__VERIFIER_assert",
    "__VERIFIER_assume",
    "__VERIFIER_error",
    "__VERIFIER_nondet_int",
];
/// Each looks at all functions.
const MOST_SPELLING_CHECKS: usize = 50;

impl Checker<'_> {
    pub(super) async fn call(
        &mut self,
        callee: ExpressionId,
        written: &[ExpressionId],
        at: Position,
    ) -> Checked<NodeId> {
        // The name of a function that the compiler or the library provides.
        let mut provided = None;
        if let ExpressionKind::Name(symbol) = self.tree[callee].kind {
            if self.names.find(symbol).is_none() {
                self.declare_implicitly(symbol, at);
            }
            let is_linked = matches!(self.names.find(symbol), Some(Binding::Entity(entity)) if self.types().is_function(self.unit[entity].ty));
            provided = (is_linked && !self.defined.contains(&symbol)).then(|| self.text(symbol));
        }
        let callee = self.value(callee).await?;
        let mut arguments = Vec::with_capacity(written.len());
        for &argument in written {
            arguments.push(self.expression(argument).await?);
        }
        if let Some(name) = provided
            && let Some(node) = self.builtin(name, &arguments, at)?
        {
            return Ok(node);
        }
        let call = self.plain_call(callee, arguments, at)?;
        if let Some(name) = provided {
            self.fold_library_call(name, call);
        }
        Ok(call)
    }

    pub(super) fn plain_call(
        &mut self,
        callee: NodeId,
        mut arguments: Vec<NodeId>,
        at: Position,
    ) -> Checked<NodeId> {
        let function = self.types().target(self.ty(callee));
        let Some(signature) = function.and_then(|function| self.types().signature(function)) else {
            return fault(at, format!("`{}` is not a function", self.spell(self.ty(callee))));
        };
        let Signature { result, mut parameters, variadic } = signature.clone();
        if let Some(expected) = parameters.as_ref().map(Vec::len)
            && (arguments.len() < expected || arguments.len() > expected && !variadic)
        {
            match self.unit.named_function(callee).map(|function| &self.unit[function]) {
                // The prototype is only what gcc expects of that name.
                Some(function) if function.traits.implicit => parameters = None,
                function => {
                    let name = function
                        .map_or("the function".into(), |function| format!("`{}`", function.name));
                    return wrong_count(&name, expected, variadic, arguments.len(), at);
                }
            }
        }
        for (index, argument) in arguments.iter_mut().enumerate() {
            let value = self.read(*argument)?;
            let declared =
                parameters.as_ref().and_then(|parameters| parameters.get(index).copied());
            let ty = declared.unwrap_or_else(|| self.unit.types.promoted_argument(self.ty(value)));
            self.require_complete(ty, self.position(value))?;
            *argument = self.argument(value, ty)?;
        }
        if !result.is_void() {
            self.require_complete(result, at)?;
        }
        Ok(self.node(Form::Call(callee, arguments), result, at))
    }

    fn argument(&mut self, value: NodeId, parameter: Type) -> Checked<NodeId> {
        let (from, is_null) = (self.ty(value), self.is_null_constant(value));
        if from.id == parameter.id
            || !self.types().record(parameter).is_some_and(|union| union.transparent)
        {
            return self.assigned(value, parameter);
        }
        self.union_of(value, parameter, |checker, member| {
            let types = checker.types();
            types.compatible(member, from)
                || types.is_pointer(member) && (is_null || types.is_pointer(from))
        })
    }

    /// The function is `int name()`, unless gcc or the competitions know better.
    pub(super) fn declare_implicitly(&mut self, symbol: Symbol, at: Position) -> EntityId {
        let entity = self.linked.get(&symbol).copied().unwrap_or_else(|| {
            let (name, unknown) = (
                self.text(symbol),
                Signature { result: Type::INT, parameters: None, variadic: false },
            );
            let defined = self.defined.contains(&symbol);
            let signature = self.known_signature(name, defined);
            if signature.is_none() && !defined {
                self.warn_if_misspelled(name, at);
            }
            let ty = self.unit.types.function(signature.unwrap_or(unknown));
            let entity = self.new_entity(name.into(), ty, at);
            let traits = &mut self.unit[entity].traits;
            (traits.linked, traits.external, traits.implicit) = (true, true, true);
            entity
        });
        self.linked.insert(symbol, entity);
        self.names.bind(symbol, Binding::Entity(entity));
        entity
    }

    /// A misspelled `assert` is a function without a body, and would silently check nothing.
    fn warn_if_misspelled(&mut self, name: &str, at: Position) {
        // Programs number their choices, as in `unknown1()`.
        let is_convention = CONVENTIONS.contains(&name.trim_end_matches(char::is_numeric));
        if is_convention || self.spelling_checks == MOST_SPELLING_CHECKS {
            return;
        }
        self.spelling_checks += 1;
        let is_declared = |entity: EntityId| {
            self.types().is_function(self.unit[entity].ty) && !self.unit[entity].traits.implicit
        };
        let functions = self.linked.iter().filter(|&(_, &entity)| is_declared(entity));
        let hint =
            suggestion(name, functions.map(|(&symbol, _)| self.text(symbol)).chain(CONVENTIONS));
        if !hint.is_empty() {
            self.unit
                .warnings
                .push(Fault::new(at, format!("the function `{name}` is not declared{hint}")));
        }
    }
}

pub(super) fn wrong_count<T>(
    name: &str,
    expected: usize,
    or_more: bool,
    given: usize,
    at: Position,
) -> Checked<T> {
    let (least, plural) =
        (if or_more { "at least " } else { "" }, if expected == 1 { "" } else { "s" });
    fault(at, format!("{name} takes {least}{expected} argument{plural}, not {given}"))
}
