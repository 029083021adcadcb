//! Lvalues, and pointers that are valid for as long as they can be used.
//!
//! A pointer variable points only to globals and to locals that are older than itself. A pointer that
//! is reached in any other way is only made to point to globals.

use super::generator::{Generator, Variable};
use super::types::Type;

/// How often a search starts afresh before it gives up.
const ATTEMPTS: usize = 12;

#[derive(Clone)]
pub(super) struct Place {
    pub text: String,
    pub ty: Type,
    pub writable: bool,
    pub addressable: bool,
    /// How many of the locals it may point to, if it is a pointer.
    pub horizon: usize,
}

impl Generator {
    /// One that is reached from a global, or from one of the first `horizon` locals.
    pub(super) fn place(
        &mut self,
        horizon: usize,
        wanted: impl Fn(&Place) -> bool,
    ) -> Option<Place> {
        for _ in 0..ATTEMPTS {
            let local = horizon > 0 && (self.globals.is_empty() || !self.one_in(3));
            let index = self.rng.choice(0..if local { horizon } else { self.globals.len() })?;
            let Variable { name, ty, fixed } =
                if local { &self.locals[index] } else { &self.globals[index] }.clone();
            let horizon = if local { index } else { 0 };
            let mut next =
                Some(Place { text: name, ty, writable: !fixed, addressable: !fixed, horizon });
            let mut found = None;
            while let Some(place) = next {
                if wanted(&place) && (found.is_none() || self.rng.bool()) {
                    found = Some(place.clone());
                }
                next = self.part(&place);
            }
            if found.is_some() {
                return found;
            }
        }
        None
    }

    pub(super) fn any_place(&mut self, wanted: impl Fn(&Place) -> bool) -> Option<Place> {
        self.place(self.locals.len(), wanted)
    }

    /// An element, a member, or what it points to.
    fn part(&mut self, whole: &Place) -> Option<Place> {
        let text = &whole.text;
        let (text, ty, writable, addressable) = match &whole.ty {
            Type::Integer(_) | Type::BitField => return None,
            Type::Pointer(..) if self.constant => return None,
            Type::Pointer(target, count) => {
                (self.element(text, *count), (**target).clone(), true, true)
            }
            Type::Array(element, _) if !whole.addressable => {
                (format!("{text}[0]"), (**element).clone(), whole.writable, false)
            }
            Type::Array(element, count) => {
                (self.element(text, *count), (**element).clone(), whole.writable, true)
            }
            Type::Record(index, _) => {
                let record = self.records[*index].clone();
                let (member, ty) = self.pick(&record.members);
                let addressable = whole.addressable && !record.packed && ty != Type::BitField;
                let text = match text.strip_prefix("(*").and_then(|rest| rest.strip_suffix(')')) {
                    Some(pointer) if pointer.chars().all(char::is_alphanumeric) => {
                        format!("{pointer}->{member}")
                    }
                    _ => format!("{text}.{member}"),
                };
                (text, ty, whole.writable, addressable)
            }
        };
        Some(Place { text, ty, writable, addressable, horizon: 0 })
    }

    fn element(&mut self, array: &str, count: usize) -> String {
        if self.strays() {
            return format!("(*({array} + {count}))");
        } else if count == 1 || self.one_in(8) {
            return format!("(*{array})");
        }
        let index = self.index(count);
        match self.rng.u8(..8) {
            0 => format!("(*({array} + {index}))"),
            1 => format!("({index})[{array}]"),
            2 => format!("({array} + {count})[-1 - (int)({index})]"),
            _ => format!("{array}[{index}]"),
        }
    }

    /// An expression below `count`.
    pub(super) fn index(&mut self, count: usize) -> String {
        if self.constant || self.is_deep() || self.rng.bool() {
            self.rng.usize(..count).to_string()
        } else {
            format!("(unsigned){} % {count}", self.integer())
        }
    }

