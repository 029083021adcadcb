//! Comparisons and conversions of pointers.

use super::translator::{OBJECT, OFFSET, SIZE, Translator};
use crate::arith::Poly;
use crate::c::flow::{BlockId, Duty, Exit, Test, Value, constant};
use crate::c::inline::{Kind, NULL, OUTSIDE, ObjectId};
use crate::c::ir::{Integer, Operand, Scalar};
use crate::c::memory::Targets;
use crate::program::Comparison::{self, AtLeast, AtMost, Different, Equal};

const ADDRESS: &str = "an address as an integer";
const LAYOUT: &str = "the addresses of different objects";

impl Translator<'_> {
    /// Ends the block. It goes to the first target if the operands compare so.
    pub fn branch(
        &mut self,
        (left, how, right): (Operand, Comparison, Operand),
        targets: [BlockId; 2],
    ) {
        let test = match (self.flat.type_of(left), how) {
            (Scalar::Pointer, Equal) => return self.branch_if_equal(left, right, targets),
            (Scalar::Pointer, Different) => {
                return self.branch_if_equal(left, right, [targets[1], targets[0]]);
            }
            (Scalar::Pointer, _) => Test(self.distance(left, right), how),
            _ => Test::new(&self.integer(left), how, &self.integer(right)),
        };
        self.out.end(Exit::Branch(test, targets));
    }

    /// The pointer plus `index * scale` bytes.
    pub fn moved(
        &mut self,
        pointer: Operand,
        index: Operand,
        scale: i64,
        last: Option<u64>,
    ) -> Vec<Poly> {
        let (mut value, count) = (self.value(pointer), self.integer(index));
        if let Some(last) = last {
            self.require(Duty::ValidAccess, Test(count.clone(), AtLeast));
            self.require(Duty::ValidAccess, Test::new(&count, AtMost, &constant(last.into())));
        }
        if count.is_zero() {
            return value;
        }
        let offset = value[OFFSET].plus_scaled(&scale.into(), &count);
        if !self.settings.exact {
            self.require(Duty::ValidAccess, Test(offset.clone(), AtLeast));
            self.require(Duty::ValidAccess, Test::new(&offset, AtMost, &value[SIZE]));
            value[OFFSET] = offset;
            return value;
        }
        // A real run may leave an object, but it neither counts in addresses nor makes them wrap.
        let targets = self.points_to.targets(pointer);
        if targets.has(NULL) || targets.has(OUTSIDE) {
            self.require(Duty::ValidAccess, Test(value[OBJECT].clone().plus(-2), AtLeast));
        }
        let address = Integer { bits: 8 * self.settings.pointer_bytes as u8, signed: true };
        if matches!(self.flat.type_of(index), Scalar::Integer(ty) if !ty.signed && ty.bits >= address.bits)
        {
            let most = address.max() / i128::from(scale).abs().max(1);
            self.require(Duty::ValidAccess, Test::new(&count, AtMost, &constant(most)));
        }
        value[OFFSET] = self.out.number(match offset.as_constant() {
            Some(_) => Value::Poly(offset),
            None => Value::Signed(offset, address),
        });
        value
    }

    /// The bytes from the right pointer to the left one.
    pub fn distance(&mut self, left: Operand, right: Operand) -> Poly {
        let (first, second) = (self.points_to.targets(left), self.points_to.targets(right));
        if !self.points_to.may_share(&first, &second)
            || self.may_be_label(left)
            || self.may_be_label(right)
        {
            return self.out.number(Value::Unknown(LAYOUT));
        }
        let (a, b) = (self.value(left), self.value(right));
        // Offsets in the memory outside are addresses, so they compare rightly in any case.
        let is_outside = |targets: &Targets| targets.known().next().is_none();
        if !(is_outside(&first) && is_outside(&second) && self.escaped.is_empty()) {
            self.require(Duty::SameObject, Test::new(&a[OBJECT], Equal, &b[OBJECT]));
        }
        &a[OFFSET] - &b[OFFSET]
    }

    fn branch_if_equal(&mut self, left: Operand, right: Operand, [equal, different]: [BlockId; 2]) {
        let (left, right) =
            if left == Operand::Absolute(0) { (right, left) } else { (left, right) };
        let (first, second) = (self.points_to.targets(left), self.points_to.targets(right));
        let (a, b) = (self.value(left), self.value(right));
        if self.points_to.may_share(&first, &second) {
            let apart = self.out.only_if(match right {
                Operand::Absolute(0) => Test(a[OBJECT].clone(), AtMost),
                _ => Test::new(&a[OBJECT], Equal, &b[OBJECT]),
            });
            let is_plain_null = |of: &Targets| of.get(NULL).and_then(|at| at.as_exact()) == Some(0);
            let exit = match right == Operand::Absolute(0) && is_plain_null(&first) {
                true => Exit::Jump(equal),
                false => Exit::Branch(Test::new(&a[OFFSET], Equal, &b[OFFSET]), [equal, different]),
            };
            self.out.leave(exit, apart);
        }
        // An object may take the place of one that has ended, literals may share their storage, and
        // one object may start where another ends.
        let open = self.out.block();
        for (targets, own, other) in [(&first, &a, &b), (&second, &b, &a)] {
            if self.may_dangle(targets) && !other[OBJECT].is_zero() {
                let null = self.out.only_if(Test(own[OBJECT].clone(), Comparison::Greater));
                self.out.jump_if(Test(other[OBJECT].clone(), AtMost), null);
                let lives = self.alive(&own[OBJECT], targets, 1.into());
                self.out.jump_if(Test(lives, AtMost), open);
                // Whether an earlier instance has ended is not known.
                let is_last = self.alive(&own[OBJECT], targets, Poly::ZERO);
                self.require(Duty::ValidAccess, Test(is_last, Comparison::Greater));
                self.out.enter(null);
            }
        }
        let has_literal = |of: &Targets| of.known().any(|t| self.kind(t.0) == Kind::Literal);
        if has_literal(&first) && has_literal(&second) {
            let null = self.out.only_if(Test(a[OBJECT].clone(), Comparison::Greater));
            self.out.jump_if(Test(b[OBJECT].clone(), Comparison::Greater), open);
            self.out.enter(null);
        }
        for ((ends, end), (starts, start)) in
            [((&first, &a), (&second, &b)), ((&second, &b), (&first, &a))]
        {
            let may_start = starts.known().any(|t| t.1.contains(0) && self.is_data(t.0));
            if self.may_be_at_end(ends) && (may_start || starts.has(OUTSIDE)) {
                let inside = self.out.only_if(Test::new(&end[OFFSET], Equal, &end[SIZE]));
                self.out.jump_if(Test(start[OBJECT].clone(), AtMost), inside);
                let offset = if starts.has(OUTSIDE) { Poly::ZERO } else { start[OFFSET].clone() };
                self.out.jump_if(Test(offset, Equal), open);
                self.out.enter(inside);
            }
        }
        self.out.leave(Exit::Jump(different), open);
        let test = self.out.unknown_test(LAYOUT);
        self.out.end(Exit::Branch(test, [equal, different]));
    }

    pub fn kind(&self, object: ObjectId) -> Kind {
        self.flat.objects[object.index()].kind
    }

    pub fn is_data(&self, object: ObjectId) -> bool {
        !matches!(self.kind(object), Kind::Function(_) | Kind::Special)
    }

    fn may_be_at_end(&self, targets: &Targets) -> bool {
        targets.known().any(|(object, offsets)| match self.flat.objects[object.index()].size {
            // Even an empty block of the heap has an address of its own.
            _ if offsets.as_exact() == Some(0) && self.kind(object) == Kind::Heap => false,
            _ if !self.is_data(object) => false,
            Some(size) => offsets.contains(size.into()),
            None => true,
        })
    }

    fn may_be_label(&self, pointer: Operand) -> bool {
        self.flat.has_label_addresses && self.points_to.targets(pointer).has(OUTSIDE)
    }

    pub fn address(&mut self, pointer: Operand, ty: Integer) -> Poly {
        let (value, result) =
            (self.value(pointer), self.out.variable(None, false, self.out.ranges(ty)));
        let last_numbered = if self.may_be_label(pointer) { NULL } else { OUTSIDE };
        let is_numbered = Test::new(&value[OBJECT], AtMost, &constant(last_numbered.0.into()));
        let (known, done) = (self.out.only_if(is_numbered), self.out.block());
        self.out.set(result, Value::Wrap(value[OFFSET].clone(), ty));
        self.out.leave(Exit::Jump(done), known);
        self.out.set(result, Value::Unknown(ADDRESS));
        self.out.enter(done);
        result.into()
    }

    pub fn pointer_from(&mut self, address: Poly) -> Vec<Poly> {
        let result = self.variables(Scalar::Pointer, None, false);
        let (other, done) = (self.out.only_if(Test(address, Equal)), self.out.block());
        self.copy(&result, &[Poly::ZERO; 3]);
        self.out.leave(Exit::Jump(done), other);
        self.forget(&result, ADDRESS);
        self.out.enter(done);
        result.into_iter().map(Poly::from).collect()
    }
}
