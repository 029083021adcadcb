//! The macros that are defined before the first line.

use super::definition::{Builtin, Macro, Operator};
use super::lexeme::{Kind, quoted};
use super::state::Preprocessor;
use crate::c::source::Position;
use crate::program::{COptions, DataModel, MacroFlag, real_path};

/// `__FILE__` in the main file. Its real name would tie a certificate to that name.
const MAIN_FILE: &str = "main.c";

const BUILTINS: [(&str, Macro); 12] = [
    ("__LINE__", Macro::Builtin(Builtin::Line)),
    ("__FILE__", Macro::Builtin(Builtin::File)),
    ("__FILE_NAME__", Macro::Builtin(Builtin::FileName)),
    ("__COUNTER__", Macro::Builtin(Builtin::Counter)),
    ("__INCLUDE_LEVEL__", Macro::Builtin(Builtin::IncludeLevel)),
    ("_Pragma", Macro::Operator(Operator::Pragma)),
    ("__has_include", Macro::Operator(Operator::HasInclude)),
    ("__has_include_next", Macro::Operator(Operator::HasIncludeNext)),
    ("__has_attribute", Macro::Operator(Operator::HasAttribute)),
    ("__has_cpp_attribute", Macro::Operator(Operator::HasAttribute)),
    ("__has_c_attribute", Macro::Operator(Operator::HasCAttribute)),
    ("__has_builtin", Macro::Operator(Operator::HasBuiltin)),
];

/// The predefined macros as directives.
pub(super) fn predefined(model: DataModel) -> [&'static str; 2] {
    let of_model = match model {
        DataModel::Lp64 => include_str!("../headers/predefined/lp64.h"),
        DataModel::Ilp32 => include_str!("../headers/predefined/ilp32.h"),
    };
    [include_str!("../headers/predefined/common.h"), of_model]
}

/// `-D` and `-U` as directives.
pub(super) fn command_line(options: &COptions) -> impl Iterator<Item = String> {
    let first_line = |text: &str| text.lines().next().unwrap_or_default().to_owned();
    options.macros.iter().map(move |flag| match flag {
        MacroFlag::Define(text) => match first_line(text).split_once('=') {
            Some((name, value)) => format!("#define {name} {value}"),
            None => format!("#define {} 1", first_line(text)),
        },
        MacroFlag::Undefine(name) => format!("#undef {}", first_line(name)),
    })
}

/// `-imacros` or `-include` as directives.
pub(super) fn forced(options: &COptions, only_macros: bool) -> impl Iterator<Item = String> {
    options.forced.iter().filter(move |own| own.only_macros == only_macros).map(|own| {
        let header = if own.searched { own.header.clone() } else { real_path(&own.header) };
        format!("#include \"{}\"", header.display())
    })
}

impl Preprocessor {
    pub fn define_builtins(&mut self) {
        for (name, builtin) in BUILTINS {
            self.macros.set(self.symbols.intern(name), Some(builtin));
        }
    }

    pub fn builtin_value(&mut self, builtin: Builtin, position: Position) -> (Kind, String) {
        let file = || {
            self.sources
                .label(position)
                .name
                .as_deref()
                .or(self.main_name.as_deref())
                .unwrap_or(MAIN_FILE)
        };
        let number = match builtin {
            Builtin::File => return (Kind::String, quoted(file())),
            Builtin::FileName => {
                return (Kind::String, quoted(file().rsplit('/').next().unwrap_or_default()));
            }
            Builtin::Line => self.sources.place(position).line as usize,
            Builtin::IncludeLevel => self.includers.len(),
            Builtin::Counter => {
                self.counter += 1;
                self.counter - 1
            }
        };
        (Kind::Number, number.to_string())
    }
}
