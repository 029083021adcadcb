//! Stand-ins for the functions of the system that read input or wait. Each has some of the real
//! function's behaviours, and a harness defines it. An error that sets `errno` is none of them.

use super::writer::{COUNT, Writer, count};
use crate::c::base::{Callee, Routine};
use crate::c::ir::{
    Access, Instruction, Integer, Lvalue, Operand, Operator, Part, Register, Scalar, Value,
};
use crate::program::{Comparison, Mark};

pub(super) const OPENER: &str = "fopen";
const INPUT_LEFT: usize = 1;
const FILES_LEFT: usize = 2;
const SOCKETS_LEFT: usize = 3;
const BINDS_LEFT: usize = 4;
const CONNECTIONS_LEFT: usize = 5;
const LOCKS_LEFT: usize = 6;
/// Descriptors run out, so a run has one socket, and one connection at a time.
const SOCKET: i128 = 3;
const CONNECTION: i128 = 4;

#[derive(Clone, Copy)]
enum Amount {
    Fixed(i128),
    /// This many times the argument with the number.
    Argument(i128, usize),
    Result,
}

struct Contract {
    /// With spaces between them.
    names: &'static str,
    /// A letter for each of the first arguments: `i` is an integer, `1` and `2` one that is at least
    /// that, `d` an open descriptor and `c` the connection; `p` is a pointer that is not null, `f` a
    /// format that needs input, and `?` any pointer.
    arguments: &'static str,
    /// The least and the greatest result of a call that succeeds.
    success: Option<(i128, Amount)>,
    /// Then it writes this many bytes, where the argument with the number points, unless that is null.
    writes: &'static [(usize, Amount)],
    /// The result at the end of the input.
    end: Option<i128>,
    waits: bool,
    /// It takes the last of this allowance.
    takes: Option<usize>,
    /// It gives that back.
    frees: Option<usize>,
}

const fn gives(
    names: &'static str,
    arguments: &'static str,
    least: i128,
    most: Amount,
) -> Contract {
    Contract {
        names,
        arguments,
        success: Some((least, most)),
        writes: &[],
        end: None,
        waits: false,
        takes: None,
        frees: None,
    }
}

const fn waits(
    names: &'static str,
    arguments: &'static str,
    least: i128,
    most: Amount,
) -> Contract {
    Contract { waits: true, ..gives(names, arguments, least, most) }
}

/// Its successful calls are left to the library.
const fn ends(names: &'static str, arguments: &'static str, end: i128) -> Contract {
    Contract {
        names,
        arguments,
        success: None,
        writes: &[],
        end: Some(end),
        waits: true,
        takes: None,
        frees: None,
    }
}

const ZERO: Amount = Amount::Fixed(0);
const BYTE: Amount = Amount::Fixed(255);

static CONTRACTS: [Contract; 20] = [
    Contract { end: Some(-1), ..waits("getchar getchar_unlocked", "", 0, BYTE) },
    Contract { end: Some(-1), ..waits("fgetc getc getc_unlocked _IO_getc", "p", 0, BYTE) },
    Contract {
        end: Some(0),
        writes: &[(1, Amount::Result)],
        ..waits("read recv", "dpi", 1, Amount::Argument(1, 2))
    },
    ends("fgets", "p2p", 0),
    ends("fread", "piip", 0),
    ends("scanf __isoc99_scanf", "f", -1),
    ends("fscanf __isoc99_fscanf", "pf", -1),
    Contract {
        writes: &[(1, Amount::Fixed(16)), (2, Amount::Fixed(4))],
        takes: Some(CONNECTIONS_LEFT),
        ..waits("accept accept4", "d??", CONNECTION, Amount::Fixed(CONNECTION))
    },
    Contract {
        writes: &[(0, Amount::Argument(8, 1))],
        ..waits("poll", "p1i", 1, Amount::Fixed(1))
    },
    Contract {
        writes: &[(1, Amount::Fixed(12))],
        ..waits("epoll_wait", "dp1i", 1, Amount::Fixed(1))
    },
    waits("pthread_cond_wait cnd_wait", "pp", 0, ZERO),
    waits("sem_wait", "p", 0, ZERO),
    waits("sched_yield", "", 0, ZERO),
    Contract { takes: Some(LOCKS_LEFT), ..gives("pthread_mutex_lock", "p", 0, ZERO) },
    Contract { frees: Some(LOCKS_LEFT), ..gives("pthread_mutex_unlock", "p", 0, ZERO) },
    Contract { takes: Some(SOCKETS_LEFT), ..gives("socket", "11i", SOCKET, Amount::Fixed(SOCKET)) },
    Contract { takes: Some(BINDS_LEFT), ..gives("bind", "d", 0, ZERO) },
    gives("listen setsockopt", "d", 0, ZERO),
    gives("send", "dpii", 1, Amount::Argument(1, 2)),
    Contract { frees: Some(CONNECTIONS_LEFT), ..gives("close", "c", 0, ZERO) },
];

