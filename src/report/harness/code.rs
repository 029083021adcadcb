//! The text of a harness. Its own names all start with `synth_`, and it includes no header, so that
//! it can follow the program in one translation unit.

use std::collections::BTreeSet;

use itertools::Itertools;

use super::command::RENAMED_MAIN;
use super::script::Script;
use super::shadow;
use super::trace::{Ending, Input, Trace};
use crate::arith::Rational;
use crate::program::{ARGUMENT_BYTES, Holder, Inputs, Role, Signature, Source};

const VALUES_IN_A_LINE: usize = 12;
const RENAMED: [&str; 2] = ["scanf", "fscanf"];
const POINTER: &str = "void *";

const SETTER: &str = "
static void synth_set(void *synth_object, unsigned long long synth_bit, int synth_bits,
                      unsigned long long synth_value) {
  for (; synth_bits > 0; synth_bits--, synth_bit++, synth_value >>= 1) {
    unsigned char *synth_byte = (unsigned char *)synth_object + synth_bit / 8;
    *synth_byte = (*synth_byte & ~(1 << synth_bit % 8)) | (synth_value & 1) << synth_bit % 8;
  }
}
";

/// Stores the results of `synth_scanned`. The run's formats convert nothing but integers.
const SCANF: &str = r#"
int synth_scanf(const char *synth_format, ...) __asm__("scanf");
int synth_scanf(const char *synth_format, ...) {
  __builtin_va_list synth_list;
  __builtin_va_start(synth_list, synth_format);
  int synth_count = 0;
  for (const char *synth_at = synth_format; *synth_at; synth_at++) {
    if (*synth_at != '%') continue;
    int synth_twice = synth_at[1] == synth_at[2], synth_size = sizeof(int);
    if (synth_at[1] == 'h') synth_size = synth_twice ? 1 : 2;
    if (synth_at[1] == 'l' || synth_at[1] == 'z') synth_size = synth_twice ? 8 : sizeof(long);
    long long synth_value = synth_scanned();
    __builtin_memcpy(__builtin_va_arg(synth_list, void *), &synth_value, synth_size);
    synth_count++;
  }
  __builtin_va_end(synth_list);
  return synth_count;
}
__asm__(".globl __isoc99_scanf, __isoc23_scanf\n__isoc99_scanf = scanf\n__isoc23_scanf = scanf");
"#;

/// The first comment.
pub(super) fn preface(aim: &str, command: &str, gaps: &[String]) -> String {
    // The shell takes `*''/` for what would end the comment.
    let mut text = format!(
        "/* With these inputs the program {aim}. Compile and run it with\n\n     {}\n",
        command.replace("*/", "*''/")
    );
    if !gaps.is_empty() {
        text += "\n   The program may leave the run:\n";
    }
    for gap in gaps {
        text += &format!("   - {}.\n", gap.replace(char::is_control, " ").replace("*/", "* /"));
    }
    text + " */\n"
}

/// A value that fits no type is a gap already, and becomes 0.
fn literal(value: &Rational) -> String {
    let digits = value.to_string();
    match (value.to_i64(), digits.parse::<u64>()) {
        (Some(i64::MIN), _) => format!("({} - 1)", i64::MIN + 1),
        (Some(_), _) => digits,
        (None, Ok(_)) => digits + "u",
        (None, Err(_)) => "0".to_owned(),
    }
}

/// Binds a name of ours to one that the linker knows, whatever type the program gives that.
fn alias(name: &str) -> String {
    format!("__asm__(\"{}\")", name.replace(['"', '\\', '\n'], "_"))
}

struct Writer<'a> {
    inputs: &'a Inputs,
    trace: &'a Trace,
    /// A value that the run needs in a variable without an initializer.
    litter: Option<&'a Input>,
    joined: bool,
}

