//! The prototypes that gcc knows without a declaration, and the calls that it can fold.

use super::Checker;
use crate::c::lower::typed::{Constant, Content, Form, Known, NodeId};
use crate::c::types::{Floating, Kind, Rank, Signature, Type};

/// A prototype is a letter for the result and one for each parameter, as [`Checker::lettered`]
/// reads them, and `.` for more arguments. These names also exist with `__builtin_` before them.
const LIBRARY: &[(&str, &str)] = &[
    ("v", "abort"),
    ("vi", "exit _exit _Exit"),
    ("pz", "malloc alloca"),
    ("pzz", "calloc aligned_alloc"),
    ("ppz", "realloc"),
    ("vp", "free"),
    ("ipzz", "posix_memalign"),
    ("ppPz", "memcpy memmove mempcpy"),
    ("ppiz", "memset"),
    ("pPiz", "memchr"),
    ("iPPz", "memcmp bcmp"),
    ("vpz", "bzero"),
    ("vPpz", "bcopy"),
    ("zS", "strlen"),
    ("zSz", "strnlen"),
    ("zSS", "strspn strcspn"),
    ("ssS", "strcpy strcat stpcpy"),
    ("ssSz", "strncpy strncat stpncpy"),
    ("iSS", "strcmp strcasecmp"),
    ("iSSz", "strncmp strncasecmp"),
    ("sS", "strdup"),
    ("sSz", "strndup"),
    ("sSi", "strchr strrchr index rindex"),
    ("sSS", "strstr strpbrk"),
    ("iS.", "printf scanf"),
    ("ipS.", "fprintf fscanf sprintf sscanf"),
    ("iszS.", "snprintf"),
    ("iSp", "vprintf vscanf fputs"),
    ("ipSp", "vfprintf vfscanf vsprintf vsscanf"),
    ("iszSp", "vsnprintf"),
    ("iS", "puts"),
    ("iip", "fputc putc"),
    ("zPzzp", "fwrite"),
    ("ii", "abs ffs putchar tolower toupper toascii isascii isalnum isalpha isblank iscntrl"),
    ("ii", "isdigit isgraph islower isprint ispunct isspace isupper isxdigit"),
    ("ll", "labs"),
    ("qq", "llabs imaxabs"),
    ("il", "ffsl"),
    ("iq", "ffsll"),
];

/// These exist only with `__builtin_` before them.
const BUILTINS: &[(&str, &str)] = &[
    ("v", "trap unreachable"),
    ("iu", "clz ctz popcount parity"),
    ("iL", "clzl ctzl popcountl parityl"),
    ("iQ", "clzll ctzll popcountll parityll"),
    ("ii", "clrsb"),
    ("il", "clrsbl"),
    ("iq", "clrsbll"),
    ("HH", "bswap16"),
    ("uu", "bswap32"),
    ("QQ", "bswap64"),
    ("pzz", "alloca_with_align"),
    ("pu", "return_address frame_address"),
    ("pp", "extract_return_addr"),
    ("ip", "setjmp"),
    ("vpi", "longjmp"),
    ("ppPzz", "__memcpy_chk __memmove_chk __mempcpy_chk"),
    ("ppizz", "__memset_chk"),
    ("ssSz", "__strcpy_chk __strcat_chk __stpcpy_chk"),
    ("ssSzz", "__strncpy_chk __strncat_chk __stpncpy_chk"),
    ("isizS.", "__sprintf_chk"),
    ("iszizS.", "__snprintf_chk"),
    ("isizSp", "__vsprintf_chk"),
    ("iszizSp", "__vsnprintf_chk"),
];

