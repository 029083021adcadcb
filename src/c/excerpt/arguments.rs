//! `atoi(argv[1])` and its kin in `main`. The text of an argument is not modelled, but the number
//! that it is read as can be any, and so can the file that it names.

use itertools::Itertools;
use rustc_hash::FxHashMap;

use super::outside::{OPENER, open, opens_to_read};
use super::writer::{Writer, count};
use crate::c::base::{Base, Callee, Routine};
use crate::c::ir::{Instruction, Operand, Register, Scalar, Value};
use crate::program::Comparison;

const PARSERS: &str = "atoi atol atoll strtol strtoll strtoul strtoull";
const ARGC: Register = Register(0);
const ARGV: Register = Register(1);

/// By statement that is a part of such a call: for the call itself, the number of the argument.
pub(super) type Parsed = FxHashMap<usize, Option<i128>>;

/// If the three statements from `at` on are such a call: its function, and the argument's number.
fn parsed_at(base: &Base, main: Routine, at: usize) -> Option<(Routine, i128)> {
    let body = base.body(main);
    let [
        Instruction::Set(
            address,
            Value::Offset { pointer, index: Operand::Integer(number, _), .. },
        ),
        Instruction::Set(text, Value::Load(access)),
        Instruction::Call { arguments, .. },
    ] = body.code.get(at..at + 3)?.iter().map(|own| &own.instruction).collect_array()?
    else {
        return None;
    };
    let Callee::Defined(parser) = base.called_at(main, at + 2)? else { return None };
    let is_plain = *pointer == Operand::Register(ARGV)
        && access.address == Operand::Register(*address)
        && access.part.ty == Scalar::Pointer
        && [address, text].iter().all(|own| body.registers[own.index()].name.is_none())
        && arguments.first() == Some(&Operand::Register(*text))
        && base.is_library(parser)
        && match arguments[1..] {
            [] | [Operand::Absolute(0), Operand::Integer(0 | 10 | 16, _)] => {
                PARSERS.split(' ').contains(&base.name(parser))
            }
            [Operand::Static(..)] => base.name(parser) == OPENER,
            _ => false,
        }
        && !base.flow(main).loops.iter().any(|own| own.contains(at));
    (is_plain && *number > 0).then_some((parser, *number))
}

/// Each argument must be read only once, and the harness must be free to define the function.
pub(super) fn parsed(base: &Base, main: Routine) -> Parsed {
    let (own, code) = (&base[main], &base.body(main).code);
    let takes_arguments = matches!(
        base.function(main).parameters.as_deref(),
        Some([Scalar::Integer(_), Scalar::Pointer, ..])
    );
    let mut set = code.iter().filter_map(|own| own.instruction.result());
    if !base.mains.contains(&main)
        || !takes_arguments
        || own.addressed
        || !own.callers.is_empty()
        || set.any(|register| register <= ARGV)
    {
        return Parsed::default();
    }
    let all = (0..code.len()).filter_map(|at| Some((at, parsed_at(base, main, at)?))).collect_vec();
    let is_free = |&&(_, (parser, number)): &&(usize, (Routine, i128))| {
        let calls = base[parser].callers.iter().filter(|call| !base.is_library(call.0));
        all.iter().filter(|other| other.1.1 == number).count() == 1
            && all.iter().filter(|other| other.1.0 == parser).count() == calls.count()
    };
    let parts = |&(at, (_, number)): &(usize, (Routine, i128))| {
        [(at, None), (at + 1, None), (at + 2, Some(number))]
    };
    all.iter().filter(is_free).flat_map(parts).collect()
}

/// Writes the call at this statement, which reads the argument with this number. `call` is its copy.
pub(super) fn parse(writer: &mut Writer, at: usize, call: &Instruction, number: i128) {
    let (base, main) = (writer.copier.base, writer.routine);
    let (
        &Instruction::Call { result, callee: Operand::Function(id), .. },
        Instruction::Call { arguments, .. },
    ) = (&base.body(main).code[at].instruction, call)
    else {
        return writer.emit(Instruction::Jump(writer.stop));
    };
    let given = writer.computed(Value::Convert(Operand::Register(ARGC)));
    writer.test((given, Comparison::Greater, count(number)), writer.stop);
    let named = base.routine(base[main].unit, id);
    if base.name(named) == OPENER {
        return match opens_to_read(writer, arguments[1], result) {
            true => open(writer, named, result),
            false => writer.emit(Instruction::Jump(writer.stop)),
        };
    }
    let parser = writer.copier.stand_in(named, writer.position);
    writer.emit(Instruction::Call {
        result,
        callee: Operand::Function(parser),
        arguments: Vec::new(),
    });
}
