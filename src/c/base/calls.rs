//! Who calls whom, which calls return, and which functions have no known control flow.

use petgraph::graph::{DiGraph, NodeIndex};

use super::ids::Routine;
use super::units::{Base, Callee, lists};
use crate::c::inline::Builtin;
use crate::c::ir::{Instruction, Operand, STRAY_GOTO};

/// A call of these may return a second time, from anywhere in the code that follows it.
const RETURNING_TWICE: &str = "setjmp _setjmp sigsetjmp __sigsetjmp __builtin_setjmp getcontext \
    swapcontext savectx vfork";
/// These make a function run beside the others, or in their midst.
const THREADS: &str = "pthread_create thrd_create timer_create clone";
const SIGNALS: &str =
    "signal sigset ssignal bsd_signal sysv_signal __sysv_signal sigaction __sigaction sigvec";

impl Base {
    /// The call at a statement, if it is one.
    pub(in crate::c) fn called_at(&self, routine: Routine, at: usize) -> Option<Callee> {
        match &self.body(routine).code[at].instruction {
            Instruction::Call { callee, arguments, .. } => {
                Some(self.callee(routine, *callee, arguments))
            }
            _ => None,
        }
    }

    /// Whether the statement after this one can follow it.
    pub(in crate::c) fn goes_on(&self, routine: Routine, at: usize) -> bool {
        let declared = match self.body(routine).code[at].instruction {
            Instruction::Call { callee: Operand::Function(id), .. } => {
                !self.unit(routine).module.functions[id.index()].never_returns
            }
            _ => true,
        };
        declared
            && match self.called_at(routine, at) {
                Some(Callee::Defined(callee)) => self[callee].returns,
                Some(Callee::Builtin(builtin)) => !matches!(builtin, Builtin::Exit | Builtin::Fail),
                Some(Callee::Intrinsic(own)) => !lists("__synth_exit __synth_fail", self.name(own)),
                _ => true,
            }
    }

    /// Returns the components of the call graph, each after those that it calls.
    pub(super) fn find_calls(&mut self) -> Vec<Vec<Routine>> {
        let mut graph = DiGraph::<(), ()>::new();
        self.routines.iter().for_each(|_| _ = graph.add_node(()));
        for caller in self.defined().collect::<Vec<_>>() {
            for at in 0..self.body(caller).code.len() {
                if let Some(Callee::Defined(callee)) = self.called_at(caller, at) {
                    let callers = &mut self.routines[callee.index()].callers;
                    let is_new = callers.last().is_none_or(|last| last.0 != caller);
                    callers.push((caller, at));
                    self.routines[caller.index()].callees.extend(is_new.then_some(callee));
                    graph.add_edge(
                        NodeIndex::new(caller.index()),
                        NodeIndex::new(callee.index()),
                        (),
                    );
                }
            }
            self.routines[caller.index()].obstacle = self.obstacle_in(caller);
        }
        self.find_addressed();
        self.has_threads = self.mentions(THREADS);
        self.is_concurrent = self.has_threads || self.mentions(SIGNALS);
        let mut order = Vec::new();
        for nodes in petgraph::algo::kosaraju_scc(&graph) {
            let mut members: Vec<_> = nodes.iter().map(|node| Routine::new(node.index())).collect();
            members.sort_unstable();
            if self.function(members[0]).body.is_none() {
                continue;
            }
            if nodes.len() > 1 || graph.contains_edge(nodes[0], nodes[0]) {
                let number = Some(self.recursions.len());
                members.iter().for_each(|own| self.routines[own.index()].recursion = number);
                self.recursions.push(members.clone());
            }
            for &member in &members {
                self.routines[member.index()].returns = self.may_return(member);
            }
            order.push(members);
        }
        order
    }

    fn obstacle_in(&self, routine: Routine) -> Option<String> {
        let functions = &self.unit(routine).module.functions;
        self.body(routine).code.iter().find_map(|statement| match &statement.instruction {
            Instruction::Unsupported(cause) if cause != STRAY_GOTO => Some(cause.clone()),
            Instruction::Call { callee: Operand::Function(id), .. } => {
                let name = &functions[id.index()].name;
                lists(RETURNING_TWICE, name).then(|| format!("`{}`", name.trim_start_matches('_')))
            }
            _ => None,
        })
    }

    fn find_addressed(&mut self) {
        for unit in 0..self.units.len() {
            let module = &self.units[unit].module;
            let ids: Vec<_> = match module.has_hidden_code() {
                true => (0..module.functions.len()).collect(),
                false => module.addressed_functions().collect(),
            };
            for named in ids.into_iter().map(|id| self.first_routines[unit] + id) {
                if let Callee::Defined(own) = self.routines[named].callee {
                    self.routines[own.index()].addressed = true;
                }
            }
        }
    }

    fn may_return(&self, routine: Routine) -> bool {
        let code = &self.body(routine).code;
        let (mut pending, mut seen) = (vec![0], vec![false; code.len()]);
        while let Some(at) = pending.pop() {
            if let Instruction::Return(_) = code[at].instruction {
                return true;
            } else if !std::mem::replace(&mut seen[at], true) && self.goes_on(routine, at) {
                pending.extend(code[at].instruction.successors(at));
            }
        }
        self[routine].obstacle.is_some()
    }
}
