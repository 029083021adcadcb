//! Our own headers, which are part of the binary.

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Shelf {
    /// What a compiler brings along, whichever C library it is used with.
    Compiler,
    Library,
    /// What the system's library may lack.
    Fallback,
}

macro_rules! shelf {
    ($wanted:expr, $folder:literal: $($name:literal)*) => {
        match $wanted {
            $($name => Some(include_str!(concat!("../headers/", $folder, "/", $name))),)*
            _ => None,
        }
    };
}

pub(super) fn header(shelf: Shelf, name: &str) -> Option<&'static str> {
    match shelf {
        Shelf::Compiler => shelf!(name, "compiler":
            "float.h" "iso646.h" "limits.h" "stdalign.h" "stdarg.h" "stdatomic.h" "stdbool.h"
            "stddef.h" "stdnoreturn.h"),
        Shelf::Library => shelf!(name, "library":
            "alloca.h" "assert.h" "complex.h" "ctype.h" "errno.h" "fenv.h" "inttypes.h" "limits.h"
            "locale.h" "math.h" "setjmp.h" "signal.h" "stdint.h" "stdio.h" "stdlib.h" "string.h"
            "strings.h" "tgmath.h" "threads.h" "time.h" "uchar.h" "wchar.h" "wctype.h"
            "synth/features.h" "synth/types.h"),
        // It lists the functions that always fail, and comes only with the 32-bit library.
        Shelf::Fallback => (name == "gnu/stubs-32.h").then_some(""),
    }
}
