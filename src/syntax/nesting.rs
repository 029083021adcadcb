//! Where a top-level s-expression ends, in a stream that comes a few bytes at a time.

#[derive(Default)]
pub(crate) struct Nesting {
    depth: usize,
    /// The byte that ends the current comment, string or quoted name.
    until: Option<u8>,
}

impl Nesting {
    /// Reads on to the `)` that completes an expression, and returns the bytes used if it is there.
    pub fn feed(&mut self, bytes: &[u8]) -> Option<usize> {
        for (at, &byte) in bytes.iter().enumerate() {
            match (self.until, byte) {
                (Some(b'\n'), b'\r') => self.until = None,
                (Some(end), _) => self.until = (byte != end).then_some(end),
                (None, b';') => self.until = Some(b'\n'),
                (None, b'"' | b'|') => self.until = Some(byte),
                (None, b'(') => self.depth += 1,
                (None, b')') if self.depth > 1 => self.depth -= 1,
                (None, b')') => {
                    self.depth = 0;
                    return Some(at + 1);
                }
                _ => {}
            }
        }
        None
    }
}
