//! Initializers (C17 6.7.9) and compound literals (6.5.2.5), as the pieces of an object.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::declaration::Initial;
use super::{Checked, Checker, fault};
use crate::c::lower::literal::{LONG_STRING, string_pieces, unit_value};
use crate::c::lower::typed::{Content, EntityId, Form, NodeId, Piece};
use crate::c::parse::{
    Designated, Designator, ExpressionKind, InitializerId, InitializerKind, TypeNameId,
};
use crate::c::source::Position;
use crate::c::types::{Kind, Length, Type, TypeId, Types};

/// How many elements the ranges in a file's initializers may stand for. Each takes memory.
const MOST_REPETITIONS: u64 = 1 << 20;
/// Past the limit a range is left out, but other repetitions cannot be, and end in an error here.
const FATAL_REPETITIONS: u64 = 2 * MOST_REPETITIONS;
/// Each level without braces beyond this many counts as a repetition, since it has no text either.
const FREE_LEVELS: usize = 16;

/// A part of the object that is being initialized.
type Part = Piece<()>;

/// What an initializer has said so far.
#[derive(Default)]
struct Filling {
    /// The type of the whole object.
    whole: Option<TypeId>,
    /// By offset.
    pieces: BTreeMap<u64, Piece>,
    /// Pieces without bits, whose values are still evaluated.
    empty: Vec<Piece>,
    /// The member that each union holds, by the union's offset and type.
    held: FxHashMap<(u64, TypeId), u64>,
    /// All the pieces that an expression under a range gives share one node.
    checked: FxHashMap<InitializerId, NodeId>,
    converted: FxHashMap<NodeId, NodeId>,
    /// How many ranges are being repeated.
    repeating: usize,
    /// The end of the last element of an array without a length, in bits, and their number.
    extent: u64,
    length: u64,
}

/// An aggregate, and the number of its member or element that comes next.
struct Level {
    whole: Part,
    next: u64,
}

impl Filling {
    /// Forgets the pieces that overlap a part. Like gcc, it forgets them whole.
    fn clear(&mut self, part: Part, types: &Types) {
        let end = part.offset + part.bits(types);
        while let Some((&offset, piece)) = self.pieces.range(..end).next_back()
            && offset + piece.bits(types) > part.offset
        {
            self.pieces.remove(&offset);
        }
    }

    fn put(&mut self, part: Part, value: NodeId, types: &Types) {
        if part.bits(types) == 0 {
            return self.empty.push(part.with(value));
        }
        self.clear(part, types);
        self.pieces.insert(part.offset, part.with(value));
    }

    /// Goes past the next part of a level. `None` if there is no more.
    fn advance(&mut self, level: &mut Level, types: &Types) -> Option<Part> {
        let (whole, index) = (level.whole, level.next);
        if let Some(record) = types.record(whole.ty) {
            let member = record.members.get(usize::try_from(index).ok()?)?;
            level.next = if record.union { u64::MAX } else { index + 1 };
            if record.union && self.held.insert((whole.offset, whole.ty.id), index) != Some(index) {
                self.clear(whole, types);
            }
            let offset = whole.offset + member.offset;
            return Some(Part { offset, width: member.width, ty: member.ty, value: () });
        }
        let (ty, length) = elements(whole.ty, types)?;
        if length.is_some_and(|length| index >= length) {
            return None;
        }
        let bits = 8 * types.size(ty)?;
        let part = Part { offset: whole.offset + index * bits, width: None, ty, value: () };
        if length.is_none() {
            (self.extent, self.length) =
                (self.extent.max(part.offset + bits), self.length.max(index + 1));
        }
        level.next += 1;
        Some(part)
    }
}

/// Of an array or a vector.
fn elements(ty: Type, types: &Types) -> Option<(Type, Option<u64>)> {
    match types.kind(ty) {
        Kind::Array(element, Length::Fixed(length)) | Kind::Vector(element, length) => {
            Some((element, Some(length)))
        }
        Kind::Array(element, _) => Some((element, None)),
        _ => None,
    }
}