/// Writes the call at this statement, if there is a stand-in for it.
pub(super) fn stand_in(
    writer: &mut Writer,
    at: usize,
    result: Option<Register>,
    arguments: &[Operand],
) -> bool {
    let (base, routine) = (writer.copier.base, writer.routine);
    let body = base.body(routine);
    let Instruction::Call { callee: Operand::Function(id), .. } = body.code[at].instruction else {
        return false;
    };
    let named = base.routine(base[routine].unit, id);
    let (name, ty) = (base.name(named), base.function(named).result);
    let is_systems = match base.called_at(routine, at) {
        Some(Callee::Defined(own)) => base.is_library(own),
        Some(Callee::Undefined(_)) => {
            base.unit(named).sources.place(base.function(named).position).system
        }
        _ => false,
    };
    let is_systems = is_systems && !base.has_own_allocator;
    if is_systems
        && name == OPENER
        && let &[path, mode] = arguments
        && body.type_of(path) == Scalar::Pointer
        && opens_to_read(writer, mode, result)
    {
        writer.test((path, Comparison::Different, Operand::Absolute(0)), writer.stop);
        require_text(writer, path);
        open(writer, named, result);
        return true;
    }
    let fits = |(letter, &argument): (char, &Operand)| match body.type_of(argument) {
        Scalar::Integer(_) => "i12dc".contains(letter),
        Scalar::Pointer if letter == 'f' => needs_input(writer, argument),
        Scalar::Pointer => "p?".contains(letter),
        Scalar::Opaque => false,
    };
    let found = CONTRACTS.iter().find(|own| {
        own.names.split(' ').any(|listed| listed == name)
            && own.arguments.len() <= arguments.len()
            && own.arguments.chars().zip(arguments).all(fits)
    });
    let Some(contract) = found.filter(|_| is_systems) else { return false };
    writer.copier.reads_input |= contract.end.is_some();
    let end = contract.end.filter(|_| writer.copier.finite_input);
    let is_typed =
        matches!((ty, name), (Some(Scalar::Pointer), "fgets") | (Some(Scalar::Integer(_)), _));
    if !is_typed || end.is_none() && contract.success.is_none() {
        return false;
    }
    contract.arguments.chars().zip(arguments).for_each(|(letter, &own)| admit(writer, letter, own));
    contract.takes.into_iter().for_each(|number| writer.take_last(number));
    if let Some(number) = contract.frees {
        writer.require_spent(number);
        writer.change_allowance(number, 1, writer.stop);
    }
    let callee = Operand::Function(writer.copier.stand_in(named, writer.position));
    let shown = name.trim_start_matches("__isoc99_").trim_start_matches("_IO_");
    let Some(Scalar::Integer(ty)) = ty else {
        // A pointer that a harness returns is null.
        writer.require_spent(INPUT_LEFT);
        writer.mark(Mark::Ended(shown.to_owned(), "NULL".to_owned()));
        writer.emit(Instruction::Call { result, callee, arguments: Vec::new() });
        return true;
    };
    let own = writer.register(ty, None);
    writer.emit(Instruction::Call { result: Some(own), callee, arguments: Vec::new() });
    let (ended, done) = (writer.label(), writer.label());
    if let Some((least, most)) = contract.success {
        if end.is_some() {
            writer.change_allowance(INPUT_LEFT, -1, ended);
        }
        succeed(writer, contract, (least, most), own, arguments);
        contract.waits.then(|| writer.mark(Mark::Waits(shown.to_owned())));
        writer.emit(Instruction::Jump(done));
    } else {
        writer.require_spent(INPUT_LEFT);
    }
    writer.place(ended);
    if let Some(end) = end {
        writer.test(
            (Operand::Register(own), Comparison::Equal, Operand::Integer(ty.wrap(end), ty)),
            writer.stop,
        );
        writer.mark(Mark::Ended(shown.to_owned(), end.to_string()));
    }
    writer.place(done);
    if let Some(result) = result {
        writer.emit(Instruction::Set(result, Value::Convert(Operand::Register(own))));
    }
    true
}