pub(super) fn body(
    inputs: &Inputs,
    script: &Script,
    trace: &Trace,
    decisive: &BTreeSet<usize>,
    joined: bool,
) -> String {
    let litter = trace.inputs.iter().find(|input| {
        decisive.contains(&input.source)
            && matches!(inputs.sources[input.source], Source::Uncontrolled(_))
    });
    let writer = Writer { inputs, trace, litter, joined };
    let mut text = String::new();
    if trace.ending == Ending::Open {
        text += &shadow::definition(script, inputs);
    }
    let called = inputs.sources.iter().enumerate().filter_map(|(number, source)| match source {
        Source::Call(function) => Some((function, writer.supply(number, function))),
        _ => None,
    });
    let others = inputs.undefined.iter().map(|(function, role)| (function, stub(function, *role)));
    let functions = called.chain(others).unique_by(|entry| &entry.0.name);
    text.extend(functions.enumerate().map(|(at, (own, body))| writer.function(at, own, &body)));
    for (number, (name, size)) in inputs.undefined_objects.iter().enumerate() {
        let size = if *size == 0 { ARGUMENT_BYTES } else { *size };
        text += &format!("\n_Alignas(64) char synth_object_{number}[{size}] {};\n", alias(name));
    }
    text + &writer.start()
}

/// Defines `synth_litter`, which leaves the value all over the stack.
fn litter(input: &Input) -> String {
    let ty = match input.range[1] {
        ..0x100 => "char",
        0x100..0x1_0000 => "short",
        0x1_0000..0x1_0000_0000 => "int",
        _ => "long long",
    };
    format!(
        "
/* A local without an initializer is likely to hold what was on the stack before. */
static void synth_litter(void) {{
  volatile {ty} synth_stack[16384];
  for (int synth_i = 0; synth_i < 16384; synth_i++) synth_stack[synth_i] = {};
}}
",
        literal(&input.value)
    )
}

/// The statements of a function that gives no input.
fn stub(function: &Signature, role: Role) -> String {
    let effect = match role {
        Role::Assume => "  if (!synth_0) __builtin_exit(0);\n",
        Role::Assert => "  if (!synth_0) __builtin_abort();\n",
        Role::Fail => "  __builtin_abort();\n",
        Role::Open => {
            return format!(
                "  extern void *synth_stream {};\n  return synth_stream;\n",
                alias("stdin")
            );
        }
        Role::Plain => "",
    };
    format!("{effect}{}", if function.result == "void" { "" } else { "  return 0;\n" })
}

