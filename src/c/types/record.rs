//! Structures, unions and enumerations (C17 6.7.2.1 and 6.7.2.2).

use std::iter::successors;

use rustc_hash::FxHashMap;

use super::entries::{Enumeration, Layout, Member, Record};
use super::{EnumerationId, Kind, Length, RecordId, Type, Types};
use crate::c::source::Symbol;

/// A member as it is declared.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Field {
    pub name: Option<Symbol>,
    pub ty: Type,
    pub width: Option<u8>,
    pub packed: bool,
    /// By an attribute or `_Alignas`.
    pub aligned: Option<u64>,
}

/// What a whole record asks for, in bytes.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Packing {
    pub aligned: Option<u64>,
    /// `#pragma pack`: no member is aligned more strictly.
    pub limit: Option<u64>,
}

impl Types {
    pub fn new_record(&mut self, tag: Option<Symbol>, union: bool) -> Type {
        self.records.push(Record { tag, union, ..Record::default() });
        self.make(Kind::Record(RecordId::new(self.records.len() - 1)))
    }

    /// Makes `__builtin_va_list`.
    pub fn new_va_list(&mut self) -> Type {
        if !self.is_lp64() {
            return self.pointer(Type::CHAR);
        }
        let (state, pointer) = (self.new_record(None, false), self.pointer(Type::VOID));
        let field = |ty| Field { name: None, ty, width: None, packed: false, aligned: None };
        let fields = [Type::UNSIGNED, Type::UNSIGNED, pointer, pointer].map(field);
        self.complete_record(state, &fields, Packing::default());
        self.make(Kind::Array(state, Length::Fixed(1)))
    }

    pub fn record(&self, ty: Type) -> Option<&Record> {
        match self.kind(ty) {
            Kind::Record(id) => Some(&self.records[id.index()]),
            _ => None,
        }
    }

    pub fn make_transparent(&mut self, ty: Type) {
        if let Kind::Record(id) = self.kind(ty) {
            self.records[id.index()].transparent = self.records[id.index()].union;
        }
    }

    /// Lays out the members. `None` if the record is too large.
    pub fn complete_record(&mut self, ty: Type, fields: &[Field], packing: Packing) -> Option<()> {
        let Kind::Record(id) = self.kind(ty) else { return None };
        let union = self.records[id.index()].union;
        let (mut end, mut alignment, mut value_bits) = (0, packing.aligned.unwrap_or(1), 0);
        let (mut members, word) = (Vec::with_capacity(fields.len()), self.word_size());
        for field in fields {
            let layout = self.layout_or_empty(field.ty);
            let (offset, own) =
                place(field, layout, if union { 0 } else { end }, packing.limit, word);
            end = end.max(offset + field.width.map_or(8 * layout.size, u64::from));
            if end.div_ceil(8) > self.largest_size() {
                return None;
            }
            if field.name.is_some() || field.width.is_none() {
                alignment = alignment.max(own);
                value_bits =
                    field.width.map_or(layout.value_bits, u64::from).saturating_add(value_bits);
                let ty = field.width.map_or(field.ty, |bits| self.bit_field(field.ty, bits));
                let Field { name, width, .. } = *field;
                members.push(Member { name, ty, offset, width, alignment: own });
            }
        }
        let size = end.div_ceil(8).next_multiple_of(alignment);
        // i386 aligns a plain wrapper of an `_Atomic long long` as it does a `long long`.
        let plain = |field: &Field| {
            let fits = self.size(field.ty).is_some_and(|size| size.count_ones() <= 1);
            let natural = field.aligned.is_none() && field.ty.aligned.is_none();
            fits && natural && (field.ty.qualifiers.atomic || self.alignment(field.ty) < 8)
        };
        let wraps = size == 8 && packing.aligned.is_none() && fields.iter().all(plain);
        self.entries[ty.id.index()].layout = Some(Layout {
            size,
            alignment: if wraps { alignment.min(word) } else { alignment },
            preferred: alignment,
            value_bits: if union { 8 * size } else { value_bits },
            has_volatile: members.iter().any(|member| self.has_volatile(member.ty)),
            has_constant: members.iter().any(|member| self.has_constant(member.ty)),
        });
        self.index_members(id, &members);
        self.records[id.index()].members = members;
        Some(())
    }

