//! Random C programs, for comparing one stage with another.
//!
//! A program always ends, reads nothing indeterminate, and depends neither on the order of operands
//! nor on where objects lie. It makes no invalid access unless its style says so, but now and then
//! it overflows or divides by zero. It takes inputs from `__VERIFIER_nondet_*`, and hands values to `observe(long long)`,
//! which has no body and may be defined as a macro.

mod aliases;
mod effect;
mod expression;
mod file;
mod generator;
mod idiom;
mod list;
mod memory;
mod place;
mod statement;
mod types;

use generator::Generator;
pub(crate) use generator::Style;

/// What each program starts with. If `ELSEWHERE` is defined, its functions have no bodies.
pub(crate) const PRELUDE: &str = "\
#include <alloca.h>
#include <limits.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#ifndef observe
void observe(long long);
#endif
#define COUNT(array) (sizeof (array) / sizeof *(array))
#define LESSER(a, b) ((a) < (b) ? (a) : (b))
#define GREATER(a, b) ({ __auto_type a_ = +(a); __typeof__(+(b)) b_ = (b); a_ > b_ ? a_ : b_; })
#define GUARDED(a, operator, b) ((b) > 0 ? (a) operator (b) : (a))
#define SIGN(x) (((x) > 0) - ((x) < 0))
#define RANK(x) _Generic(+(x), int: 1, unsigned: 2, long: 3, unsigned long: 4, long long: 5, default: 6)
#define SUFFIXED(number, suffix) number ## suffix
#define QUOTED(...) #__VA_ARGS__
void *same(void *), keep(void *), poke(void *, int), poke_kept(int), put(void *, void *);
#ifndef ELSEWHERE
static char *kept;
void *same(void *pointer) { return pointer; }
void keep(void *pointer) { kept = pointer; }
void poke(void *pointer, int byte) { *(char *)pointer = byte; }
void poke_kept(int byte) { *kept = byte; }
void put(void *place, void *pointer) { *(void **)place = pointer; }
#endif
_Bool __VERIFIER_nondet_bool(void);
char __VERIFIER_nondet_char(void);
unsigned char __VERIFIER_nondet_uchar(void);
short __VERIFIER_nondet_short(void);
unsigned short __VERIFIER_nondet_ushort(void);
int __VERIFIER_nondet_int(void);
unsigned __VERIFIER_nondet_uint(void);
long __VERIFIER_nondet_long(void);
unsigned long __VERIFIER_nondet_ulong(void);
long long __VERIFIER_nondet_longlong(void);
unsigned long long __VERIFIER_nondet_ulonglong(void);
";

/// Enough that few runs use one twice.
const INPUTS: usize = 32;

#[derive(Clone, Debug)]
pub(crate) struct RandomProgram {
    /// What follows the prelude. Each name at file scope but `main` ends with the seed, so that
    /// programs can share a file.
    pub body: String,
    /// To be used in a circle, each converted to the type that is asked for.
    pub inputs: Vec<i64>,
}

impl RandomProgram {
    pub fn new(seed: u64, style: Style) -> RandomProgram {
        let mut generator = Generator::new(seed, style);
        let body = generator.program();
        RandomProgram { body, inputs: (0..INPUTS).map(|_| generator.number()).collect() }
    }

    pub fn text(&self) -> String {
        format!("{PRELUDE}\n{}", self.body)
    }

    pub fn endless_inputs(&self) -> impl Iterator<Item = i128> {
        self.inputs.iter().cycle().map(|&input| input.into())
    }
}
