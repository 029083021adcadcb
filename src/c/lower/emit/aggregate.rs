//! Copying and initializing structures, unions and arrays.

use std::collections::hash_map::Entry;
use std::ops::Range;

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::Emitter;
use super::globals::part;
use super::order::Span;
use super::place::{Memory, Place};
use crate::c::ir::{Access, Instruction, Integer, Lvalue, Operand, Part, Scalar, Unordered, Value};
use crate::c::lower::typed::{Form, LocalId, NodeId, Piece};
use crate::c::source::Position;
use crate::c::types::{Kind, Length, Type};

/// A structure with more scalars than this is copied as bytes, which loses more later on.
const MOST_LEAVES: usize = 32;
/// Looking for the scalars stops after this many members and elements, empty ones included.
const MOST_PARTS: usize = 4 * MOST_LEAVES;

/// A scalar of an aggregate, or a run of its padding.
struct Leaf {
    /// In bits.
    offset: u64,
    part: Part,
    volatile: bool,
    padding: bool,
}

impl<'a> Emitter<'a> {
    /// A slot for an intermediate aggregate. It ends with its full expression, unless that jumps.
    pub(super) fn temporary(&mut self, ty: Type, at: Position) -> Operand {
        let slot = self.slot(None, ty);
        let size = self.types.size(ty).is_none().then(|| self.size(0));
        self.code.push(Instruction::Begin(slot, size), at);
        self.code.temporaries.push(slot);
        Operand::Slot(slot, 0)
    }

    pub(super) fn duplicate(&mut self, from: &Memory, at: Position) -> Operand {
        let address = self.temporary(from.ty, at);
        self.copy(&Memory::new(address, from.ty.unqualified()), from, at);
        address
    }

    /// The value of a node, such that no later store changes it and no callee reaches its source.
    pub(super) fn detach(&mut self, value: Operand, node: NodeId) -> Operand {
        let (ty, at) = (self.unit[node].ty, self.unit[node].position);
        if !self.types.is_aggregate(ty)
            || matches!(self.unit[node].form, Form::Call(..) | Form::Block(_))
        {
            return value;
        }
        self.duplicate(&Memory { text: self.text_of_content(node), ..Memory::new(value, ty) }, at)
    }

    pub(super) fn clobber(&mut self, to: Operand, bytes: u64, at: Position) {
        let byte = Operand::Unknown(Scalar::Integer(Integer::BYTE));
        self.code.push(Instruction::Fill { to, byte, size: self.size(bytes) }, at);
    }

    pub(super) fn copy(&mut self, to: &Memory, from: &Memory, at: Position) {
        let Some(leaves) = self.leaves(to.ty.unqualified()) else {
            let bytes = self.types.size(to.ty).unwrap_or(0);
            let copy =
                Instruction::Copy { to: to.address, from: from.address, size: self.size(bytes) };
            self.code.push(copy, at);
            if self.types.has_volatile(from.ty) {
                self.clobber(to.address, bytes, at);
            }
            return;
        };
        let load = |leaf| {
            let access = self.leaf_access(from, leaf, at);
            self.code.compute(Value::Load(access), leaf.part.ty, at)
        };
        for (value, leaf) in leaves.iter().map(load).collect_vec().into_iter().zip(&leaves) {
            let access = self.leaf_access(to, leaf, at);
            self.code.push(Instruction::Store(access, value), at);
        }
    }

    fn leaf_access(&mut self, whole: &Memory, leaf: &Leaf, at: Position) -> Access {
        Access {
            address: self.moved(whole.address, leaf.offset / 8, at),
            part: leaf.part,
            volatile: leaf.volatile || whole.ty.is_volatile(),
            text: self.text_of_part(whole, leaf.offset, None).filter(|_| !leaf.padding),
            lvalue: Lvalue::Bytes,
        }
    }

    /// In rising order. They cover the padding too, since gcc copies that and `memcmp` can tell.
    /// `None` if there is a union, or too many.
    fn leaves(&self, ty: Type) -> Option<Vec<Leaf>> {
        let (types, mut leaves, mut covered) = (self.types, Vec::new(), 0);
        let (mut pending, mut budget) =
            (vec![Piece { offset: 0, width: None, ty, value: () }], MOST_PARTS);
        while let Some(Piece { offset, width, ty, .. }) = pending.pop() {
            let inner = |start, width, ty| Piece { offset: offset + start, width, ty, value: () };
            if let Some(record) = types.record(ty) {
                budget = budget.checked_sub(record.members.len()).filter(|_| !record.union)?;
                let members = record.members.iter().rev();
                pending.extend(
                    members.map(|m| inner(m.offset, m.width, m.ty.qualified(ty.qualifiers))),
                );
            } else if let Some((element, length)) = types.element(ty) {
                let length = if let Length::Fixed(length) = length { length } else { 0 };
                budget = budget.checked_sub(length.try_into().ok()?)?;
                let bits = 8 * types.size(element)?;
                pending.extend((0..length).rev().map(|index| inner(index * bits, None, element)));
            } else {
                let part = part(ty, offset, width, types);
                // The parts of a complex number or a vector may be integers that are modelled.
                if matches!(types.kind(ty), Kind::Complex(_) | Kind::Vector(..)) {
                    return None;
                }
                pad(&mut leaves, covered..offset)?;
                leaves.push(Leaf { offset, part, volatile: ty.is_volatile(), padding: false });
                covered = offset + u64::from(part.bits);
            }
        }
        pad(&mut leaves, covered..8 * types.size(ty)?)?;
        (leaves.len() <= MOST_LEAVES).then_some(leaves)
    }

