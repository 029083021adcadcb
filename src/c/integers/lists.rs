//! Linked lists. Instances are numbered as they begin, so a list without a cycle shows in the numbers
//! if each link leads to an older node, or each to a newer one. Two variables for each linking field
//! say whether that has held so far. The prover must show it, and gets a ranking function for it.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::access::Pointer;
use super::translator::{Link, OBJECT, Translator};
use crate::arith::{Poly, Var};
use crate::c::flow::{Action, Exit, Interval, Test, Value as Formula};
use crate::c::inline::{Kind, OUTSIDE, ObjectId, Op};
use crate::c::ir::{Part, Scalar, Value};
use crate::c::memory::{Offsets, Targets, bytes};
use crate::program::Comparison::{AtLeast, AtMost, Greater, Less};

/// The one offset that a pointer has in all its objects.
fn field(targets: &Targets) -> Option<i128> {
    let offset = targets.known().map(|target| target.1.as_exact()).all_equal_value().ok()?;
    offset.filter(|_| !targets.has(OUTSIDE))
}

impl Translator<'_> {
    /// Finds the fields through which a load leads from an object to another instance of it.
    pub fn find_links(&mut self) {
        let mut fields: BTreeMap<i128, Vec<ObjectId>> = BTreeMap::new();
        for step in &self.flat.steps {
            let Op::Set(register, Value::Load(access)) = &step.op else { continue };
            let (holders, loaded) =
                (self.points_to.targets(access.address), self.points_to.of_register(*register));
            let is_made =
                |object: ObjectId| matches!(self.kind(object), Kind::Heap | Kind::Stack(_));
            if let Some(offset) = field(&holders)
                && holders.known().any(|t| loaded.has(t.0) && !self.lifetimes.single[t.0.index()])
                && holders.known().all(|target| is_made(target.0))
            {
                fields.entry(offset).or_default().extend(holders.known().map(|target| target.0));
            }
        }
        for (offset, holders) in fields {
            let [to_older, to_newer] = ["links_to_older", "links_to_newer"].map(|name| {
                let flag = self.out.variable(Some(name), false, [Interval::new(0, 1); 2]);
                self.out.copy(flag, &1.into());
                flag
            });
            let holders = holders.into_iter().sorted().dedup().collect();
            self.links.push(Link { offset, holders, to_older, to_newer });
        }
    }

    /// The links that a write of this many bytes may change.
    pub fn touched(&self, targets: &Targets, bytes: i128) -> Vec<(i128, Var, Var)> {
        let touches = |link: &&Link| {
            link.holders.iter().any(|&holder| {
                let near = |at: Offsets| {
                    at.overlap(bytes, Offsets::exact(link.offset), self.settings.pointer_bytes)
                        .is_some()
                };
                targets.get(holder).is_some_and(near)
                    || targets.has(OUTSIDE) && self.points_to.has_escaped(holder)
            })
        };
        self.links
            .iter()
            .filter(touches)
            .map(|link| (link.offset, link.to_older, link.to_newer))
            .collect()
    }

    pub fn unlink(&mut self, targets: &Targets, bytes: i128) {
        for (_, to_older, to_newer) in self.touched(targets, bytes) {
            self.copy(&[to_older, to_newer], &[Poly::ZERO; 2]);
        }
    }

    /// Follows a store.
    pub fn relink(&mut self, holder: &Pointer, part: Part, value: &[Poly]) {
        for (offset, to_older, to_newer) in self.touched(&holder.targets, bytes(part)) {
            if part.ty != Scalar::Pointer || field(&holder.targets) != Some(offset) {
                self.copy(&[to_older, to_newer], &[Poly::ZERO; 2]);
                continue;
            }
            let (next, own) = (&value[OBJECT], &holder.value[OBJECT]);
            let null = self.out.only_if(Test(next.clone(), Greater));
            for (flag, how) in [(to_older, Less), (to_newer, Greater)] {
                self.out
                    .set(flag, Formula::Select(Test::new(next, how, own), flag.into(), Poly::ZERO));
            }
            self.out.enter(null);
        }
    }

    /// Follows a load of a pointer that the program has made.
    pub fn follow_link(&mut self, holder: &Pointer, loaded: Var) {
        let is_link = |link: &&Link| {
            field(&holder.targets) == Some(link.offset)
                && holder.targets.known().all(|target| link.holders.contains(&target.0))
        };
        let Some(&Link { to_older, to_newer, .. }) = self.links.iter().find(is_link) else {
            return;
        };
        let (next, own, done) = (Poly::from(loaded), &holder.value[OBJECT], self.out.block());
        let hint = |test: Test| Action::Hint(loaded, test);
        let otherwise = self.out.only_if(Test(Poly::from(to_older).plus(-1), AtLeast));
        self.out.act(hint(Test::new(&next, Less, own)));
        // While both flags hold, every link is null. That costs a case, and is for recursion that
        // stores a link again, as in `t->left = insert(t->left, key)`.
        self.out.leave(Exit::Jump(if self.in_procedure { otherwise } else { done }), otherwise);
        self.out.jump_if(Test(to_newer.into(), AtMost), done);
        self.out.jump_if(Test(next.clone(), AtMost), done);
        self.out.act(hint(Test::new(&next, Greater, own)));
        self.out.act(hint(Test::new(&next, AtMost, &self.newest.into())));
        self.out.enter(done);
    }
}
