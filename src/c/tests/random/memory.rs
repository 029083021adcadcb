//! Statements about pointers, bytes, strings and the heap.

use super::generator::{Generator, braced};
use super::types::Type;

impl Generator {
    /// An array or a pointer, with the type and the number of its elements.
    pub(super) fn sequence(&mut self) -> Option<(String, Type, usize)> {
        let place = self.any_place(|place| match place.ty {
            Type::Array(..) => place.addressable,
            _ => matches!(place.ty, Type::Pointer(..)),
        })?;
        let (Type::Array(element, count) | Type::Pointer(element, count)) = place.ty else {
            return None;
        };
        Some((place.text, *element, count))
    }

    /// An object whose bytes may be read and written at will.
    fn dense(&mut self) -> Option<String> {
        Some(self.any_place(|place| place.addressable && place.ty.is_dense())?.text)
    }

    /// An lvalue for a byte of another object.
    pub(super) fn byte(&mut self) -> Option<String> {
        let (object, ty) = (self.dense()?, self.pick(&["char", "unsigned char"]));
        Some(format!("(({ty} *)&{object})[(unsigned){} % sizeof({object})]", self.integer()))
    }

    pub(super) fn memory_statement(&mut self) -> Option<String> {
        Some(match self.rng.u8(..12) {
            0 | 1 => format!("{} = {};", self.byte()?, self.integer()),
            2 => {
                let object = self.dense()?;
                format!(
                    "memset(&{object}, {}, sizeof({object}){});",
                    self.integer(),
                    self.pick(&["", "", " / 2"])
                )
            }
            3 => {
                let (to, from) = (self.dense()?, self.dense()?);
                format!("memmove(&{to}, &{from}, LESSER(sizeof({to}), sizeof({from})));")
            }
            4 => {
                let from = self.any_place(|place| {
                    place.addressable && !matches!(place.ty, Type::Pointer(..))
                })?;
                let name = self.name("v");
                self.declare(&name, &from.ty, false);
                format!(
                    "{};\nmemcpy(&{name}, &{}, sizeof {name});",
                    from.ty.declaring(&name),
                    from.text
                )
            }
            5 => self.text(),
            6 => self.function_pointer()?,
            _ => {
                let assignable = |ty: &Type| matches!(ty, Type::Pointer(..) | Type::Record(..));
                let place = self.any_place(|place| place.writable && assignable(&place.ty))?;
                format!("{} = {};", place.text, self.value(&place.ty, place.horizon))
            }
        })
    }

    fn function_pointer(&mut self) -> Option<String> {
        let function = self.rng.choice(&self.functions)?.clone();
        let alike = self.functions.iter().rfind(|other| {
            other.result == function.result && other.parameters == function.parameters
        });
        let (other, name) = (alike?.name.clone(), self.name("pointer"));
        let declaration =
            format!("{} = {};", function.declaring(&format!("(*{name})"), &[]), function.name);
        let call = self.arguments(&name, &function);
        let call = if function.result.as_ref().is_some_and(Type::is_integer) {
            format!("observe({call})")
        } else {
            call
        };
        Some(format!("{declaration}\nif {} {name} = {other};\n{call};", self.comparison()))
    }

    fn text(&mut self) -> String {
        let (name, length) = (self.name("text"), self.rng.usize(1..6));
        let change = match self.rng.u8(..4) {
            0 => format!("strcpy({name} + {}, {})", self.index(length), self.string(2)),
            1 => format!("strcat({name}, {})", self.string(2)),
            _ => format!("{name}[{}] = {}", self.index(length), self.integer()),
        };
        let use_ = match self.rng.u8(..5) {
            0 => format!("observe(SIGN(strcmp({name}, {})));", self.string(2)),
            1 => format!("observe(SIGN(memcmp({name}, {}, 2)));", self.string(2)),
            2 => format!("for (const char *c = {name}; *c; ) observe(*c++);"),
            _ => format!("observe(strlen({name}));"),
        };
        format!("char {name}[8] = {};\n{change};\n{use_}", self.string(length))
    }

    pub(super) fn memory_block(&mut self) -> Option<String> {
        self.scoped(|generator| match generator.rng.u8(..10) {
            0 | 1 => generator.walk(),
            2 | 3 => Some(braced(&generator.linked_list())),
            4..=7 => Some(braced(&generator.aliases())),
            _ => Some(braced(&generator.allocation())),
        })
    }

    /// A loop that moves a pointer.
    fn walk(&mut self) -> Option<String> {
        let (array, element, count) = self.sequence()?;
        let (cursor, end) = (self.name("p"), self.name("end"));
        let start = format!("{} = {array};", element.declaring(&format!("*{cursor}")));
        self.declare(&cursor, &Type::Pointer(Box::new(element), 1), true);
        let (relation, body) = (self.pick(&["<", "!="]), braced(&self.loop_body()));
        Some(format!(
            "{start}\nfor (__auto_type {end} = {cursor} + {count}; {cursor} {relation} {end}; {cursor}++) {body}"
        ))
    }

    /// From the heap or the stack, with a size that is known only when it runs.
    fn allocation(&mut self) -> String {
        let (name, length, count) = (self.name("p"), self.name("n"), self.rng.usize(1..=3));
        let element = self.element_type();
        let pointer = element.declaring(&format!("*{name}"));
        let checked = |call: String| format!("{pointer} = {call};\nif (!{name}) abort();");
        let mut lines = vec![format!("int {length} = {count} + {};", self.count(4))];
        self.declare(&length, &Type::named("int"), true);
        let form = self.rng.u8(..6);
        lines.push(match form {
            0 => format!("{pointer} = alloca({length} * sizeof *{name});"),
            1 => format!(
                "{};\nobserve(COUNT({name}));",
                element.declaring(&format!("{name}[{length}]"))
            ),
            2 => checked(format!("calloc({length}, sizeof *{name})")),
            _ => checked(format!("malloc({length} * sizeof *{name})")),
        });
        if form != 2 || self.has_pointers(&element) {
            let index = self.name("i");
            let value = self.scoped(|generator| {
                generator.declare(&index, &Type::named("int"), true);
                generator.value(&element, 0)
            });
            lines.push(format!(
                "for (int {index} = 0; {index} < {length}; {index}++) {name}[{index}] = {value};"
            ));
        }
        if form == 3 {
            lines.push(format!(
                "if (!({name} = realloc({name}, ({length} + 2) * sizeof *{name}))) abort();"
            ));
        }
        let ty = Type::Pointer(Box::new(element.clone()), count);
        self.declare(&name, &ty, true);
        lines.extend((form >= 2 && self.strays()).then(|| format!("free({name});")));
        lines.push(self.few_statements());
        lines.extend(element.is_integer().then(|| format!("observe({name}[{length} - 1]);")));
        lines.extend((form >= 2).then(|| format!("free({name});")));
        lines.join("\n")
    }
}
