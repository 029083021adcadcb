//! The values and types of constants and string literals (C17 6.4.4 and 6.4.5).

use super::real::Real;
use super::typed::{Constant, Piece};
use crate::c::source::simple_escape;
use crate::c::types::{Floating, Kind, Rank, Type, Types};

/// An error is a message.
type Decoded<T> = Result<T, String>;

pub(super) fn number(text: &str, types: &mut Types) -> Decoded<(Constant, Type)> {
    let (radix, start) = match text.as_bytes() {
        [b'0', b'x' | b'X', ..] => (16, 2),
        [b'0', b'b' | b'B', ..] => (2, 2),
        [b'0', ..] => (8, 0),
        _ => (10, 0),
    };
    let end = skip_digits(text, start, radix.max(10));
    let exponent = if radix == 16 { ['p', 'P'] } else { ['e', 'E'] };
    let decoded = if text[end..].starts_with('.') || text[end..].starts_with(exponent) {
        floating(text, start, radix, exponent, types)
    } else {
        integer(&text[start..end], radix, &text[end..], types)
    };
    decoded.ok_or_else(|| format!("`{text}` is not a valid number"))
}

fn skip_digits(text: &str, start: usize, radix: u32) -> usize {
    text[start..].find(|c: char| !c.is_digit(radix)).map_or(text.len(), |length| start + length)
}

/// The suffix without the `i` or `j` of an imaginary constant, and whether it had one.
fn real_suffix(suffix: &str) -> (String, bool) {
    let real = suffix.replacen(['i', 'I', 'j', 'J'], "", 1);
    let imaginary = real.len() < suffix.len();
    (real, imaginary)
}

fn integer(digits: &str, radix: u32, suffix: &str, types: &mut Types) -> Option<(Constant, Type)> {
    let (suffix, imaginary) = real_suffix(suffix);
    let longs = suffix.strip_prefix(['u', 'U']).or(suffix.strip_suffix(['u', 'U']));
    let unsigned = longs.is_some();
    let ranks: &[Rank] = match longs.unwrap_or(&suffix) {
        _ if digits.is_empty() => return None,
        "" => &[Rank::Int, Rank::Long, Rank::LongLong],
        "l" | "L" => &[Rank::Long, Rank::LongLong],
        "ll" | "LL" => &[Rank::LongLong],
        _ => return None,
    };
    // Of a constant that is too large for every type, gcc keeps the low 64 bits.
    let value = i128::from(digits.chars().try_fold(0u64, |value, digit| {
        Some(value.wrapping_mul(radix.into()).wrapping_add(digit.to_digit(radix)?.into()))
    })?);
    let signs: &[bool] = match (unsigned, radix) {
        (true, _) => &[false],
        (false, 10) => &[true],
        (false, _) => &[true, false],
    };
    let widest = Type::integer(if types.is_lp64() { Rank::Int128 } else { Rank::LongLong }, true);
    let mut listed =
        ranks.iter().flat_map(|&rank| signs.iter().map(move |&s| Type::integer(rank, s)));
    let ty = listed.find(|&ty| types.holds(ty, value)).unwrap_or(widest);
    if imaginary {
        return Some((Constant::Unknown, types.make(Kind::Complex(ty))));
    }
    Some((Constant::Integer(types.integer(ty).map_or(value, |integer| integer.wrap(value))), ty))
}

fn floating(
    text: &str,
    start: usize,
    radix: u32,
    exponent: [char; 2],
    types: &mut Types,
) -> Option<(Constant, Type)> {
    let mut end = skip_digits(text, start, radix.max(10));
    if text[end..].starts_with('.') {
        end = skip_digits(text, end + 1, radix.max(10));
    }
    if radix == 2 || matches!(&text[start..end], "" | ".") {
        return None;
    }
    if text[end..].starts_with(exponent) {
        let first = end + 1 + usize::from(text[end + 1..].starts_with(['+', '-']));
        end = Some(skip_digits(text, first, 10)).filter(|&end| end > first)?;
    } else if radix == 16 {
        return None;
    }
    let (suffix, imaginary) = real_suffix(&text[end..]);
    let format = match suffix.to_ascii_lowercase().as_str() {
        "" | "d" => Floating::Double,
        "f" => Floating::Float,
        "l" | "w" => Floating::LongDouble,
        "f16" => Floating::Float16,
        "f32" => Floating::Float32,
        "f64" => Floating::Float64,
        "f128" | "q" => Floating::Float128,
        "f32x" => Floating::Float32x,
        "f64x" => Floating::Float64x,
        "df" => Floating::Decimal32,
        "dd" => Floating::Decimal64,
        "dl" => Floating::Decimal128,
        _ => return None,
    };
    let ty = types.make(Kind::Floating(format));
    if imaginary {
        return Some((Constant::Unknown, types.make(Kind::Complex(ty))));
    }
    Some((Real::parse(&text[..end], format).map_or(Constant::Unknown, Constant::Real), ty))
}

