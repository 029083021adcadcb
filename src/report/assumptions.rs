//! What a verdict rests on.

use crate::certificate::Certificate;
use crate::program::{Assumption, Program, System};
use crate::prove::Outcome;

const UNBOUNDED: &str = "signed integers are unbounded: on a machine the run overflows, \
    or at least was not shown to stay in range";

pub(super) fn of(certificate: &Certificate, system: &System) -> Vec<Assumption> {
    let overflows = system.context.inputs.is_some() && !certificate.in_range;
    let unbounded = overflows.then(|| Assumption::new("unbounded-integers", UNBOUNDED));
    unbounded.into_iter().chain(system.context.assumptions.iter().cloned()).collect()
}

impl Certificate {
    /// What the verdict about this program rests on, beyond the proof. Only C has such things.
    pub fn assumptions(&self, program: &Program) -> Vec<Assumption> {
        self.system(program).map_or_else(|_| Vec::new(), |system| of(self, system))
    }
}

impl Outcome {
    /// What the verdict about this program rests on, beyond the proof. MAYBE rests on nothing.
    pub fn assumptions(&self, program: &Program) -> Vec<Assumption> {
        self.certificate().map_or_else(Vec::new, |certificate| certificate.assumptions(program))
    }
}
