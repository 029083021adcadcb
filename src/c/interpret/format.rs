//! `printf`, for integers, characters and strings.

use std::iter::Peekable;

use super::memory::{Datum, Memory, Pointer};
use super::run::{Ending, Running, Undefined};
use crate::c::ir::Integer;

/// What stands between a `%` and its letter.
struct Conversion {
    flags: Vec<u8>,
    width: usize,
    precision: Option<usize>,
    length: Vec<u8>,
}

pub(super) fn format(
    memory: &mut Memory,
    template: Pointer,
    arguments: &[Datum],
) -> Running<Vec<u8>> {
    let mut template = memory.string(template, i128::MAX)?.into_iter().peekable();
    let (mut arguments, mut text) = (arguments.iter(), Vec::new());
    while let Some(byte) = template.next() {
        if byte != b'%' || template.next_if_eq(&b'%').is_some() {
            text.push(byte);
            continue;
        }
        let conversion = Conversion {
            flags: take(&mut template, b"-+ 0"),
            width: number(&mut template),
            precision: template.next_if_eq(&b'.').map(|_| number(&mut template)),
            length: take(&mut template, b"hljzt"),
        };
        let argument = *arguments.next().ok_or(Undefined::InvalidCall)?;
        let field = match template.next() {
            Some(b'c') => vec![argument.integer()? as u8],
            Some(b's') => memory.string(
                argument.pointer()?,
                conversion.precision.map_or(i128::MAX, |limit| limit as i128),
            )?,
            Some(letter @ (b'd' | b'i' | b'u' | b'o' | b'x' | b'X')) => {
                conversion.integer(letter, argument.integer()?, memory.word).into_bytes()
            }
            _ => return Err(Ending::Unsupported("this conversion of `printf`".into())),
        };
        let spaces = vec![b' '; conversion.width.saturating_sub(field.len())];
        text.extend(
            if conversion.flags.contains(&b'-') { [field, spaces] } else { [spaces, field] }
                .concat(),
        );
    }
    Ok(text)
}

impl Conversion {
    fn integer(&self, letter: u8, value: i128, word: Integer) -> String {
        let bits = match &self.length[..] {
            b"hh" => 8,
            b"h" => 16,
            b"" => 32,
            b"ll" | b"j" => 64,
            _ => word.bits,
        };
        let signed = matches!(letter, b'd' | b'i');
        let value = Integer { bits, signed }.wrap(value);
        let has = |flag| self.flags.contains(&flag);
        let sign = match value {
            ..0 => "-",
            _ if signed && has(b'+') => "+",
            _ if signed && has(b' ') => " ",
            _ => "",
        };
        let digits = match letter {
            _ if value == 0 && self.precision == Some(0) => String::new(),
            b'o' => format!("{value:o}"),
            b'x' => format!("{value:x}"),
            b'X' => format!("{value:X}"),
            _ => value.abs().to_string(),
        };
        let filled =
            if has(b'0') && !has(b'-') { self.width.saturating_sub(sign.len()) } else { 0 };
        format!("{sign}{digits:0>width$}", width = self.precision.unwrap_or(filled))
    }
}

fn take(template: &mut Peekable<impl Iterator<Item = u8>>, allowed: &[u8]) -> Vec<u8> {
    std::iter::from_fn(|| template.next_if(|byte| allowed.contains(byte))).collect()
}

fn number(template: &mut Peekable<impl Iterator<Item = u8>>) -> usize {
    take(template, b"0123456789")
        .iter()
        .fold(0, |number, digit| 10 * number + usize::from(digit - b'0'))
}
