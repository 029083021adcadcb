//! The flags that say how C is read.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::{ArgMatches, Args, Command, FromArgMatches};
use synth::COptions;

use super::names::{DataModelName, SignedOverflowName, typed};

#[derive(Args, Clone, Default)]
#[command(next_help_heading = "Options for C")]
struct Typed {
    /// Look for headers in this folder
    #[arg(short = 'I', value_name = "DIR")]
    include: Vec<PathBuf>,
    /// Define a macro
    #[arg(short = 'D', value_name = "NAME[=VALUE]")]
    define: Vec<String>,
    /// Remove a macro that is built in, or was defined before
    #[arg(short = 'U', value_name = "NAME")]
    undefine: Vec<String>,
    /// The sizes of types, as gcc has them on x86 [default: LP64]
    #[arg(long, value_name = "MODEL", ignore_case = true)]
    data_model: Option<DataModelName>,
    /// What signed arithmetic does when its result does not fit [default: unbounded]
    #[arg(long, value_name = "MODE")]
    signed_overflow: Option<SignedOverflowName>,
    /// Start here, with any arguments, globals and memory [default: `main`, or the one function that nothing calls]
    #[arg(long, value_name = "NAME")]
    function: Option<String>,
    /// Ignore these options for a program that is not in C, as a batch does
    #[arg(long, hide = true)]
    only_for_c: bool,
}

#[derive(Clone, Copy)]
enum Macro {
    Define,
    Undefine,
}

/// Clap keeps the values of each flag apart, but the order of `-D` and `-U` matters.
#[derive(Clone, Default)]
pub struct CFlags {
    typed: Typed,
    macros: Vec<(Macro, String)>,
}

impl FromArgMatches for CFlags {
    fn from_arg_matches(matches: &ArgMatches) -> Result<CFlags, clap::Error> {
        let (typed, mut macros) = (Typed::from_arg_matches(matches)?, Vec::new());
        for (id, kind, values) in [
            ("define", Macro::Define, &typed.define),
            ("undefine", Macro::Undefine, &typed.undefine),
        ] {
            let positions = matches.indices_of(id).into_iter().flatten();
            macros.extend(positions.zip(values).map(|(at, value)| (at, (kind, value.clone()))));
        }
        macros.sort_by_key(|entry| entry.0);
        Ok(CFlags { typed, macros: macros.into_iter().map(|entry| entry.1).collect() })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        CFlags::from_arg_matches(matches).map(|flags| *self = flags)
    }
}

impl Args for CFlags {
    fn augment_args(command: Command) -> Command {
        Typed::augment_args(command).next_help_heading(None)
    }

    fn augment_args_for_update(command: Command) -> Command {
        CFlags::augment_args(command)
    }
}

impl CFlags {
    pub fn options(&self) -> COptions {
        self.typed.function.iter().fold(self.after(COptions::new()), COptions::function)
    }

    pub fn function(&self) -> Option<&str> {
        self.typed.function.as_deref()
    }

    pub fn names_folders(&self) -> bool {
        !self.typed.include.is_empty()
    }

    /// These flags, but for `--function`, as if they followed those of the options.
    pub fn after(&self, options: COptions) -> COptions {
        let Typed { include, data_model, signed_overflow, .. } = &self.typed;
        let options = data_model.map(Into::into).into_iter().fold(options, COptions::data_model);
        let options =
            signed_overflow.map(Into::into).into_iter().fold(options, COptions::signed_overflow);
        let options = include.iter().fold(options, COptions::include);
        self.macros.iter().fold(options, |options, (kind, text)| match kind {
            Macro::Define => options.define(text),
            Macro::Undefine => options.undefine(text),
        })
    }

    /// Each flag that was given, with its value.
    pub fn given(&self) -> Vec<(&'static str, OsString)> {
        let Typed { include, data_model, signed_overflow, function, .. } = &self.typed;
        let macros = self.macros.iter().map(|(kind, text)| match kind {
            Macro::Define => ("-D", text.into()),
            Macro::Undefine => ("-U", text.into()),
        });
        (include.iter().map(|folder| ("-I", folder.into())))
            .chain(macros)
            .chain(data_model.map(|name| ("--data-model", typed(name).into())))
            .chain(signed_overflow.map(|name| ("--signed-overflow", typed(name).into())))
            .chain(function.iter().map(|name| ("--function", name.into())))
            .collect()
    }

    /// A flag that makes no sense unless the program is in C.
    pub fn demanding_c(&self) -> Option<&'static str> {
        self.given().first().map(|entry| entry.0).filter(|_| !self.typed.only_for_c)
    }

    /// The arguments that hand these flags on for a program of any format.
    pub fn for_any_program(&self) -> Vec<OsString> {
        let joined = |(flag, value): (&str, OsString)| {
            let mut argument = OsString::from(format!("{flag}="));
            argument.push(value);
            argument
        };
        self.given().into_iter().map(joined).chain(["--only-for-c".into()]).collect()
    }
}
