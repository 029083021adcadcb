//! What the linker would do: `alias` attributes and `asm` labels give one entity several names.

use rustc_hash::FxHashMap;

use crate::c::lower::typed::{Content, Entity, EntityId, Unit};

pub(super) struct Links<'a> {
    unit: &'a Unit,
    /// What each of the linker's names stands for.
    providers: FxHashMap<&'a str, EntityId>,
    /// For each entity, the one that it is another name for, or itself.
    resolved: Vec<EntityId>,
}

pub(super) fn symbol(entity: &Entity) -> &str {
    entity.traits.label.as_deref().unwrap_or(&entity.name)
}

pub(super) fn is_defined(entity: &Entity) -> bool {
    !matches!(entity.content, Content::Declared) || entity.traits.indirect
}

/// The C library labels a function with the name of one of its own variants, such as
/// `__isoc99_scanf` or `fopen64`. It is still the function that the standard describes.
fn is_variant(entity: &Entity, label: &str) -> bool {
    label.starts_with("__") || label.strip_suffix("64") == Some(&entity.name)
}

/// The linker defines such a name as an end of a section, which holds other objects.
pub(super) fn is_section_bound(entity: &Entity) -> bool {
    let prefixes = ["__start_", "__stop_", "__preinit_array_", "__init_array_", "__fini_array_"];
    !is_defined(entity) && prefixes.iter().any(|prefix| symbol(entity).starts_with(prefix))
}

impl<'a> Links<'a> {
    pub fn new(unit: &'a Unit) -> Self {
        let all = (0..unit.entities.len()).map(EntityId::new);
        let mut providers = FxHashMap::default();
        let claim = |id: EntityId| {
            let entity = &unit[id];
            (is_defined(entity) || entity.traits.alias.is_some(), entity.traits.label.is_none())
        };
        for id in all.clone().filter(|&id| unit[id].traits.linked) {
            let provider = providers.entry(symbol(&unit[id])).or_insert(id);
            if claim(id) > claim(*provider) {
                *provider = id;
            }
        }
        let mut links = Links { unit, providers, resolved: Vec::new() };
        links.resolved = all.map(|id| links.next(id).unwrap_or(id)).collect();
        // Each round doubles the length of the chains that have been followed.
        for _ in 0..=links.resolved.len().max(1).ilog2() {
            links.resolved = links.resolved.iter().map(|&id| links.resolved[id.index()]).collect();
        }
        links
    }

    fn next(&self, id: EntityId) -> Option<EntityId> {
        let (entity, types) = (&self.unit[id], &self.unit.types);
        let name = entity.traits.alias.as_deref().or(entity.traits.label.as_deref());
        let name = name.unwrap_or(&entity.name);
        let other = *self.providers.get(name).filter(|_| entity.traits.linked)?;
        let (provider, is_function) = (&self.unit[other], types.is_function(entity.ty));
        let stays = is_function
            && !is_defined(provider)
            && provider.traits.alias.is_none()
            && is_variant(entity, name)
            || provider.traits.inline_only
            || is_function != types.is_function(provider.ty)
            || is_defined(entity) && entity.traits.alias.is_none();
        (!stays).then_some(other)
    }

    pub fn resolve(&self, id: EntityId) -> EntityId {
        self.resolved[id.index()]
    }

    /// The name to show. A function of another file goes by the linker's name for it, since that
    /// decides what it does.
    pub fn name(&self, id: EntityId) -> &'a str {
        let entity = &self.unit[id];
        let other = entity.traits.alias.as_deref().or(entity.traits.label.as_deref());
        let taken = |name: &str| self.providers.get(name).is_some_and(|&provider| provider != id);
        let foreign = !is_defined(entity) && self.unit.types.is_function(entity.ty);
        other
            .filter(|name| foreign && !is_variant(entity, name) && !taken(name))
            .unwrap_or(&entity.name)
    }

    /// The address of a weak name is null if no file defines it.
    pub fn may_be_null(&self, id: EntityId) -> bool {
        let target = &self.unit[self.resolve(id)];
        (self.unit[id].traits.weak || target.traits.weak) && !is_defined(target)
    }
}
