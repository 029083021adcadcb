//! What holds for a whole file: where its runs start, and what outside code can reach.

use itertools::Itertools;

use super::flat::Reach;
use crate::c::ir::{
    Body, Function, FunctionId, Instruction, Integer, Module, Operand, Register, Scalar, Value,
};
use crate::c::source::{Fault, Position, Sources};
use crate::program::Signature;
use crate::syntax::suggestion;

/// An error lists this many functions to start at.
const MAX_LISTED: usize = 20;

fn operands(body: &Body) -> impl Iterator<Item = Operand> {
    body.code.iter().flat_map(|statement| statement.instruction.operands())
}

fn mentioned(function: &Function) -> impl Iterator<Item = FunctionId> {
    let all = function.body.iter().flat_map(operands);
    all.filter_map(|operand| if let Operand::Function(id) = operand { Some(id) } else { None })
}

/// The named function, else `main`, else the one function of the user's that nothing calls.
pub(crate) fn find_entry(
    module: &Module,
    name: Option<&str>,
    sources: &Sources,
    end: Position,
) -> Result<FunctionId, Fault> {
    let all = module.functions.iter().enumerate().map(|(at, own)| (FunctionId::new(at), own));
    let defined = all.filter(|entry| entry.1.body.is_some());
    if let Some((id, _)) = defined.clone().find(|entry| entry.1.name == name.unwrap_or("main")) {
        return Ok(id);
    } else if let Some(name) = name {
        let hint = suggestion(name, defined.map(|entry| entry.1.name.as_str()));
        return Err(Fault::new(end, format!("the file does not define a function `{name}`{hint}")));
    }
    let mut called = vec![false; module.functions.len()];
    for (caller, function) in defined.clone() {
        mentioned(function).for_each(|callee| called[callee.index()] |= callee != caller);
    }
    let of_headers = |own: &Function| {
        let place = sources.place(own.position);
        place.system || place.file.is_some() && !own.external
    };
    let own = defined.filter(|entry| !of_headers(entry.1));
    let uncalled = own.clone().filter(|entry| !called[entry.0.index()]).collect_vec();
    let candidates = match uncalled[..] {
        [(only, _)] => return Ok(only),
        [] => own.collect(),
        _ => uncalled,
    };
    let Some(first) = candidates.iter().map(|entry| entry.1.position).min() else {
        return Err(Fault::new(end, "the file defines no function"));
    };
    let names = candidates.iter().take(MAX_LISTED).map(|entry| format!("`{}`", entry.1.name));
    let more = candidates.len().checked_sub(MAX_LISTED + 1).map(|n| format!(" and {} more", n + 1));
    let list = names.into_iter().join(", ") + &more.unwrap_or_default();
    Err(Fault::new(
        first,
        format!("there is no `main`; say with --function where to start: {list}"),
    ))
}

pub(crate) struct Survey {
    /// By static object.
    pub(super) reach: Vec<Reach>,
}

impl Survey {
    /// `midway` if the run starts at a function other than `main`.
    pub fn of(module: &Module, midway: bool) -> Survey {
        let mut reach = vec![Reach::Nothing; module.statics.len()];
        let is_open = |own: &Function| midway || own.external && own.name != "main";
        let mut pending = module.functions.iter().positions(is_open).collect_vec();
        let (mut seen, mut seen_statics) = (vec![false; module.functions.len()], false);
        while let Some(at) = pending.pop() {
            if std::mem::replace(&mut seen[at], true) {
                continue;
            }
            pending.extend(mentioned(&module.functions[at]).map(FunctionId::index));
            for statement in module.functions[at].body.iter().flat_map(|body| &body.code) {
                let direct = match &statement.instruction {
                    Instruction::Set(_, Value::Load(_)) => Reach::Read,
                    Instruction::Store(..) => Reach::Write,
                    _ => Reach::Address,
                };
                // An access has its address first.
                for (number, operand) in statement.instruction.operands().into_iter().enumerate() {
                    if let Operand::Static(id, _) = operand {
                        let level = if number == 0 { direct } else { Reach::Address };
                        reach[id.index()] = reach[id.index()].max(level);
                    }
                }
                let indirect = matches!(
                    statement.instruction,
                    Instruction::Call { callee: Operand::Register(_), .. }
                );
                if indirect && !std::mem::replace(&mut seen_statics, true) {
                    pending.extend(module.addressed_functions());
                }
            }
        }
        for operand in module.initializers().filter(|_| midway) {
            if let Operand::Static(id, _) = operand {
                reach[id.index()] = Reach::Address;
            }
        }
        // The text of an `asm` statement may name any of them.
        if module.has_assembly() {
            reach.iter_mut().for_each(|level| *level = Reach::Write.max(*level));
        }
        for at in module.statics.iter().positions(|object| object.external || object.in_section) {
            reach[at] = Reach::Address;
        }
        Survey { reach }
    }
}

/// Whether what a statement leaves in a register may be read.
pub(super) fn is_read(body: &Body, statement: usize, register: Register) -> bool {
    let (mut pending, mut seen) = (vec![statement + 1], rustc_hash::FxHashSet::default());
    while let Some(at) = pending.pop() {
        let instruction = &body.code[at].instruction;
        if instruction.operands().contains(&Operand::Register(register)) {
            return true;
        }
        if instruction.result() != Some(register) {
            pending
                .extend(instruction.successors(at).into_iter().filter(|&next| seen.insert(next)));
        }
    }
    false
}

fn spell(ty: Option<Scalar>) -> String {
    match ty {
        None => "void".to_owned(),
        Some(Scalar::Pointer) => "void *".to_owned(),
        Some(Scalar::Opaque) => "double".to_owned(),
        Some(Scalar::Integer(Integer::BOOL)) => "_Bool".to_owned(),
        Some(Scalar::Integer(Integer { bits, signed })) => match (bits, signed) {
            (8, true) => "signed char",
            (8, false) => "unsigned char",
            (16, true) => "short",
            (16, false) => "unsigned short",
            (32, true) => "int",
            (32, false) => "unsigned",
            (_, true) => "long long",
            (_, false) => "unsigned long long",
        }
        .to_owned(),
    }
}

pub(crate) fn signature(function: &Function) -> Signature {
    Signature {
        name: function.name.clone(),
        result: spell(function.result),
        parameters: function.parameters.iter().flatten().map(|&ty| spell(Some(ty))).collect(),
    }
}