impl Writer<'_> {
    fn function(&self, number: usize, function: &Signature, statements: &str) -> String {
        let Signature { name, result, parameters } = function;
        if *function == Signature::of_scanned_numbers() {
            return format!("\nstatic {result} synth_scanned(void) {{\n{statements}}}\n{SCANF}");
        }
        let parameter = match parameters.first() {
            _ if !statements.contains("synth_0") => "void".to_owned(),
            ty => format!("{} synth_0", ty.map_or("int", String::as_str)),
        };
        if !self.joined {
            let mut text = format!("\n{result} {name}({parameter}) {{\n{statements}}}\n");
            // glibc's headers rename these.
            for prefix in ["__isoc99_", "__isoc23_"].iter().filter(|_| RENAMED.contains(&&**name)) {
                text += &format!("{result} {prefix}{name}(void) {{ return {name}(); }}\n");
            }
            return text;
        }
        let head = format!("{result} synth_function_{number}({parameter})");
        format!("\n{head} {};\n{head} {{\n{statements}}}\n", alias(name))
    }

    /// The statements of a function whose results are inputs.
    fn supply(&self, source: usize, function: &Signature) -> String {
        if self.trace.ending == Ending::Open {
            return format!("  return synth_input({source});\n");
        }
        let (once, period) = self.trace.values(source);
        let values = once.iter().chain(&period).map(|value| literal(value)).collect_vec();
        if values.iter().all_equal() {
            return format!("  return {};\n", values.first().map_or("0", String::as_str));
        }
        let rows = values.chunks(VALUES_IN_A_LINE).map(|row| row.join(", ")).join(",\n      ");
        let end = match period.is_empty() {
            true => "return 0".to_owned(),
            false => format!("synth_next = {}", once.len()),
        };
        format!(
            "  static const {} synth_values[] = {{{rows}}};
  static int synth_next;
  if (synth_next == {}) {end};
  return synth_values[synth_next++];\n",
            function.result,
            values.len()
        )
    }

    /// Sets memory, and calls the entry with its arguments, before `main` would run.
    fn start(&self) -> String {
        let (mut declarations, mut statements) = (Vec::new(), Vec::new());
        for input in &self.trace.inputs {
            let Source::Memory { holder, first_bit, bits, .. } = &self.inputs.sources[input.source]
            else {
                continue;
            };
            let object = match holder {
                Holder::Argument(number) => format!("synth_argument_{number}"),
                Holder::Global { name, external: false } => format!("(void *)&{name}"),
                Holder::Global { name, .. } => {
                    let own = format!("synth_global_{}", input.source);
                    declarations.push(format!("extern char {own}[] {};\n", alias(name)));
                    own
                }
                Holder::Local(_) => continue,
            };
            let value = literal(&input.value);
            statements.push(format!("synth_set({object}, {first_bit}, {bits}, {value});"));
        }
        let setter = if statements.is_empty() { "" } else { SETTER };
        statements.extend(self.call(&mut declarations));
        if statements.is_empty() {
            return String::new();
        }
        format!(
            "{setter}\n{}\n__attribute__((constructor)) static void synth_start(void) {{\n  {}\n}}\n",
            declarations.concat(),
            statements.join("\n  ")
        )
    }

    fn argument(&self, number: usize) -> Option<&Rational> {
        let is_own = |source: usize| self.inputs.sources[source] == Source::Argument(number);
        self.trace.inputs.iter().find(|input| is_own(input.source)).map(|input| &input.value)
    }

    /// The statements that call the entry, unless it is `main` and needs nothing.
    fn call(&self, declarations: &mut Vec<String>) -> Vec<String> {
        let entry = &self.inputs.entry;
        let Signature { name, result, parameters } = &entry.signature;
        if entry.is_main && self.litter.is_none() && self.argument(0).is_none_or(Rational::is_one) {
            return Vec::new();
        }
        let (mut statements, mut arguments) = (Vec::new(), Vec::new());
        for (number, ty) in parameters.iter().enumerate() {
            let own = format!("synth_argument_{number}");
            if ty != POINTER {
                arguments.push(self.argument(number).map_or_else(|| "1".to_owned(), literal));
                continue;
            } else if entry.is_main && number == 1 {
                let count = &arguments[0];
                statements
                    .push(format!("char **{own} = __builtin_calloc({count} + 1u, sizeof *{own});"));
                statements.push(format!(
                    "for (int synth_i = 0; synth_i < {count}; synth_i++) {own}[synth_i] = __builtin_calloc(1, 1);"
                ));
            } else {
                declarations.push(format!("static _Alignas(64) char {own}[{ARGUMENT_BYTES}];\n"));
            }
            arguments.push(own);
        }
        let types = if parameters.is_empty() { "void".to_owned() } else { parameters.join(", ") };
        let callee = if self.joined {
            let name = if name == "main" { RENAMED_MAIN } else { name };
            format!("(({result} (*)({types})){name})")
        } else {
            declarations.push(format!("{result} synth_entry({types}) {};\n", alias(name)));
            "synth_entry".to_owned()
        };
        if !entry.is_main {
            declarations
                .push("#undef main\n__attribute__((weak)) int main(void) { return 0; }\n".into());
        }
        if let Some(input) = self.litter {
            declarations.push(litter(input));
            statements.push("synth_litter();".to_owned());
            // The entry's frame must start below that function's own variables.
            statements.push("void *volatile synth_margin = __builtin_alloca(256);".to_owned());
        }
        statements.push(format!("{callee}({});", arguments.join(", ")));
        statements.push("__builtin_exit(0);".to_owned());
        statements
    }
}
