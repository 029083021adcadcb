//! Function definitions (C17 6.9.1).

use itertools::Itertools;

use super::declaration::is_not_just_inline;
use super::declarator::{Declared, Prototype};
use super::function::Function;
use super::names::Binding;
use super::{Checked, Checker, fault};
use crate::c::lower::typed::{self, Action, Content, EntityId, LocalId};
use crate::c::parse::{Definition, Derivation, Name, Parameters, StatementKind, Storage};
use crate::c::source::Position;
use crate::c::types::{Signature, Type};

impl Checker<'_> {
    pub(super) async fn definition(&mut self, definition: &Definition) -> Checked<()> {
        let Definition { specifiers, declarator, body, .. } = definition;
        let base = self.specifiers(specifiers, false).await?;
        let Declared { mut ty, attributes, prototype } = self.declarator(&base, declarator).await?;
        let (Some(name), Some(signature), StatementKind::Block { local_labels, items, end }) =
            (declarator.name, self.types().signature(ty), &self.tree[*body].kind)
        else {
            return fault(declarator.position, "only a function can have a body");
        };
        let result = signature.result;
        if !matches!(specifiers.storage, None | Some(Storage::Static | Storage::Extern)) {
            return fault(name.position, "a function cannot have this storage class");
        }
        if !result.is_void() {
            self.require_complete(result, name.position)?;
        }
        let (prototype, passed) = match prototype {
            Some(prototype) => {
                let passed =
                    prototype.parameters.iter().map(|&local| self.unit[local].ty).collect();
                (*prototype, passed)
            }
            None => self.old_parameters(name, definition, &mut ty).await?,
        };
        let entity = self.link(name, ty, specifiers.storage)?;
        let inline_only = specifiers.inline
            && specifiers.storage == Some(Storage::Extern)
            && attributes.gnu_inline;
        let own = &mut self.unit[entity];
        if matches!(own.content, Content::Body(_)) && (inline_only || !own.traits.inline_only) {
            return self.defined_twice(name);
        }
        attributes.add_to(&mut own.traits);
        own.traits.not_just_inline |= is_not_just_inline(specifiers, &attributes);
        (own.position, own.traits.inline_only) = (name.position, inline_only);

        self.function = Some(Function::new(entity, result));
        self.open_block(false, name.position);
        self.names.restore(&prototype.scope);
        for &local in &prototype.parameters {
            self.require_complete(self.unit[local].ty, name.position)?;
        }
        for size in prototype.sizes {
            self.step(Action::Evaluate(size), name.position);
        }
        self.declare_labels(local_labels);
        for &item in items {
            self.item(item).await?;
        }
        self.close_block(*end);
        let function = self.finish_function()?;
        self.unit[entity].content = Content::Body(Box::new(typed::Definition {
            parameters: prototype.parameters.into_iter().zip::<Vec<Type>>(passed).collect(),
            result,
            sizes: function.sizes,
            steps: std::mem::take(&mut self.steps),
            addressed: function.addressed,
            has_cleanups: function.has_cleanups,
            unsupported: function.unsupported,
            end: *end,
        }));
        Ok(())
    }

    /// The parameters of an old-style definition, and the types that they are passed as: those of
    /// an earlier prototype, which then goes into `ty`, or else their own, promoted.
    async fn old_parameters(
        &mut self,
        function: Name,
        definition: &Definition,
        ty: &mut Type,
    ) -> Checked<(Prototype, Vec<Type>)> {
        let names = match definition.declarator.derivations.first() {
            Some(Derivation::Function(Parameters::Names(names))) => &names[..],
            _ => &[],
        };
        let (mut declared, before) = (0, self.sizes.len());
        self.names.open();
        self.prototypes += 1;
        for declaration in definition.old_parameters.iter().map(|&id| &self.tree[id]) {
            let base = self.specifiers(&declaration.specifiers, false).await?;
            for one in &declaration.declarators {
                let ty = self.declarator(&base, &one.declarator).await?.ty;
                self.parameter(ty, &one.declarator, declaration.specifiers.storage)?;
                declared += 1;
            }
        }
        self.prototypes -= 1;
        let mut parameters: Vec<LocalId> = Vec::new();
        for &name in names {
            if self.names.find_here(name.symbol).is_none() {
                let local = self.new_local(Some(name.symbol), Type::INT);
                self.names.bind(name.symbol, Binding::Local(local));
                declared += 1;
            }
            match self.names.find_here(name.symbol) {
                Some(Binding::Local(local)) => parameters.push(local),
                _ => return fault(name.position, "this cannot be the name of a parameter"),
            }
        }
        if declared != names.len() || !parameters.iter().all_unique() {
            return fault(
                function.position,
                "the declarations do not match the list of parameters",
            );
        }
        let own: Vec<Type> =
            parameters.iter().map(|&local| self.unit[local].ty.unqualified()).collect();
        let mut passed: Vec<Type> =
            own.iter().map(|&ty| self.unit.types.promoted_argument(ty)).collect();
        let earlier =
            self.linked.get(&function.symbol).filter(|&&entity| !self.unit[entity].traits.implicit);
        let earlier = earlier.and_then(|&entity| self.types().signature(self.unit[entity].ty));
        if let (Some(earlier), Some(signature)) = (earlier, self.types().signature(*ty))
            && let Some(given) = &earlier.parameters
        {
            let agrees = |i: usize| {
                [own[i], passed[i]].iter().any(|&ty| self.types().compatible(ty, given[i]))
            };
            if given.len() != own.len() || !(0..own.len()).all(agrees) {
                return fault(function.position, "the parameters do not match the prototype");
            }
            passed = given.clone();
            *ty =
                self.unit.types.function(Signature { result: signature.result, ..earlier.clone() });
        }
        let (scope, sizes) = (self.names.close(), self.sizes.split_off(before));
        Ok((Prototype { parameters, scope, sizes }, passed))
    }

    /// Its body is not looked at, since each use of its name is unsupported.
    pub(super) async fn nested_function(&mut self, definition: &Definition) -> Checked<()> {
        let before = self.sizes.len();
        let base = self.specifiers(&definition.specifiers, false).await?;
        let ty = self.declarator(&base, &definition.declarator).await?.ty;
        self.evaluate_sizes(before);
        definition.declarator.name.map_or(Ok(()), |name| self.declare(name, Binding::Nested(ty)))
    }

    /// `__func__`.
    pub(super) fn function_name(&mut self, at: Position) -> Checked<EntityId> {
        if let Some(known) = self.function.as_ref().and_then(|function| function.name) {
            return Ok(known);
        }
        let name = self.function.as_ref().map_or("", |function| &self.unit[function.entity].name);
        let units = name.bytes().chain([0]).map(u32::from).collect();
        let entity = self.string_entity(format!("\"{name}\""), units, Type::CHAR.constant(), at)?;
        if let Some(function) = &mut self.function {
            function.name = Some(entity);
        }
        Ok(entity)
    }
}