    /// A pointer to `count` elements or more.
    pub(super) fn address(&mut self, target: &Type, count: usize, horizon: usize) -> String {
        if !self.constant && !self.is_deep() && self.one_in(8) {
            let (condition, first) = (self.integer(), self.address(target, count, horizon));
            return format!("({condition} ? {first} : {})", self.address(target, count, horizon));
        }
        let constant = self.constant;
        let spare = |place: &Place| match &place.ty {
            Type::Array(element, length) if **element == *target && place.addressable => {
                length.checked_sub(count)
            }
            Type::Pointer(element, length) if **element == *target && !constant => {
                length.checked_sub(count)
            }
            ty => (ty == target && count == 1 && place.addressable).then_some(0),
        };
        match self.place(horizon, |place| spare(place).is_some()) {
            Some(place) if place.ty == *target => format!("(&{})", place.text),
            Some(place) => match spare(&place) {
                Some(spare @ 1..) if self.rng.bool() => {
                    format!("({} + {})", place.text, self.index(spare + 1))
                }
                Some(spare @ 1..) => format!("(&{}[{}])", place.text, self.index(spare + 1)),
                _ => place.text,
            },
            None if count == 1 => format!("(&{})", self.global(target)),
            None => self.global(&Type::Array(Box::new(target.clone()), count)),
        }
    }

    /// Declares one, and gives its name.
    pub(super) fn global(&mut self, ty: &Type) -> String {
        let name = self.global_name("g");
        let storage = self.pick(&["", "static "]);
        let mut declaration = format!("{storage}{}", ty.declaring(&name));
        if self.has_pointers(ty) || !self.one_in(4) {
            declaration +=
                &format!(" = {}", self.constantly(|generator| generator.initializer(ty, 0)));
        }
        self.file += &format!("{declaration};\n");
        self.globals.push(Variable { name: name.clone(), ty: ty.clone(), fixed: false });
        name
    }

    /// So that 0 is no valid content for it.
    pub(super) fn has_pointers(&self, ty: &Type) -> bool {
        match ty {
            Type::Integer(_) | Type::BitField => false,
            Type::Pointer(..) => true,
            Type::Array(element, _) => self.has_pointers(element),
            Type::Record(index, _) => {
                self.records[*index].members.iter().any(|(_, ty)| self.has_pointers(ty))
            }
        }
    }

    /// An expression without side effects, of a type that is no array.
    pub(super) fn value(&mut self, ty: &Type, horizon: usize) -> String {
        match ty {
            Type::Pointer(target, count) => self.address(target, *count, horizon),
            Type::Record(_, name) => match self.any_place(|place| place.ty == *ty) {
                Some(place) if self.one_in(5) => {
                    format!("({} ? {} : {})", self.integer(), place.text, self.value(ty, 0))
                }
                Some(place) if !self.one_in(4) => place.text,
                _ => format!("(({name}){})", self.list(ty)),
            },
            _ => self.integer(),
        }
    }

    pub(super) fn initializer(&mut self, ty: &Type, horizon: usize) -> String {
        match ty {
            Type::Array(element, length) if **element == Type::named("char") && self.rng.bool() => {
                // With as many characters as elements, it has no terminator.
                let length = self.rng.usize(..=*length);
                self.string(length)
            }
            Type::Array(..) => self.list(ty),
            Type::Record(..) if self.constant || self.rng.bool() => self.list(ty),
            _ => self.value(ty, horizon),
        }
    }

    /// An initializer in braces.
    fn list(&mut self, ty: &Type) -> String {
        let mut parts: Vec<(String, Type)> = match ty {
            Type::Array(element, length) => {
                (0..*length).map(|i| (format!("[{i}]"), (**element).clone())).collect()
            }
            Type::Record(index, _) => {
                let record = &self.records[*index];
                let members = record.members.iter().take(if record.union { 1 } else { usize::MAX });
                members.map(|(name, ty)| (format!(".{name}"), ty.clone())).collect()
            }
            _ => unreachable!("only an aggregate has parts"),
        };
        let designated = self.one_in(3);
        if designated {
            self.rng.shuffle(&mut parts);
        }
        if !self.has_pointers(ty) && self.one_in(3) {
            parts.truncate(self.rng.usize(1..=parts.len()));
        }
        // The parts of an aggregate are many, so each is kept simple.
        self.nesting += 1;
        let mut items = Vec::new();
        for (designator, ty) in parts {
            items.push(match &ty {
                Type::Array(element, length)
                    if !designated && element.is_integer() && self.one_in(3) =>
                {
                    (0..*length).map(|_| self.integer()).collect::<Vec<_>>().join(", ")
                }
                Type::Array(element, length)
                    if designated && element.is_integer() && self.one_in(3) =>
                {
                    format!(
                        "{designator}[{} ... {}] = {}",
                        self.rng.usize(..*length),
                        length - 1,
                        self.integer()
                    )
                }
                _ if designated => format!("{designator} = {}", self.initializer(&ty, 0)),
                _ => self.initializer(&ty, 0),
            });
        }
        self.nesting -= 1;
        format!("{{ {} }}", items.join(", "))
    }
}
