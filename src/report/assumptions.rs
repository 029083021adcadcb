//! What a verdict rests on.

use crate::certificate::Certificate;
use crate::program::{Assumption, Program, System};
use crate::prove::Outcome;

pub(super) fn of(_certificate: &Certificate, system: &System) -> Vec<Assumption> {
    system.context.assumptions.clone()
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
