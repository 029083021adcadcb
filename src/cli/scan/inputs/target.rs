//! The machine that a command compiles for. Only Linux on x86 is modelled.

use synth::DataModel;

/// How the names of processors start, where pointers have 64 bits.
const WIDE: [&str; 11] = [
    "x86_64",
    "amd64",
    "aarch64",
    "arm64",
    "riscv64",
    "powerpc64",
    "ppc64",
    "mips64",
    "s390x",
    "sparc64",
    "loongarch64",
];
/// The same for 32 bits or fewer.
const NARROW: [&str; 20] = [
    "i386", "i486", "i586", "i686", "arm", "thumb", "riscv", "mips", "powerpc", "ppc", "sparc",
    "xtensa", "wasm32", "m68k", "avr", "msp430", "emcc", "sdcc", "xc", "iccarm",
];
/// Compilers for other machines, whose names have no triple.
const FOREIGN: [&str; 10] =
    ["cl", "clang-cl", "emcc", "sdcc", "armcc", "armclang", "iccarm", "xc8", "xc16", "xc32"];

fn starts_with_any(name: &str, starts: &[&str]) -> bool {
    starts.iter().any(|start| name.starts_with(start))
}

/// Whether the name of a compiler says what it compiles for, as `arm-none-eabi-gcc` does.
pub fn is_named_by(compiler: &str) -> bool {
    let is_version = |part: &&str| part.starts_with(|first: char| first.is_ascii_digit());
    let parts = compiler.split('-').filter(|part| !is_version(part)).count();
    FOREIGN.contains(&compiler)
        || parts > 2
        || parts == 2 && (starts_with_any(compiler, &WIDE) || starts_with_any(compiler, &NARROW))
}

/// The nearest data model for a triple, or for a compiler's name.
pub fn data_model(target: &str) -> DataModel {
    let is_narrow = !starts_with_any(target, &WIDE) && starts_with_any(target, &NARROW);
    if is_narrow { DataModel::Ilp32 } else { DataModel::Lp64 }
}

pub fn is_modelled(target: &str) -> bool {
    starts_with_any(target, &["x86_64", "i386", "i486", "i586", "i686"])
        && target.contains("linux")
        && !target.contains("x32")
}
