//! When the search restarts, and when it forgets.

/// Restart when recent clauses are this much worse than the long-run average (Audemard and Simon).
const RESTART_MARGIN: f64 = 1.15;
const MIN_CONFLICTS_PER_RESTART: u64 = 50;
const FIRST_REDUCTION: u64 = 2000;
const REDUCTION_STEP: u64 = 300;

#[derive(Default)]
pub(super) struct Schedule {
    conflicts: u64,
    last_restart: u64,
    last_reduction: u64,
    reductions: u64,
    recent_glue: f64,
    overall_glue: f64,
}

impl Schedule {
    pub fn record(&mut self, glue: u32) {
        self.conflicts += 1;
        let weight = |window: u64| 1.0 / window.min(self.conflicts) as f64;
        self.recent_glue += (f64::from(glue) - self.recent_glue) * weight(32);
        self.overall_glue += (f64::from(glue) - self.overall_glue) * weight(8192);
    }

    pub fn restart_is_due(&mut self) -> bool {
        let due = self.conflicts >= self.last_restart + MIN_CONFLICTS_PER_RESTART
            && self.recent_glue > RESTART_MARGIN * self.overall_glue;
        if due {
            self.last_restart = self.conflicts;
        }
        due
    }

    pub fn reduction_is_due(&mut self) -> bool {
        let interval = FIRST_REDUCTION + REDUCTION_STEP * self.reductions;
        let due = self.conflicts >= self.last_reduction + interval;
        if due {
            self.last_reduction = self.conflicts;
            self.reductions += 1;
        }
        due
    }
}
