//! What a cell is called.

use crate::c::inline::Object;
use crate::c::ir::Shape;
use crate::c::memory::Cell;

/// The name, and whether the source can write it so.
pub(super) fn cell_name(object: &Object, cell: &Cell, shapes: &[Shape]) -> (String, bool) {
    let is_named = object.name.starts_with(|first: char| first.is_alphabetic() || first == '_')
        && !object.name.contains('"');
    let (Some(mut shape), true) = (object.shape, is_named) else {
        return match (&cell.text, is_named) {
            (_, true) => (object.name.clone(), true),
            (Some(text), _) => (text.to_string(), true),
            (None, _) => (format!("memory@{}", cell.offset), false),
        };
    };
    let (mut name, mut bit) = (object.name.clone(), cell.bits().start as u64);
    let bits = u64::from(cell.part.bits);
    let mut room = object.size.map(|size| size.saturating_mul(8));
    loop {
        match &shapes[shape.index()] {
            Shape::Array { element, size } if *size > 0 => {
                name += &format!("[{}]", bit / 8 / size);
                (shape, bit, room) =
                    (*element, bit % size.saturating_mul(8), Some(size.saturating_mul(8)));
            }
            Shape::Record(members) => {
                let mut holding = members.iter().filter(|member| member.bits.contains(&bit));
                let fitting = holding.clone().find(|member| member.bits == (bit..bit + bits));
                let Some(member) = fitting.or_else(|| holding.next()) else { break };
                name += &if member.name.is_empty() {
                    String::new()
                } else {
                    format!(".{}", member.name)
                };
                (shape, bit, room) = (
                    member.shape,
                    bit - member.bits.start,
                    Some(member.bits.end - member.bits.start),
                );
            }
            Shape::Leaf if bit == 0 && room.is_none_or(|room| room == bits) => return (name, true),
            _ => break,
        }
    }
    (format!("{name}@{}", bit / 8), false)
}
