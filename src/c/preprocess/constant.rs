//! The values of the constants that directives hold.

use super::bytes::MARK;
use crate::c::source::simple_escape;

/// An `intmax_t` or a `uintmax_t`.
#[derive(Clone, Copy)]
pub(super) struct Integer {
    pub bits: u64,
    pub unsigned: bool,
}

impl From<bool> for Integer {
    fn from(truth: bool) -> Integer {
        Integer { bits: truth.into(), unsigned: false }
    }
}

/// Like gcc, this keeps the low bits of a number that is too large.
pub(super) fn integer(text: &str) -> Option<Integer> {
    let number = text.trim_end_matches(['u', 'U', 'l', 'L']);
    let suffix = &text[number.len()..];
    let size = suffix.strip_prefix(['u', 'U']).or(suffix.strip_suffix(['u', 'U']));
    let (radix, digits) = match number.as_bytes() {
        [b'0', b'x' | b'X', _, ..] => (16, &number[2..]),
        [b'0', b'b' | b'B', _, ..] => (2, &number[2..]),
        [b'0', ..] => (8, number),
        _ => (10, number),
    };
    let (mut bits, mut fits) = (0_u64, true);
    for digit in digits.chars() {
        let exact = u128::from(bits) * u128::from(radix) + u128::from(digit.to_digit(radix)?);
        (bits, fits) = (exact as u64, fits && exact >> 64 == 0);
    }
    let unsigned = size.is_some() || fits && bits >> 63 == 1;
    matches!(size.unwrap_or(suffix), "" | "l" | "L" | "ll" | "LL")
        .then_some(Integer { bits, unsigned })
}

pub(super) fn character(text: &str) -> Option<Integer> {
    let (prefix, rest) = text.split_once('\'')?;
    let units = units(rest.strip_suffix('\'')?, prefix.is_empty())?;
    let last = *units.last()?;
    let (value, unsigned) = match prefix {
        "" if units.len() == 1 => ((last as i8).into(), false),
        "" => (
            units.iter().fold(0, |value: i32, &unit| value << 8 | i32::from(unit as u8)).into(),
            false,
        ),
        "L" => ((last as i32).into(), false),
        "u" => ((last as u16).into(), true),
        _ => (i64::from(last), true),
    };
    Some(Integer { bits: value as u64, unsigned })
}

/// The text in a string literal without a prefix.
pub(super) fn string_content(literal: &str) -> Option<String> {
    let literal = literal.replace(MARK, "");
    let units = units(literal.strip_prefix('"')?.strip_suffix('"')?, true)?;
    let bytes: Vec<u8> = units.into_iter().map(|unit| unit as u8).collect();
    Some(String::from_utf8_lossy(&bytes).into_owned())
}

/// The values between the quotes of a literal: bytes of UTF-8 if it is narrow, and else characters.
fn units(content: &str, narrow: bool) -> Option<Vec<u32>> {
    let mut units = Vec::new();
    let mut rest = content.chars().peekable();
    while let Some(mut character) = rest.next() {
        if character == '\\' {
            let escape = rest.next_if(|next| !next.is_digit(8));
            let mut number = |radix, most| {
                let digits = std::iter::from_fn(|| {
                    rest.next_if(|next| next.is_digit(radix))?.to_digit(radix)
                });
                digits.take(most).reduce(|value, digit| value.wrapping_mul(radix) | digit)
            };
            character = match escape {
                None | Some('x') => {
                    units.push(if escape.is_none() {
                        number(8, 3)
                    } else {
                        number(16, usize::MAX)
                    }?);
                    continue;
                }
                Some('u') => char::from_u32(number(16, 4)?)?,
                Some('U') => char::from_u32(number(16, 8)?)?,
                Some(other) => simple_escape(other),
            };
        }
        if narrow {
            units.extend(character.encode_utf8(&mut [0; 4]).bytes().map(u32::from));
        } else {
            units.push(character.into());
        }
    }
    Some(units)
}
