//! The decision order: a heap of variables by activity (VSIDS).

use super::BoolVar;

/// Each conflict counts this much more than the one before it.
const GROWTH: f64 = 1.0 / 0.95;
const RESCALE_ABOVE: f64 = 1e100;
const ABSENT: u32 = u32::MAX;

pub(super) struct Order {
    heap: Vec<BoolVar>,
    position: Vec<u32>,
    activity: Vec<f64>,
    increment: f64,
}

impl Default for Order {
    fn default() -> Self {
        Order { heap: Vec::new(), position: Vec::new(), activity: Vec::new(), increment: 1.0 }
    }
}

impl Order {
    pub fn add_var(&mut self, var: BoolVar) {
        self.position.push(ABSENT);
        self.activity.push(0.0);
        self.insert(var);
    }

    pub fn insert(&mut self, var: BoolVar) {
        if self.position[var.index()] == ABSENT {
            self.heap.push(var);
            self.sift_up(self.heap.len() - 1, var);
        }
    }

    pub fn bump(&mut self, var: BoolVar) {
        self.activity[var.index()] += self.increment;
        if self.position[var.index()] != ABSENT {
            self.sift_up(self.position[var.index()] as usize, var);
        }
    }

    pub fn decay(&mut self) {
        self.increment *= GROWTH;
        if self.increment > RESCALE_ABOVE {
            self.activity.iter_mut().for_each(|activity| *activity /= RESCALE_ABOVE);
            self.increment /= RESCALE_ABOVE;
        }
    }

    pub fn pop(&mut self) -> Option<BoolVar> {
        let last = self.heap.pop()?;
        let top = self.heap.first().copied().unwrap_or(last);
        if !self.heap.is_empty() {
            self.sift_down(last);
        }
        self.position[top.index()] = ABSENT;
        Some(top)
    }

    /// Ties go to the older variable, so that a fresh search follows the order of the input.
    fn precedes(&self, a: BoolVar, b: BoolVar) -> bool {
        let (x, y) = (self.activity[a.index()], self.activity[b.index()]);
        x > y || (x == y && a < b)
    }

    fn place(&mut self, at: usize, var: BoolVar) {
        self.heap[at] = var;
        self.position[var.index()] = at as u32;
    }

    fn sift_up(&mut self, mut at: usize, var: BoolVar) {
        while at > 0 && self.precedes(var, self.heap[(at - 1) / 2]) {
            self.place(at, self.heap[(at - 1) / 2]);
            at = (at - 1) / 2;
        }
        self.place(at, var);
    }

    fn sift_down(&mut self, var: BoolVar) {
        let mut at = 0;
        while 2 * at + 1 < self.heap.len() {
            let mut child = 2 * at + 1;
            if child + 1 < self.heap.len() && self.precedes(self.heap[child + 1], self.heap[child])
            {
                child += 1;
            }
            if !self.precedes(self.heap[child], var) {
                break;
            }
            self.place(at, self.heap[child]);
            at = child;
        }
        self.place(at, var);
    }
}