/// Here `r` is `double`, or the type that a suffix of the name gives, and `x` its complex type.
const MATHEMATICS: &[(&str, &str)] = &[
    (
        "rr",
        "acos acosh asin asinh atan atanh cbrt ceil cos cosh erf erfc exp exp2 exp10 expm1 fabs",
    ),
    ("rr", "floor lgamma log log10 log1p log2 logb nearbyint rint round sin sinh sqrt tan tanh"),
    ("rr", "tgamma trunc"),
    ("rrr", "atan2 copysign fdim fmax fmin fmod hypot nextafter pow remainder"),
    ("rrrr", "fma"),
    ("rri", "ldexp scalbn"),
    ("rrp", "frexp modf"),
    ("ir", "ilogb"),
    ("lr", "lrint lround"),
    ("qr", "llrint llround"),
    ("rS", "nan"),
    ("rx", "cabs carg cimag creal"),
    ("xx", "conj cexp clog csqrt csin ccos ctan cproj"),
    ("xxx", "cpow"),
];
const BUILTIN_MATHEMATICS: &[(&str, &str)] =
    &[("r", "huge_val inf"), ("rS", "nans"), ("rri", "powi")];

const SUFFIXES: [(&str, Floating); 8] = [
    ("", Floating::Double),
    ("f", Floating::Float),
    ("l", Floating::LongDouble),
    ("f32", Floating::Float32),
    ("f64", Floating::Float64),
    ("f128", Floating::Float128),
    ("f32x", Floating::Float32x),
    ("f64x", Floating::Float64x),
];

/// The results of `__VERIFIER_nondet_TYPE`.
const CHOICES: &[(&str, &str)] = &[
    ("b", "bool _Bool"),
    ("c", "char"),
    ("C", "uchar unsigned_char u8"),
    ("h", "short"),
    ("H", "ushort unsigned_short u16"),
    ("i", "int"),
    ("u", "uint unsigned unsigned_int u32"),
    ("l", "long"),
    ("L", "ulong unsigned_long"),
    ("q", "longlong loff_t"),
    ("Q", "ulonglong u64 sector_t"),
    ("z", "size_t"),
    ("p", "pointer"),
    ("s", "pchar charp"),
    ("f", "float"),
    ("r", "double"),
    ("w", "int128 uint128"),
];

/// gcc computes these from constant arguments.
const FOLDED: &str = "strlen strnlen strcmp strncmp strcasecmp strncasecmp memcmp bcmp memchr \
    strchr strrchr index rindex strstr strpbrk strspn strcspn isdigit isascii toascii";

/// Of a builtin that is not listed here. No value of this type is modelled.
const ANY_RESULT: Type = Type::integer(Rank::Int128, true);