    /// Sets an object to 0 if the pieces leave anything out. Gives the pieces that are still to be stored.
    fn clear(&mut self, whole: &Memory, pieces: &'a [Piece], at: Position) -> Vec<&'a Piece> {
        let bits = |piece: &Piece| piece.width.map_or(self.types.value_bits(piece.ty), u64::from);
        let complete = pieces.iter().map(bits).sum::<u64>() == self.types.value_bits(whole.ty);
        if !complete {
            let size = self.size(self.types.size(whole.ty).unwrap_or(0));
            let byte = Operand::Integer(0, Integer::BYTE);
            self.code.push(Instruction::Fill { to: whole.address, byte, size }, at);
        }
        let is_zero = |piece: &Piece| {
            !self.unit[piece.value].form.is_place()
                && self.unit.exact_integer(piece.value) == Some(0)
        };
        pieces.iter().filter(|piece| complete || !is_zero(piece)).collect()
    }

    fn store_piece(&mut self, whole: &Memory, piece: &Piece, value: Operand) {
        let at = self.unit[piece.value].position;
        let memory = Memory {
            lvalue: Lvalue::Bytes,
            address: self.moved(whole.address, piece.offset / 8, at),
            ty: piece.ty.qualified(whole.ty.qualifiers),
            skipped: (piece.offset % 8) as u8,
            width: piece.width,
            text: self.text_of_part(whole, piece.offset, Some(piece.ty)),
        };
        self.store(&Place::Memory(memory), value, Some(piece.value), at);
    }

    /// gcc goes through the pieces by their offsets, and stores each before it evaluates the next.
    pub(super) async fn initialize(&mut self, place: &Place, pieces: &'a [Piece], at: Position) {
        let whole = match (place, pieces) {
            (Place::Memory(whole), [only]) if only.ty.id != whole.ty.id => whole,
            (_, [only]) => {
                let pending = self.start(only.value).await;
                self.put(place, pending, Some(only.value), at);
                return;
            }
            (Place::Memory(whole), _) => whole,
            (Place::Register(_), _) => unreachable!("a scalar has one piece"),
        };
        let (mut spans, mut values) = (Vec::new(), FxHashMap::default());
        let pieces = self.clear(whole, pieces, at);
        for piece in &pieces {
            // The pieces of a range share a node.
            if let Entry::Vacant(entry) = values.entry(piece.value) {
                let start = self.mark();
                let mut value = self.value(piece.value).await;
                if pieces.len() > 1 && self.types.is_aggregate(piece.ty) {
                    value = self.detach(value, piece.value);
                }
                entry.insert(value);
                spans.push(self.since(start));
            }
            self.store_piece(whole, piece, values[&piece.value]);
        }
        self.unordered_list(&values.into_keys().collect_vec(), &spans, at);
    }

    /// A compound literal may be evaluated again while its values still read it, so they come first.
    pub(super) async fn literal(
        &mut self,
        local: LocalId,
        pieces: &'a [Piece],
        at: Position,
    ) -> Operand {
        let Place::Memory(whole) = self.variable(local) else {
            unreachable!("a literal has an address")
        };
        let nodes = pieces.iter().map(|piece| piece.value).unique().collect_vec();
        let (values, spans) = self.operands(&nodes, true).await;
        self.unordered_list(&nodes, &spans, at);
        let values: FxHashMap<NodeId, Operand> = nodes.into_iter().zip(values).collect();
        for piece in self.clear(&whole, pieces, at) {
            self.store_piece(&whole, piece, values[&piece.value]);
        }
        whole.address
    }

    /// The expressions of a list are evaluated one after the other, in any order (C17 6.7.9p23). So
    /// unlike other operands they may assign to what another one uses.
    fn unordered_list(&mut self, nodes: &[NodeId], spans: &[Span], position: Position) {
        let variable = nodes.iter().filter(|&&node| self.unit.known(node).is_none());
        if variable.clone().count() > 1
            && variable.clone().any(|&node| self.unit[node].effects.assigns)
        {
            let operands = spans.iter().map(|span| span.code.clone()).collect();
            self.code.body.unordered.push(Unordered { position, operands, assigns: true });
        } else {
            self.unordered(spans, position);
        }
    }
}

/// Covers padding with unsigned leaves: up to the next byte, and then in aligned words.
fn pad(leaves: &mut Vec<Leaf>, mut bits: Range<u64>) -> Option<()> {
    while !bits.is_empty() {
        let (offset, room) = (bits.start, bits.end - bits.start);
        let word = [64, 32, 16].into_iter().find(|&word| offset % word == 0 && word <= room);
        let width = word.unwrap_or(room.min(8 - offset % 8));
        let ty = Scalar::Integer(Integer { bits: width as u8, signed: false });
        let part = Part { ty, skipped: (offset % 8) as u8, bits: width as u32 };
        leaves.push(Leaf { offset, part, volatile: false, padding: true });
        bits.start += width;
        (leaves.len() <= MOST_LEAVES).then_some(())?;
    }
    Some(())
}