impl Checker<'_> {
    /// Gives the completed type, the pieces, and the size in bytes.
    async fn initialize(
        &mut self,
        mut ty: Type,
        (id, value): Initial,
    ) -> Checked<(Type, Vec<Piece>, u64)> {
        let (at, element) = (self.tree[id].position, self.types().element(ty));
        match element {
            Some((inner, length))
                if matches!(length, Length::Variable(_)) || self.types().size(inner).is_none() =>
            {
                return fault(at, "a variable array cannot have an initializer");
            }
            Some(_) => {}
            None => self.require_complete(ty, at)?,
        }
        let mut filling = Filling { whole: Some(ty.id), ..Filling::default() };
        filling.checked.extend(value.map(|value| (id, value)));
        self.fill(&mut filling, Part { offset: 0, width: None, ty, value: () }, id).await?;
        if let Some((element, Length::Unknown)) = element {
            ty = self.array(element, Length::Fixed(filling.length), at)?;
        }
        let size = self.types().size(ty).unwrap_or(0).max(filling.extent / 8);
        Ok((ty, filling.empty.into_iter().chain(filling.pieces.into_values()).collect(), size))
    }

    pub(super) async fn initialize_automatic(
        &mut self,
        ty: Type,
        initial: Initial,
    ) -> Checked<(Type, Vec<Piece>)> {
        match self.initialize(ty, initial).await? {
            (ty, pieces, size) if Some(size) == self.types().size(ty) => Ok((ty, pieces)),
            _ => fault(
                self.tree[initial.0].position,
                "only a static flexible array can be initialized",
            ),
        }
    }

    pub(super) async fn initialize_static(
        &mut self,
        entity: EntityId,
        initial: Initial,
    ) -> Checked<()> {
        let (ty, mut pending, size) = self.initialize(self.unit[entity].ty, initial).await?;
        let mut constants = Vec::with_capacity(pending.len());
        pending.reverse();
        while let Some(piece) = pending.pop() {
            let not_constant =
                || fault(self.position(piece.value), "the initializer is not constant");
            let place = match self.unit[piece.value].form {
                Form::Read(place) => place,
                _ => piece.value,
            };
            let moved = |offset: u64| piece.offset + offset;
            // gcc takes a compound literal, or a `const` aggregate, for its content.
            if let Form::Literal(_, inner) = &self.unit[place].form {
                pending.extend(inner.iter().rev().map(|p| Piece { offset: moved(p.offset), ..*p }));
                self.repeat(inner.len() as u64, self.position(place))?;
            } else if let Form::Entity(text) = self.unit[place].form
                && let Content::Text(units) = &self.unit[text].content
                && let (Some((_, Some(count))), Some((element, _))) =
                    (elements(piece.ty, self.types()), self.types().element(ty))
            {
                let units = &units[..count as usize];
                constants.extend(string_pieces(units, element.unqualified(), self.types()));
            } else if self.types().is_aggregate(piece.ty) {
                let Some(inner) = self.unit.lasting_pieces(place) else { return not_constant() };
                constants.extend(inner.iter().map(|&p| Piece { offset: moved(p.offset), ..p }));
                self.repeat(inner.len() as u64, self.position(place))?;
            } else {
                let Some(known) = self.unit.known(piece.value) else { return not_constant() };
                constants.push(piece.with(known.value));
            }
        }
        (self.unit[entity].ty, self.unit[entity].content) = (ty, Content::Pieces(constants, size));
        Ok(())
    }

    pub(super) async fn compound_literal(
        &mut self,
        name: TypeNameId,
        list: InitializerId,
        at: Position,
    ) -> Checked<NodeId> {
        let (ty, sizes) = deeper!(self.type_name(name))?;
        if self.function.is_none() && self.prototypes == 0 {
            let entity = self.new_entity(format!("({}){{...}}", self.spell(ty)), ty, at);
            self.unit[entity].traits.literal = true;
            deeper!(self.initialize_static(entity, (list, None)))?;
            return Ok(self.entity(entity, at));
        }
        let (ty, pieces) = deeper!(self.initialize_automatic(ty, (list, None)))?;
        let literal = self.automatic_literal(ty, pieces, at);
        if sizes.is_empty() {
            return Ok(literal);
        }
        let address = self.address(literal);
        let address = self.after(sizes, address);
        Ok(self.node(Form::Dereference(address), ty, at))
    }

    /// An object without a name that lives as long as the innermost block.
    pub(super) fn automatic_literal(
        &mut self,
        ty: Type,
        pieces: Vec<Piece>,
        at: Position,
    ) -> NodeId {
        let (local, block) = (self.new_local(None, ty), self.block());
        self.unit[local].addressed = true;
        self.unit[block].literals.push(local);
        self.node(Form::Literal(local, pieces), ty, at)
    }

    fn repeat(&mut self, count: u64, at: Position) -> Checked<()> {
        self.repetitions += count;
        match self.repetitions <= FATAL_REPETITIONS {
            true => Ok(()),
            false => fault(
                at,
                format!(
                    "initializers repeat more than {FATAL_REPETITIONS} elements, which is the limit"
                ),
            ),
        }
    }

    /// Initializes a part as a whole.
    async fn fill(&mut self, filling: &mut Filling, part: Part, id: InitializerId) -> Checked<()> {
        let (tree, at) = (self.tree, self.tree[id].position);
        let InitializerKind::List(items) = &tree[id].kind else {
            let node = self.leaf(filling, id).await?;
            return match self.fill_with(filling, part, node)? {
                true => Ok(()),
                false => fault(at, format!("this cannot initialize `{}`", self.spell(part.ty))),
            };
        };
        filling.clear(part, self.types());
        let plain_first =
            items.first().filter(|first| first.designators.is_empty()).map(|first| first.value);
        if !self.types().is_aggregate(part.ty) && !self.types().is_vector(part.ty) {
            return match plain_first {
                Some(first) => deeper!(self.fill(filling, part, first)),
                None => fault(at, "the braces around a scalar need a value"),
            };
        }
        // The string for an array of characters may stand in braces.
        if let Some(first) = plain_first
            && let InitializerKind::Expression(expression) = tree[first].kind
            && matches!(tree[expression].kind, ExpressionKind::String(_))
            && self
                .types()
                .element(part.ty)
                .is_some_and(|(element, _)| self.types().is_integer(element))
        {
            let string = self.leaf(filling, first).await?;
            filling.checked.insert(first, string);
            if self.fill_with(filling, part, string)? {
                return Ok(());
            }
        }
        let mut levels = vec![Level { whole: part, next: 0 }];
        for item in items {
            match item.designators.is_empty() {
                true => deeper!(self.fill_next(filling, &mut levels, item.value))?,
                false => deeper!(self.fill_designated(filling, &mut levels, item))?,
            }
        }
        Ok(())
    }

    /// The expression of an initializer without braces.
    async fn leaf(&mut self, filling: &mut Filling, id: InitializerId) -> Checked<NodeId> {
        let node = match (filling.checked.get(&id), &self.tree[id].kind) {
            (Some(&node), _) => return Ok(node),
            (None, &InitializerKind::Expression(expression)) => self.expression(expression).await?,
            (None, InitializerKind::List(_)) => {
                return fault(self.tree[id].position, "expected an expression");
            }
        };
        // An array stays one until it is known what it initializes.
        let node =
            if self.types().element(self.ty(node)).is_some() { node } else { self.read(node)? };
        if filling.repeating > 0 {
            filling.checked.insert(id, node);
        }
        Ok(node)
    }

    /// Initializes the next part in order, and goes into aggregates whose braces are left out.
    async fn fill_next(
        &mut self,
        filling: &mut Filling,
        levels: &mut Vec<Level>,
        id: InitializerId,
    ) -> Checked<()> {
        let at = self.tree[id].position;
        let leaf = match self.tree[id].kind {
            InitializerKind::Expression(_) => Some(self.leaf(filling, id).await?),
            InitializerKind::List(_) => None,
        };
        let mut entered = false;
        while let Some(level) = levels.last_mut() {
            let Some(part) = filling.advance(level, self.types()) else {
                // gcc drops a value that is too many, for the braces or for an empty aggregate.
                if entered || levels.len() == 1 {
                    break;
                }
                levels.pop();
                continue;
            };
            self.repeat(
                u64::from(filling.repeating > 0 && !entered || levels.len() > FREE_LEVELS),
                at,
            )?;
            match leaf {
                None => return deeper!(self.fill(filling, part, id)),
                Some(node) if self.fill_with(filling, part, node)? => break,
                Some(_) => levels.push(Level { whole: part, next: 0 }),
            }
            entered = true;
        }
        Ok(())
    }

    async fn fill_designated(
        &mut self,
        filling: &mut Filling,
        levels: &mut Vec<Level>,
        item: &Designated,
    ) -> Checked<()> {
        let (ranges, whole) =
            (self.designation(levels[0].whole.ty, &item.designators).await?, levels[0].whole);
        let repeats = usize::from(ranges.iter().any(|[first, last]| first < last));
        let mut indices: Vec<u64> = ranges.iter().map(|range| range[0]).collect();
        let mut turns =
            ranges.iter().map(|[first, last]| last - first + 1).fold(1, u64::saturating_mul);
        filling.repeating += repeats;
        loop {
            if turns > 1 && self.repetitions.saturating_add(turns) > MOST_REPETITIONS {
                self.unsupported_here("an initializer whose ranges have too many elements");
                // The last element still gives an array its length.
                indices = ranges.iter().map(|range| range[1]).collect();
            }
            turns -= 1;
            *levels = vec![Level { whole, next: indices[0] }];
            for &next in &indices[1..] {
                let inner =
                    levels.last_mut().and_then(|level| filling.advance(level, self.types()));
                levels.extend(inner.map(|whole| Level { whole, next }));
            }
            let deep = if filling.repeating > 0 { indices.len() / FREE_LEVELS } else { 0 };
            self.repeat(deep as u64, self.tree[item.value].position)?;
            self.fill_next(filling, levels, item.value).await?;
            // Counts through the ranges as an odometer does.
            let Some(wheel) = (0..ranges.len()).rfind(|&i| indices[i] < ranges[i][1]) else {
                break;
            };
            indices[wheel] += 1;
            (wheel + 1..ranges.len()).for_each(|i| indices[i] = ranges[i][0]);
        }
        filling.repeating -= repeats;
        Ok(())
    }

    /// For each level that the designators go through, the first and the last index or member.
    async fn designation(
        &mut self,
        mut ty: Type,
        designators: &[Designator],
    ) -> Checked<Vec<[u64; 2]>> {
        let mut ranges = Vec::new();
        for &designator in designators {
            let (first, last) = match designator {
                Designator::Member(name) => {
                    for index in self.path_to(ty, name)? {
                        ty = self.types().record(ty).map_or(ty, |record| record.members[index].ty);
                        ranges.push([index as u64; 2]);
                    }
                    continue;
                }
                Designator::Index(index) => (index, None),
                Designator::Range(first, last) => (first, Some(last)),
            };
            let at = self.tree[first].position;
            let Some((element, length)) = elements(ty, self.types()) else {
                return fault(at, format!("`{}` is not an array", self.spell(ty)));
            };
            let first = self.integer_constant(first, "the index").await?.0;
            let last = match last {
                Some(last) => self.integer_constant(last, "the index").await?.0,
                None => first,
            };
            let room =
                self.types().largest_size() / 2 / self.types().size(element).unwrap_or(1).max(1);
            if first < 0 || last < first || last >= length.unwrap_or(room).into() {
                return fault(at, "the index is outside the array");
            }
            ranges.push([first as u64, last as u64]);
            ty = element;
        }
        Ok(ranges)
    }

    /// Initializes a part with an expression. False if that can only be for a member or an element.
    fn fill_with(&mut self, filling: &mut Filling, mut part: Part, node: NodeId) -> Checked<bool> {
        let (types, from, at) = (self.types(), self.ty(node), self.position(node));
        if let Some((element, _)) = types.element(part.ty) {
            let Some((unit, Length::Fixed(count))) = types.element(from) else { return Ok(false) };
            let (text, is_literal) = match self.unit[node].form {
                Form::Entity(entity) => match &self.unit[entity].content {
                    Content::Text(units) => (Some(units), true),
                    _ => (None, self.unit[entity].traits.literal),
                },
                ref form => (None, matches!(form, Form::Literal(..))),
            };
            let characters = types.is_integer(element) && types.size(element) == types.size(unit);
            if let Some(units) = text.filter(|_| characters && element.id != Type::BOOL.id) {
                // No designator can change a part of it later, so it is copied in one piece.
                if units.len() > LONG_STRING && filling.whole == Some(part.ty.id) {
                    let room = elements(part.ty, types).and_then(|(_, length)| length);
                    let count = count.min(room.unwrap_or(count));
                    filling
                        .advance(&mut Level { whole: part, next: count.saturating_sub(1) }, types);
                    part.ty = self.array(element, Length::Fixed(count), at)?;
                    filling.put(part, node, self.types());
                    return Ok(true);
                }
                let (mut level, mut nodes) = (Level { whole: part, next: 0 }, FxHashMap::default());
                filling.clear(part, types);
                for unit in units.clone() {
                    let Some(part) = filling.advance(&mut level, self.types()) else { break };
                    let value = *nodes.entry(unit).or_insert_with(|| {
                        self.integer(
                            unit_value(unit, element, self.types()),
                            element.unqualified(),
                            at,
                        )
                    });
                    filling.put(part, value, self.types());
                    self.repeat(u64::from(filling.repeating > 0), at)?;
                }
                return Ok(true);
            }
            if !is_literal || !types.compatible(part.ty.unqualified(), from.unqualified()) {
                return Ok(false);
            }
            filling.advance(&mut Level { whole: part, next: count.saturating_sub(1) }, types);
            part.ty = from;
            filling.put(part, node, types);
            return Ok(true);
        }
        if types.record(part.ty).is_some() && from.id != part.ty.id
            || types.is_vector(part.ty) && !types.is_vector(from) && !self.is_unknown_builtin(node)
        {
            return Ok(false);
        }
        let value = match filling.converted.get(&node) {
            Some(&value) => value,
            None => self.read(node).and_then(|value| self.assigned(value, part.ty))?,
        };
        if filling.repeating > 0 {
            filling.converted.insert(node, value);
        }
        filling.put(part, value, self.types());
        Ok(true)
    }
}
