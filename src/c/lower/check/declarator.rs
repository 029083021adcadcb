//! Declarators (C17 6.7.6): pointers, arrays and functions.

use super::attribute::Attributes;
use super::names::{Binding, Declarations};
use super::specifier::Base;
use super::{Checked, Checker, fault};
use crate::c::lower::typed::{Form, LocalId, NodeId};
use crate::c::parse::{
    self, Binary, Declarator, Derivation, Parameter, ParameterId, Parameters, Storage,
};
use crate::c::source::{Fault, Position};
use crate::c::types::{Length, Signature, Type};

pub(super) struct Declared {
    pub ty: Type,
    pub attributes: Attributes,
    /// Of the function that is nearest to the name.
    pub prototype: Option<Box<Prototype>>,
}

/// What a definition needs of its list of parameters.
#[derive(Default)]
pub(super) struct Prototype {
    pub parameters: Vec<LocalId>,
    pub scope: Declarations,
    /// Evaluated when the function is entered.
    pub sizes: Vec<NodeId>,
}

impl Checker<'_> {
    pub(super) async fn declarator(
        &mut self,
        base: &Base,
        declarator: &Declarator,
    ) -> Checked<Declared> {
        let (mut attributes, at, mut prototype) =
            (base.attributes.clone(), declarator.position, None);
        self.attributes(&declarator.attributes, &mut attributes).await?;
        let mut ty = self.with_vector_size(base.ty, attributes.vector_size)?;
        for derivation in declarator.derivations.iter().rev() {
            ty = match derivation {
                Derivation::Pointer(qualifiers, list) => {
                    // Here `aligned` speaks of the pointer's type, and not of what is declared.
                    let outer = attributes.aligned.take();
                    self.attributes(list, &mut attributes).await?;
                    let pointer = self.unit.types.pointer(ty).qualified(*qualifiers);
                    std::mem::replace(&mut attributes.aligned, outer)
                        .map_or(pointer, |a| pointer.aligned_to(a))
                }
                Derivation::Array(length, _) => deeper!(self.array_declarator(ty, *length, at))?,
                Derivation::Function(parameters) => {
                    if self.types().is_function(ty) || self.types().element(ty).is_some() {
                        return fault(at, format!("a function cannot return `{}`", self.spell(ty)));
                    }
                    let mut signature =
                        Signature { result: ty.unqualified(), parameters: None, variadic: false };
                    prototype = None;
                    if let Parameters::Prototype { parameters, variadic } = parameters {
                        let own = deeper!(self.prototype(parameters))?;
                        let types =
                            own.parameters.iter().map(|&local| self.unit[local].ty.unqualified());
                        (signature.parameters, signature.variadic) =
                            (Some(types.collect()), *variadic);
                        prototype = Some(Box::new(own));
                    }
                    self.unit.types.function(signature)
                }
            };
        }
        Ok(Declared { ty: self.with_mode(ty, attributes.mode)?, attributes, prototype })
    }

    pub(super) fn array(&mut self, element: Type, length: Length, at: Position) -> Checked<Type> {
        self.unit
            .types
            .array(element, length)
            .ok_or_else(|| Fault::new(at, "the array is too large"))
    }

    async fn array_declarator(
        &mut self,
        element: Type,
        length: parse::Length,
        at: Position,
    ) -> Checked<Type> {
        if !self.types().is_complete(element) {
            return fault(
                at,
                format!("an array cannot have elements of `{}`", self.spell(element)),
            );
        }
        let count = match length {
            parse::Length::Unknown => return self.array(element, Length::Unknown, at),
            parse::Length::Unspecified => self.node(Form::Unknown, Type::INT, at),
            parse::Length::Given(count) => self.value(count).await?,
        };
        let at = self.position(count);
        if !self.types().is_integer(self.ty(count)) {
            return fault(at, "the length of an array must be an integer");
        }
        let mut known = self.known_integer(count);
        let is_inside = self.function.is_some() || self.prototypes > 0;
        if is_inside && known.is_some() && self.unit.exact_integer(count).is_none() {
            self.lengths.folded = true;
            known = known.filter(|_| !self.lengths.strict);
        }
        match known {
            Some(..0) => return fault(at, "the length of the array is negative"),
            Some(count) if self.types().size(element).is_some() => {
                return self.array(
                    element,
                    Length::Fixed(count.try_into().unwrap_or(u64::MAX)),
                    at,
                );
            }
            _ if !is_inside => {
                return fault(at, "outside a function, the length of an array must be constant");
            }
            _ => {}
        }
        let size_t = self.types().size_t();
        let (count, each) = (self.convert(count, size_t), self.size_of(element, at)?);
        let (bytes, variable) =
            (self.binary(Binary::Multiply, count, each, at)?, self.new_local(None, size_t));
        if let Some(function) = &mut self.function {
            function.sizes.push(variable);
        }
        let target = self.local(variable, at);
        let assignment = self.assign(target, bytes, at)?;
        self.sizes.push(assignment);
        self.array(element, Length::Variable(variable.0), at)
    }

    /// Notes an operand of `sizeof` or `typeof`, which is evaluated only for a variable array.
    pub(super) fn note_operand(&mut self, operand: NodeId) {
        if self.unit[operand].effects.any() {
            let types = self.types();
            let mut targets = std::iter::successors(Some(self.ty(operand)), |&ty| types.target(ty));
            let has_array = targets.any(|ty| types.element(ty).is_some());
            self.lengths.skipped_effects |= has_array;
        }
    }

    async fn prototype(&mut self, parameters: &[ParameterId]) -> Checked<Prototype> {
        let (mut locals, before) = (Vec::new(), self.sizes.len());
        self.names.open();
        self.prototypes += 1;
        for &parameter in parameters {
            let Parameter { specifiers, declarator } = &self.tree[parameter];
            let base = deeper!(self.specifiers(specifiers, false))?;
            let ty = deeper!(self.declarator(&base, declarator))?.ty;
            if ty.is_void() && declarator.name.is_none() {
                match parameters.len() {
                    1 => break,
                    _ => return fault(specifiers.position, "`void` must be the only parameter"),
                }
            }
            locals.push(self.parameter(ty, declarator, specifiers.storage)?);
        }
        self.prototypes -= 1;
        Ok(Prototype {
            parameters: locals,
            scope: self.names.close(),
            sizes: self.sizes.split_off(before),
        })
    }

    /// Declares a parameter. An array or a function becomes a pointer.
    pub(super) fn parameter(
        &mut self,
        mut ty: Type,
        declarator: &Declarator,
        storage: Option<Storage>,
    ) -> Checked<LocalId> {
        if storage.is_some_and(|storage| storage != Storage::Register) {
            return fault(declarator.position, "a parameter cannot have this storage class");
        }
        if let Some((element, _)) = self.types().element(ty) {
            ty = self.unit.types.pointer(element);
            if let Some(&Derivation::Array(_, qualifiers)) = declarator.derivations.first() {
                ty = ty.qualified(qualifiers);
            }
        } else if self.types().is_function(ty) {
            ty = self.unit.types.pointer(ty);
        }
        let local = self.new_local(declarator.name.map(|name| name.symbol), ty);
        self.unit[local].register = storage.is_some();
        if let Some(name) = declarator.name {
            self.declare(name, Binding::Local(local))?;
        }
        Ok(local)
    }
}
