//! Makes a failing program short enough to read.

use std::ops::Range;

/// Drops lines, blocks and the braces around blocks, for as long as the program still `fails`.
pub(super) fn shrink(text: &str, mut fails: impl FnMut(&str) -> bool) -> String {
    let mut lines: Vec<&str> = text.lines().collect();
    loop {
        let before = lines.len();
        for first in (0..before).rev() {
            let Some(block) = block(&lines, first) else { continue };
            let (head, tail) = (&lines[..first], &lines[block.end..]);
            let inside =
                lines.get(first + 1..block.end - 1).map(|inside| [head, inside, tail].concat());
            let mut shorter = std::iter::once([head, tail].concat()).chain(inside);
            lines = shorter.find(|lines| fails(&lines.join("\n"))).unwrap_or(lines);
        }
        if lines.len() == before {
            return lines.join("\n");
        }
    }
}

/// The lines from this one until its braces are closed.
fn block(lines: &[&str], first: usize) -> Option<Range<usize>> {
    let mut depth = 0;
    let length = lines.get(first..)?.iter().position(|line| {
        depth += line.matches('{').count() as isize - line.matches('}').count() as isize;
        depth <= 0
    })?;
    (depth == 0).then_some(first..first + length + 1)
}
