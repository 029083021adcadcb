//! Which inputs can reach a test of the program.

use std::collections::BTreeSet;

use super::script::{Op, Script};
use crate::arith::Poly;

/// Only an input that is held in a variable of its own is followed.
pub(super) fn decisive_sources(
    script: &Script,
    is_asked: impl Fn(usize) -> bool,
) -> BTreeSet<usize> {
    // By variable, the sources that its value may come from.
    let mut origins = vec![BTreeSet::new(); script.variables];
    let mut decisive = BTreeSet::new();
    let loops = script.labels.iter().copied().min().unwrap_or(script.ops.len());
    let mut pass = |ops: &[Op], overwrites: bool| {
        for op in ops {
            let vars = op.polys().into_iter().flat_map(Poly::vars);
            let read: BTreeSet<usize> =
                vars.flat_map(|var| &origins[var.index()]).copied().collect();
            match op {
                Op::Set(var, _) if overwrites => origins[var.index()] = read,
                Op::Set(var, _) | Op::Floor(var, ..) | Op::AtLeast(var, _) | Op::AtMost(var, _) => {
                    origins[var.index()].extend(read);
                }
                Op::Input(source, value, _) if is_asked(*source) => {
                    value.vars().for_each(|var| _ = origins[var.index()].insert(*source));
                }
                Op::Guard(_) => decisive.extend(read),
                _ => {}
            }
        }
        origins.iter().map(BTreeSet::len).sum::<usize>()
    };
    let mut size = pass(&script.ops[..loops], true);
    while std::mem::replace(&mut size, pass(&script.ops[loops..], false)) != size {}
    decisive
}