/// Goes on only if the argument is what its letter in [`Contract::arguments`] asks for.
fn admit(writer: &mut Writer, letter: char, argument: Operand) {
    let least = match letter {
        'p' => {
            return writer
                .test((argument, Comparison::Different, Operand::Absolute(0)), writer.stop);
        }
        'd' | 'c' => 0,
        '1' => 1,
        '2' => 2,
        _ => return,
    };
    let (value, done) = (writer.computed(Value::Convert(argument)), writer.label());
    writer.test((value, Comparison::AtLeast, count(least)), writer.stop);
    if "dc".contains(letter) {
        let other = if letter == 'c' { writer.stop } else { done };
        writer.test((value, Comparison::Equal, count(CONNECTION)), other);
        writer.require_spent(CONNECTIONS_LEFT);
    }
    writer.place(done);
}

/// Whether a format of `scanf` starts with a conversion that fails at the end of the input.
fn needs_input(writer: &Writer, format: Operand) -> bool {
    let Operand::Static(id, 0) = format else { return false };
    let text = writer.copier.characters(id).unwrap_or_default();
    let rest = text.trim_ascii_start().strip_prefix(b"%").unwrap_or_default();
    let letter = rest.iter().find(|own| !b"*0123456789hlLjzt".contains(own));
    letter.is_some_and(|own| b"diouxXaefgcs[".contains(own))
}

/// Goes on only if the string is not empty.
fn require_text(writer: &mut Writer, address: Operand) {
    let part = Part { ty: Scalar::Integer(Integer::BYTE), skipped: 0, bits: 8 };
    let access = Access { address, part, volatile: false, text: None, lvalue: Lvalue::Typed };
    let first = writer.register(Integer::BYTE, None);
    writer.emit(Instruction::Set(first, Value::Load(access)));
    let zero = Operand::Integer(0, Integer::BYTE);
    writer.test((Operand::Register(first), Comparison::Different, zero), writer.stop);
}

/// Whether [`open`] can stand in for a call of [`OPENER`].
pub(super) fn opens_to_read(writer: &Writer, mode: Operand, result: Option<Register>) -> bool {
    let body = writer.copier.base.body(writer.routine);
    let mode = if let Operand::Static(id, 0) = mode { writer.copier.characters(id) } else { None };
    matches!(mode.as_deref(), Some(b"r" | b"rb"))
        && result.is_some_and(|own| body.registers[own.index()].ty == Scalar::Pointer)
}

/// There is only one such stream, so a run opens one file at most.
pub(super) fn open(writer: &mut Writer, named: Routine, result: Option<Register>) {
    let callee = Operand::Function(writer.copier.stand_in(named, writer.position));
    let stream = writer.copier.stream();
    writer.take_last(FILES_LEFT);
    writer.emit(Instruction::Call { result: None, callee, arguments: Vec::new() });
    result.into_iter().for_each(|own| writer.emit(Instruction::Set(own, Value::Copy(stream))));
}

impl Writer<'_, '_> {
    fn take_last(&mut self, number: usize) {
        self.change_allowance(number, -1, self.stop);
        self.require_spent(number);
    }

    /// Goes on only if nothing is left of the allowance.
    fn require_spent(&mut self, number: usize) {
        let ended = self.label();
        self.change_allowance(number, -1, ended);
        self.emit(Instruction::Jump(self.stop));
        self.place(ended);
    }
}

fn succeed(
    writer: &mut Writer,
    contract: &Contract,
    (least, most): (i128, Amount),
    result: Register,
    arguments: &[Operand],
) {
    let result = writer.computed(Value::Convert(Operand::Register(result)));
    let amount = |writer: &mut Writer, amount: Amount| match amount {
        Amount::Fixed(value) => count(value),
        Amount::Result => result,
        Amount::Argument(factor, number) => {
            let argument = writer.computed(Value::Convert(arguments[number]));
            writer.computed(Value::Binary(Operator::Multiply, argument, count(factor)))
        }
    };
    writer.test((result, Comparison::AtLeast, count(least)), writer.stop);
    let most = amount(writer, most);
    writer.test((result, Comparison::AtMost, most), writer.stop);
    for &(number, bytes) in contract.writes {
        let (to, after) = (arguments[number], writer.label());
        writer.test((to, Comparison::Different, Operand::Absolute(0)), after);
        let (bytes, size) =
            (amount(writer, bytes), writer.register(Integer { signed: false, ..COUNT }, None));
        writer.emit(Instruction::Set(size, Value::Convert(bytes)));
        let byte = Operand::Unknown(Scalar::Integer(Integer::BYTE));
        writer.emit(Instruction::Fill { to, byte, size: Operand::Register(size) });
        writer.place(after);
    }
}
