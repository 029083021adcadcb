//! Tests of typing and lowering. Those that run the IR are in `c::tests`.

mod constants;
mod contract;
mod errors;
mod generator;
mod limits;
mod meaning;

use std::process::Command;

pub(crate) use contract::check_contract;

use crate::c::compile::compile;
use crate::c::ir::{Body, Instruction, Module};
use crate::program::{COptions, DataModel};
use crate::syntax::Diagnostic;

const MODELS: [DataModel; 2] = [DataModel::Lp64, DataModel::Ilp32];

fn attempt(text: &str, data_model: DataModel) -> Result<Module, Diagnostic> {
    let options = COptions { data_model, ..COptions::default() };
    compile(text, &options, false).map(|compiled| compiled.0)
}

/// Of a valid program, and checked against the contract.
fn lowered(text: &str, model: DataModel) -> Module {
    let module = attempt(text, model).unwrap_or_else(|error| panic!("{error}"));
    check_contract(&module).unwrap_or_else(|broken| panic!("{broken}\n{text}"));
    module
}

fn body<'a>(module: &'a Module, name: &str) -> &'a Body {
    let function = module.functions.iter().find(|function| function.name == name);
    function.unwrap().body.as_ref().unwrap()
}

/// The first cause why a part of a function is not modelled.
fn unsupported<'a>(module: &'a Module, name: &str) -> Option<&'a str> {
    body(module, name).code.iter().find_map(|statement| match &statement.instruction {
        Instruction::Unsupported(cause) => Some(cause.as_str()),
        _ => None,
    })
}

/// The assembly that gcc makes of a text, or its errors.
fn gcc(text: &str, model: DataModel) -> Result<String, String> {
    let mut child = Command::new("gcc");
    child
        .args(["-w", "-S", "-xc", "-", "-o", "-"])
        .args((model == DataModel::Ilp32).then_some("-m32"));
    let (reader, mut writer) = std::io::pipe().unwrap();
    let output = std::thread::scope(|scope| {
        scope.spawn(move || std::io::Write::write_all(&mut writer, text.as_bytes()));
        child.stdin(reader).output().expect("gcc should be installed")
    });
    let text = |bytes| String::from_utf8(bytes).unwrap();
    if output.status.success() { Ok(text(output.stdout)) } else { Err(text(output.stderr)) }
}

fn valid_units() -> impl Iterator<Item = &'static str> {
    include_str!("valid.c").split("\n\n")
}

#[test]
fn valid_c_lowers_and_keeps_the_contract() {
    for text in valid_units() {
        MODELS.into_iter().for_each(|model| _ = lowered(text, model));
    }
}

#[test]
#[ignore = "needs gcc"]
fn gcc_accepts_the_valid_units() {
    for text in valid_units() {
        gcc(text, DataModel::Lp64).unwrap_or_else(|errors| panic!("{errors}\n{text}"));
    }
}