pub(super) fn character(text: &str, types: &Types) -> Decoded<(i128, Type)> {
    let (prefix, body) = split(text);
    let element = element_type(prefix, types);
    let mut units = Vec::new();
    decode(body, element, types, &mut units)?;
    match units[..] {
        [] => Err("the character constant is empty".into()),
        [.., last] if !prefix.is_empty() => Ok((unit_value(last, element, types), element)),
        [only] => Ok((unit_value(only, Type::CHAR, types), Type::INT)),
        _ => {
            let joined = units.iter().fold(0, |joined, unit| joined << 8 | unit);
            Ok((unit_value(joined, Type::INT, types), Type::INT))
        }
    }
}

/// Joins adjacent literals. Gives their code units with the final 0, and the type of one.
pub(super) fn string<'a>(
    pieces: impl Iterator<Item = &'a str> + Clone,
    types: &Types,
) -> Decoded<(Vec<u32>, Type)> {
    let mut prefixes = pieces.clone().map(|piece| split(piece).0).filter(|p| !p.is_empty());
    let prefix = prefixes.next().unwrap_or("");
    if prefixes.any(|other| other != prefix) {
        return Err("string literals with different prefixes cannot be joined".into());
    }
    let (mut units, element) = (Vec::new(), element_type(prefix, types));
    for piece in pieces {
        decode(split(piece).1, element, types, &mut units)?;
    }
    units.push(0);
    Ok((units, element))
}

/// A code unit as a value of an integer type.
pub(super) fn unit_value(unit: u32, ty: Type, types: &Types) -> i128 {
    types.integer(ty).map_or(unit.into(), |integer| integer.wrap(unit.into()))
}

/// Each piece takes far more room than a character, so after this many they share pieces.
pub(super) const LONG_STRING: usize = 4096;

/// The content of an array of characters.
pub(super) fn string_pieces(
    units: &[u32],
    element: Type,
    types: &Types,
) -> impl Iterator<Item = Piece<Constant>> {
    let bits = 8 * types.size(element).unwrap_or(1);
    let (start, rest) = units.split_at(units.len().min(LONG_STRING));
    let words = rest.chunks_exact(64 / bits as usize);
    let end = words.remainder().chunks(1);
    start.chunks(1).chain(words).chain(end).scan(0, move |offset, units| {
        let (ty, value) = match *units {
            [unit] => (element, unit_value(unit, element, types)),
            _ => {
                let append =
                    |word: i128, &unit: &u32| word << bits | i128::from(unit) & ((1 << bits) - 1);
                (Type::integer(Rank::LongLong, false), units.iter().rev().fold(0, append))
            }
        };
        let piece = Piece { offset: *offset, width: None, ty, value: Constant::Integer(value) };
        *offset += bits * units.len() as u64;
        Some(piece)
    })
}

/// The prefix, and what stands between the quotes.
fn split(text: &str) -> (&str, &str) {
    let quote = text.find(['"', '\'']).unwrap_or(0);
    (&text[..quote], text.get(quote + 1..text.len().saturating_sub(1)).unwrap_or(""))
}

fn element_type(prefix: &str, types: &Types) -> Type {
    match prefix {
        "L" => types.wchar_t(),
        "u" => Type::integer(Rank::Short, false),
        "U" => Type::UNSIGNED,
        _ => Type::CHAR,
    }
}

/// Appends the code units, in UTF-8, UTF-16 or UTF-32 by the size of the element.
fn decode(body: &str, element: Type, types: &Types, units: &mut Vec<u32>) -> Decoded<()> {
    let size = types.size(element).unwrap_or(1);
    let mut rest = body.chars().peekable();
    while let Some(first) = rest.next() {
        let escape = if first == '\\' { rest.peek().copied() } else { None };
        if escape.is_some_and(|escape| !escape.is_digit(8)) {
            rest.next();
        }
        // The value of the digits that follow, and their number.
        let mut digits = |radix: u32, most: usize| {
            let digits =
                std::iter::from_fn(|| rest.next_if(|c| c.is_digit(radix))?.to_digit(radix));
            digits
                .take(most)
                .fold((0u32, 0), |(v, n), digit| (v.wrapping_mul(radix) + digit, n + 1))
        };
        let character = match escape {
            None => first,
            Some(kind @ ('0'..='7' | 'x')) => {
                let (value, count) =
                    if kind == 'x' { digits(16, usize::MAX) } else { digits(8, 3) };
                if count == 0 {
                    return Err("`\\x` needs a hexadecimal digit".into());
                }
                units.push(value & (u32::MAX >> (32 - 8 * size)));
                continue;
            }
            Some(kind @ ('u' | 'U')) => {
                let length = if kind == 'u' { 4 } else { 8 };
                let (value, count) = digits(16, length);
                let character = char::from_u32(value).filter(|_| count == length);
                character.ok_or("the universal character name is not valid")?
            }
            Some(other) => simple_escape(other),
        };
        match size {
            1 => units.extend(character.encode_utf8(&mut [0; 4]).bytes().map(u32::from)),
            2 => units.extend(character.encode_utf16(&mut [0; 2]).iter().map(|&u| u32::from(u))),
            _ => units.push(character.into()),
        }
    }
    Ok(())
}