fn find(table: &[(&'static str, &str)], name: &str) -> Option<&'static str> {
    let row = table.iter().find(|(_, names)| names.split(' ').any(|known| known == name))?;
    Some(row.0)
}

fn find_mathematical(name: &str, builtin: bool) -> Option<(&'static str, Floating)> {
    SUFFIXES.iter().find_map(|&(suffix, format)| {
        let stem = name.strip_suffix(suffix)?;
        Some((
            find(MATHEMATICS, stem).or(find(BUILTIN_MATHEMATICS, stem).filter(|_| builtin))?,
            format,
        ))
    })
}

impl Checker<'_> {
    /// The competitions' conventions yield to a file that defines the function itself.
    pub(super) fn known_signature(&mut self, name: &str, defined: bool) -> Option<Signature> {
        let builtin = name.strip_prefix("__builtin_");
        let (letters, real) = match (name, builtin) {
            ("assert" | "assume" | "__VERIFIER_assert" | "__VERIFIER_assume", _) if !defined => {
                ("ib", None)
            }
            _ if let Some(kind) = name.strip_prefix("__VERIFIER_nondet_") => {
                (find(CHOICES, kind).filter(|_| !defined)?, None)
            }
            _ if let Some(letters) = find(LIBRARY, builtin.unwrap_or(name)) => (letters, None),
            (_, Some(name)) if let Some(letters) = find(BUILTINS, name) => (letters, None),
            _ if let Some((letters, real)) =
                find_mathematical(builtin.unwrap_or(name), builtin.is_some()) =>
            {
                (letters, Some(real))
            }

            (_, Some(_)) => {
                return Some(Signature { result: ANY_RESULT, parameters: None, variadic: false });
            }
            _ => return None,
        };
        let real = real.unwrap_or(Floating::Double);
        let mut types =
            letters.trim_end_matches('.').chars().map(|letter| self.lettered(letter, real));
        Some(Signature {
            result: types.next()?,
            parameters: Some(types.collect()),
            variadic: letters.ends_with('.'),
        })
    }

    /// A call whose result may be of any arithmetic type, or a vector.
    pub(super) fn is_unknown_builtin(&self, node: NodeId) -> bool {
        let Form::Call(callee, _) = self.unit[node].form else { return false };
        let implicit = self
            .unit
            .named_function(callee)
            .is_some_and(|function| self.unit[function].traits.implicit);
        implicit && self.ty(node) == ANY_RESULT
    }

    /// A capital is unsigned, or points to `const`.
    fn lettered(&mut self, letter: char, real: Floating) -> Type {
        let (types, signed) = (&mut self.unit.types, letter.is_lowercase());
        match letter {
            'b' => Type::BOOL,
            'c' => Type::CHAR,
            'C' => Type::integer(Rank::Char, false),
            'h' | 'H' => Type::integer(Rank::Short, signed),
            'i' => Type::INT,
            'u' => Type::UNSIGNED,
            'l' | 'L' => Type::integer(Rank::Long, signed),
            'q' | 'Q' => Type::integer(Rank::LongLong, signed),
            'w' => Type::integer(Rank::Int128, true),
            'z' => types.size_t(),
            'p' => types.pointer(Type::VOID),
            'P' => types.pointer(Type::VOID.constant()),
            's' => types.pointer(Type::CHAR),
            'S' => types.pointer(Type::CHAR.constant()),
            'f' => types.make(Kind::Floating(Floating::Float)),
            'r' => types.make(Kind::Floating(real)),
            'x' => {
                let part = types.make(Kind::Floating(real));
                types.make(Kind::Complex(part))
            }
            _ => Type::VOID,
        }
    }

    /// Gives a call with constant arguments the value that gcc takes where C needs a constant.
    pub(super) fn fold_library_call(&mut self, name: &str, call: NodeId) {
        let Form::Call(_, arguments) = &self.unit[call].form else { return };
        let values = arguments.iter().map(|&argument| Some(self.unit.known(argument)?.value));
        let Some(values) = values.collect::<Option<Vec<Constant>>>() else { return };
        let (builtin, range) =
            (name.strip_prefix("__builtin_"), self.types().integer(self.ty(call)));
        let name = builtin.unwrap_or(name);
        let value = match values[..] {
            [Constant::Integer(value)] if builtin.is_some() || find(LIBRARY, name).is_some() => {
                let operand = self.types().integer(self.ty(arguments[0]));
                operand.and_then(|operand| bit_function(name, value, operand.bits.into()))
            }
            [Constant::Address(entity, 0)] if name == "strlen" => {
                let unit = self.types().element(self.unit[entity].ty);
                match &self.unit[entity].content {
                    Content::Text(units)
                        if unit.and_then(|u| self.types().size(u.0)) == Some(1) =>
                    {
                        units.iter().position(|&unit| unit == 0).map(|length| length as i128)
                    }
                    _ => None,
                }
            }
            _ => None,
        };
        let foldable = || {
            FOLDED.split(' ').any(|folded| folded == name)
                || find_mathematical(name, builtin.is_some()).is_some()
        };
        match range.zip(value) {
            Some((range, value)) => {
                self.know(call, Known { value: Constant::Integer(range.wrap(value)), exact: false })
            }
            None if foldable() => self.know(call, Known { value: Constant::Unknown, exact: false }),
            None => {}
        }
    }
}

fn bit_function(name: &str, value: i128, width: u32) -> Option<i128> {
    let bits = value as u64 & u64::MAX >> (64 - width);
    let count = match name.trim_end_matches('l') {
        "abs" | "labs" | "llabs" | "imaxabs" => return Some(value.abs()),
        "bswap16" | "bswap32" | "bswap64" => {
            return Some((bits.swap_bytes() >> (64 - width)).into());
        }
        "clz" => bits.leading_zeros() - (64 - width),
        "ctz" => bits.trailing_zeros().min(width),
        "clrsb" => (value.max(!value) as u64).leading_zeros().checked_sub(65 - width)?,
        "ffs" if bits == 0 => 0,
        "ffs" => bits.trailing_zeros() + 1,
        "popcount" => bits.count_ones(),
        "parity" => bits.count_ones() % 2,
        _ => return None,
    };
    Some(count.into())
}