    fn index_members(&mut self, id: RecordId, members: &[Member]) {
        let mut names = FxHashMap::default();
        for (index, member) in members.iter().enumerate() {
            if let Some(name) = member.name {
                names.insert(name, (id, index));
            } else if let Kind::Record(inner) = self.kind(member.ty) {
                let inner = &mut self.records[inner.index()];
                inner.outer = Some((id, index));
                // Moving the smaller table keeps deep nesting from taking quadratic time.
                if inner.names.len() > names.len() {
                    std::mem::swap(&mut inner.names, &mut names);
                }
                names.extend(std::mem::take(&mut inner.names));
            }
        }
        self.records[id.index()].names = names;
    }

    /// The numbers of the members that lead to the name, through anonymous structures and unions.
    pub fn path_to_member(&self, ty: Type, name: Symbol) -> Option<Vec<usize>> {
        let Kind::Record(start) = self.kind(ty) else { return None };
        let outwards = |from| {
            successors(Some(from), |&(id, _): &(RecordId, usize)| self.records[id.index()].outer)
        };
        let (outermost, _) = outwards((start, 0)).last()?;
        let mut path = Vec::new();
        for (id, index) in outwards(*self.records[outermost.index()].names.get(&name)?) {
            path.push(index);
            if id == start {
                path.reverse();
                return Some(path);
            }
        }
        None
    }

    /// With those of anonymous members.
    pub fn member_names(&self, ty: Type) -> Vec<Symbol> {
        let (mut names, mut pending) = (Vec::new(), vec![ty]);
        while let Some(ty) = pending.pop() {
            for member in self.record(ty).into_iter().flat_map(|record| &record.members) {
                match member.name {
                    Some(name) => names.push(name),
                    None => pending.push(member.ty),
                }
            }
        }
        names
    }

    pub fn new_enumeration(&mut self, tag: Option<Symbol>) -> Type {
        self.enumerations.push(Enumeration { tag, underlying: Type::UNSIGNED });
        self.make(Kind::Enumeration(EnumerationId::new(self.enumerations.len() - 1)))
    }

    /// Takes the narrowest type of at least this width that holds both values. It is unsigned
    /// unless one is negative.
    pub fn complete_enumeration(&mut self, ty: Type, least: i128, greatest: i128, width: u8) {
        let candidates = [8, 16, 32, 64].into_iter().filter(|&bits| bits >= width);
        let underlying = candidates
            .filter_map(|bits| self.of_width(bits, least < 0))
            .find(|&candidate| self.holds(candidate, least) && self.holds(candidate, greatest))
            .or(self.of_width(64, true));
        if let (Kind::Enumeration(id), Some(underlying)) = (self.kind(ty), underlying) {
            self.enumerations[id.index()].underlying = underlying;
            self.entries[ty.id.index()].layout = self.layout(underlying);
        }
    }

    /// The integer type that an enumeration is compatible with. Other types stay as they are.
    pub fn underlying(&self, ty: Type) -> Type {
        match self.kind(ty) {
            Kind::Enumeration(id) => self.enumerations[id.index()].underlying,
            _ => ty,
        }
    }
}

/// The first bit of a member that may start at `free`, and the alignment that it gives the record.
fn place(field: &Field, layout: Layout, free: u64, limit: Option<u64>, word: u64) -> (u64, u64) {
    let limited = |alignment: u64| limit.map_or(alignment, |limit| alignment.min(limit));
    let requested = field.aligned.unwrap_or(1);
    let unit = 8 * layout.alignment;
    match field.width.map(u64::from) {
        None => {
            let alignment = limited(requested.max(if field.packed { 1 } else { layout.alignment }));
            (free.next_multiple_of(8 * alignment), alignment)
        }
        // No packing applies to this.
        Some(0) => (free.next_multiple_of(unit.max(8 * requested)), 1),
        Some(width) => {
            let mut offset = match field.aligned {
                Some(alignment) => free.next_multiple_of(8 * limited(alignment)),
                None => free,
            };
            // One that is a whole, aligned integer where it stands counts as that integer.
            let whole = width >= 8
                && width.is_power_of_two()
                && free.is_multiple_of(width)
                && !field.packed;
            // Another may not lie in more units of its type's alignment than the type itself does.
            let straddles = (offset % unit + width).div_ceil(unit) > 8 * layout.size / unit;
            if straddles && !whole && !field.packed && limit.is_none() {
                offset = offset.next_multiple_of(unit);
            }
            let natural = if field.packed && limit.is_none() { 1 } else { layout.alignment };
            let as_integer = match field.aligned {
                _ if !whole => 1,
                Some(_) => width / 8,
                None => word.min(width / 8),
            };
            (offset, limited(natural.max(requested).max(as_integer)))
        }
    }
}
