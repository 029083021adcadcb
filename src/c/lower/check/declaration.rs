//! Declarations (C17 6.7), with their linkage (6.2.2) and the definitions of objects (6.9.2).

use super::attribute::Attributes;
use super::declarator::Declared;
use super::names::Binding;
use super::{Checked, Checker, fault};
use crate::c::lower::typed::{Action, Constant, Content, EntityId, NodeId, Piece};
use crate::c::parse::{
    self, Declaration, ExpressionKind, InitializerId, InitializerKind, Item, Name, Specifiers,
    StaticAssert, Storage, TypeSpecifier,
};
use crate::c::types::{Length, Type};

/// An initializer, and for `__auto_type` its value, which is checked before the declarator.
pub(super) type Initial = (InitializerId, Option<NodeId>);

/// With `gnu_inline`, it is `extern` that keeps a body from the linker.
pub(super) fn is_not_just_inline(specifiers: &Specifiers, attributes: &Attributes) -> bool {
    !specifiers.inline || specifiers.storage.is_some() || attributes.gnu_inline
}

impl Checker<'_> {
    pub(super) async fn item(&mut self, item: Item) -> Checked<()> {
        let tree = self.tree;
        match item {
            Item::Statement(statement) => self.statement(statement).await,
            Item::Declaration(declaration) => deeper!(self.declaration(&tree[declaration])),
            Item::Function(definition) => deeper!(self.nested_function(&tree[definition])),
            Item::StaticAssert(assertion) => deeper!(self.static_assertion(&assertion)),
            Item::Pragma(pragma) => {
                self.pragma(pragma);
                Ok(())
            }
        }
    }

    pub(super) async fn static_assertion(&mut self, assertion: &StaticAssert) -> Checked<()> {
        if self.integer_constant(assertion.condition, "the assertion").await?.0 != 0 {
            return Ok(());
        }
        let reason = match assertion.message.map(|message| &self.tree[message].kind) {
            Some(ExpressionKind::String(pieces)) => {
                format!(": {:?}", self.string_text(pieces, assertion.position)?)
            }
            _ => String::new(),
        };
        fault(assertion.position, format!("the static assertion fails{reason}"))
    }

    /// Declares a name without linkage, which a scope may do only once.
    pub(super) fn declare(&mut self, name: Name, binding: Binding) -> Checked<()> {
        match (self.names.find_here(name.symbol), binding) {
            (None, _) | (Some(Binding::Nested(_)), Binding::Nested(_)) => {}
            (Some(Binding::Typedef(old)), Binding::Typedef(new))
                if self.types().compatible(old, new) => {}
            _ => return self.declared_twice(name),
        }
        self.names.bind(name.symbol, binding);
        Ok(())
    }

    fn declared_twice<T>(&self, name: Name) -> Checked<T> {
        fault(
            name.position,
            format!("`{}` is already declared in this scope", self.text(name.symbol)),
        )
    }

    pub(super) fn defined_twice<T>(&self, name: Name) -> Checked<T> {
        fault(name.position, format!("`{}` is defined twice", self.text(name.symbol)))
    }

    async fn declaration(&mut self, declaration: &Declaration) -> Checked<()> {
        let (specifiers, before) = (&declaration.specifiers, self.sizes.len());
        let mut base = self.specifiers(specifiers, declaration.declarators.is_empty()).await?;
        self.evaluate_sizes(before);
        for one in &declaration.declarators {
            let Some(name) = one.declarator.name else { continue };
            let mut initial = one.initializer.map(|initializer| (initializer, None));
            if let TypeSpecifier::Inferred = specifiers.ty {
                let Some((id, &InitializerKind::Expression(value))) =
                    one.initializer.map(|id| (id, &self.tree[id].kind))
                else {
                    return fault(
                        name.position,
                        "`__auto_type` needs an expression as initializer",
                    );
                };
                let value = self.value(value).await?;
                base.ty = self.ty(value).qualified(specifiers.qualifiers);
                initial = Some((id, Some(value)));
            }
            let declared = deeper!(self.declarator(&base, &one.declarator))?;
            self.evaluate_sizes(before);
            deeper!(self.declare_one(name, specifiers, one, declared, initial))?;
        }
        Ok(())
    }

    async fn declare_one(
        &mut self,
        name: Name,
        specifiers: &Specifiers,
        syntax: &parse::Declared,
        Declared { mut ty, attributes, .. }: Declared,
        initial: Option<Initial>,
    ) -> Checked<()> {
        let (storage, in_block) = (specifiers.storage, self.function.is_some());
        let (is_function, text) = (self.types().is_function(ty), self.text(name.symbol));
        let only_declares = is_function || storage == Some(Storage::Typedef);
        if initial.is_some() && (only_declares || in_block && storage == Some(Storage::Extern)) {
            return fault(name.position, format!("`{text}` cannot have an initializer"));
        }
        if in_block && self.types().is_variably_modified(ty) {
            self.open_rest_of_block(true, name.position);
        }
        let entity = match storage {
            Some(Storage::Typedef) => {
                if attributes.transparent {
                    self.unit.types.make_transparent(ty);
                }
                let ty = attributes.aligned.map_or(ty, |bytes| ty.aligned_to(bytes));
                return self.declare(name, Binding::Typedef(ty));
            }
            Some(Storage::Auto) if in_block && is_function => {
                return self.declare(name, Binding::Nested(ty));
            }
            None | Some(Storage::Auto | Storage::Register) if in_block && !is_function => {
                // An `asm` may change a machine register without naming the variable.
                if storage == Some(Storage::Register) && syntax.assembly_name.is_some() {
                    ty = ty.volatile();
                }
                return self.automatic(name, ty, storage, &attributes, initial).await;
            }
            Some(Storage::Static) if in_block && !is_function => {
                let entity = self.new_entity(text.into(), ty, name.position);
                self.declare(name, Binding::Entity(entity))?;
                entity
            }
            // A variable in a machine register holds what the processor puts there.
            Some(Storage::Register) if syntax.assembly_name.is_some() => {
                return self.link(name, ty.volatile(), Some(Storage::Extern)).map(drop);
            }
            Some(Storage::Auto | Storage::Register) => {
                return fault(
                    name.position,
                    format!("`{text}` cannot have this storage class here"),
                );
            }
            _ => self.link(name, ty, storage)?,
        };
        attributes.add_to(&mut self.unit[entity].traits);
        self.unit[entity].traits.not_just_inline |=
            !in_block && is_not_just_inline(specifiers, &attributes);
        if let Some(label) = &syntax.assembly_name {
            self.unit[entity].traits.label = Some(self.string_text(label, name.position)?);
        }
        ty = self.unit[entity].ty;
        if !is_function && self.types().variable_size(ty).is_some() {
            return fault(
                name.position,
                format!("`{text}` is static, so its size must be constant"),
            );
        }
        match (initial, &self.unit[entity].content) {
            (Some(_), Content::Pieces(..)) => return self.defined_twice(name),
            (Some(initial), _) => {
                self.unit[entity].position = name.position;
                deeper!(self.initialize_static(entity, initial))?;
            }
            (None, Content::Declared) if !is_function && storage != Some(Storage::Extern) => {
                if in_block {
                    self.require_complete(ty, name.position)?;
                }
                self.unit[entity].content = Content::Zero;
            }
            _ => {}
        }
        Ok(())
    }

    /// The functions that a section such as `.init_array` points to are called by the runtime.
    pub(super) fn mark_listed_functions(&mut self) {
        for list in (0..self.unit.entities.len()).map(EntityId::new) {
            let traits = &self.unit[list].traits;
            let (before, after) = (traits.lists_constructors, traits.lists_destructors);
            let pieces = match &self.unit[list].content {
                Content::Pieces(pieces, _) if before || after => pieces.clone(),
                _ => continue,
            };
            for piece in pieces {
                match piece.value {
                    Constant::Address(function, 0)
                        if self.types().is_function(self.unit[function].ty)
                            && !(before && self.unit[function].traits.constructor) =>
                    {
                        self.unit[function].traits.constructor |= before;
                        self.unit[function].traits.destructor |= after;
                    }
                    _ => self.unit.unsupported_start = Some("a list of functions for the runtime"),
                }
            }
        }
    }

    /// Declares a name with linkage. All such declarations of a name mean one entity.
    pub(super) fn link(
        &mut self,
        name: Name,
        ty: Type,
        storage: Option<Storage>,
    ) -> Checked<EntityId> {
        let (text, is_static) = (self.text(name.symbol), storage == Some(Storage::Static));
        let known = self.linked.get(&name.symbol).copied();
        match self.names.find_here(name.symbol) {
            Some(Binding::Entity(entity)) if Some(entity) == known => {}
            None => {}
            Some(_) => return self.declared_twice(name),
        }
        let entity = known.unwrap_or_else(|| self.new_entity(text.into(), ty, name.position));
        let (old, is_function) = (self.unit[entity].ty, self.types().is_function(ty));
        let traits = &self.unit[entity].traits;
        if known.is_none() || traits.implicit && is_function {
            self.unit[entity].ty = ty;
            self.unit[entity].traits.external = !is_static;
            self.unit[entity].traits.implicit = false;
        } else if !self.redeclares(old, ty) {
            let (old, new) = (self.spell(old), self.spell(ty));
            let was = if old == new { String::new() } else { format!(": it was `{old}`") };
            return fault(name.position, format!("`{text}` is declared with another type{was}"));
        } else if is_static && traits.external && !traits.inline_only
            || storage.is_none() && !is_function && !traits.external
        {
            return fault(
                name.position,
                format!("`{text}` is declared both with and without `static`"),
            );
        } else {
            self.unit[entity].ty = self.unit.types.composite(old, ty);
            self.unit[entity].traits.external &= !is_static;
        }
        self.unit[entity].traits.linked = true;
        self.linked.insert(name.symbol, entity);
        self.names.bind(name.symbol, Binding::Entity(entity));
        Ok(entity)
    }

    /// The qualifiers of a function, which a typedef can give it, mean nothing.
    fn redeclares(&self, old: Type, new: Type) -> bool {
        match self.types().is_function(old) {
            true => self.types().compatible(old.unqualified(), new.unqualified()),
            false => self.types().compatible(old, new),
        }
    }

    async fn automatic(
        &mut self,
        name: Name,
        ty: Type,
        storage: Option<Storage>,
        attributes: &Attributes,
        initial: Option<Initial>,
    ) -> Checked<()> {
        let (local, at) = (self.new_local(Some(name.symbol), ty), name.position);
        self.unit[local].alignment = attributes.aligned;
        self.unit[local].register = storage == Some(Storage::Register);
        self.declare(name, Binding::Local(local))?;
        let variable_size = self.types().variable_size(ty).is_some();
        let owner = if variable_size { self.scope } else { self.block() };
        self.unit[owner].variables.push(local);
        let mut pieces = None;
        if let Some(initial) = initial {
            let (ty, own) = deeper!(self.initialize_automatic(ty, initial))?;
            if let [Piece { value, .. }] = own[..]
                && ty.qualifiers.constant
                && self.types().is_scalar(ty)
            {
                self.unit[local].value = self.unit.known(value).map(|known| known.value);
            }
            (self.unit[local].ty, pieces) = (ty, Some(own));
        }
        self.require_complete(self.unit[local].ty, at)?;
        self.step(
            Action::Declare { local, owner, pieces, mentions_itself: self.unit[local].mentioned },
            at,
        );
        match attributes.cleanup.map(|cleanup| (cleanup, self.names.find(cleanup.symbol))) {
            None => {}
            Some((_, Some(Binding::Entity(cleanup))))
                if self.types().is_function(self.unit[cleanup].ty) =>
            {
                self.unit[local].addressed = true;
                self.clean_up_later(cleanup, local, at);
            }
            Some((_, Some(Binding::Nested(_)))) => self.unsupported_here("a nested function"),
            Some((cleanup, _)) => return fault(cleanup.position, "a cleanup must be a function"),
        }
        Ok(())
    }

    /// At the end of the file, an array that still has no length gets one element.
    pub(super) fn complete_tentative_definitions(&mut self) -> Checked<()> {
        for entity in (0..self.unit.entities.len()).map(EntityId::new) {
            let (ty, at) = (self.unit[entity].ty, self.unit[entity].position);
            match (&self.unit[entity].content, self.types().element(ty)) {
                (Content::Zero, Some((element, Length::Unknown))) => {
                    self.unit[entity].ty = self.array(element, Length::Fixed(1), at)?;
                }
                (Content::Zero, _) => self.require_complete(ty, at)?,
                _ => {}
            }
        }
        Ok(())
    }
}
