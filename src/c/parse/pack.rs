//! `#pragma pack`, as gcc reads it.

#[derive(Default)]
pub(super) struct Packing<'a> {
    /// The greatest alignment of a member, in bytes.
    pub limit: Option<u8>,
    /// Each `push`, with its name and the limit before it.
    saved: Vec<(Option<&'a str>, Option<u8>)>,
}

impl<'a> Packing<'a> {
    /// Whether the pragma is `pack`. A malformed one has no effect.
    pub fn read(&mut self, pragma: &'a str) -> bool {
        let Some(rest) =
            pragma.trim_start().strip_prefix("pack").filter(|rest| !rest.starts_with(is_in_name))
        else {
            return false;
        };
        if let Some((arguments, _)) =
            rest.trim_start().strip_prefix('(').and_then(|rest| rest.split_once(')'))
        {
            self.apply(&arguments.split(',').map(str::trim).collect::<Vec<_>>());
        }
        true
    }

    fn apply(&mut self, arguments: &[&'a str]) -> Option<()> {
        match *arguments {
            [""] => self.limit = None,
            ["push"] => self.push(None, self.limit),
            ["push", name] if is_name(name) => self.push(Some(name), self.limit),
            ["push", number] => self.push(None, limit(number)?),
            ["push", name, number] | ["push", number, name] if is_name(name) => {
                self.push(Some(name), limit(number)?)
            }
            ["pop"] => self.limit = self.saved.pop()?.1,
            ["pop", name] if is_name(name) => {
                if let Some(index) = self.saved.iter().rposition(|saved| saved.0 == Some(name)) {
                    self.saved.truncate(index + 1);
                }
                self.limit = self.saved.pop()?.1;
            }
            [number] => self.limit = limit(number)?,
            _ => {}
        }
        Some(())
    }

    fn push(&mut self, name: Option<&'a str>, limit: Option<u8>) {
        self.saved.push((name, std::mem::replace(&mut self.limit, limit)));
    }
}

fn is_in_name(character: char) -> bool {
    character.is_alphanumeric() || matches!(character, '_' | '$')
}

fn is_name(word: &str) -> bool {
    word.starts_with(|first: char| !first.is_ascii_digit()) && word.chars().all(is_in_name)
}

/// 0 lifts the limit.
fn limit(number: &str) -> Option<Option<u8>> {
    let number = number.to_ascii_lowercase();
    let (digits, radix) = match number.trim_end_matches(['u', 'l']) {
        digits if digits.starts_with("0x") => (&digits[2..], 16),
        digits if digits.starts_with("0b") => (&digits[2..], 2),
        digits if digits.starts_with('0') => (digits, 8),
        digits if digits.starts_with('+') => return None,
        digits => (digits, 10),
    };
    match u8::from_str_radix(digits, radix).ok()? {
        0 => Some(None),
        bytes @ (1 | 2 | 4 | 8 | 16) => Some(Some(bytes)),
        _ => None,
    }
}
