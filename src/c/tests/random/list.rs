//! Linked lists that a program builds, rearranges, walks and frees.

use super::generator::{Generator, braced};
use super::types::Type;

impl Generator {
    pub(super) fn linked_list(&mut self) -> String {
        let (node, head, value) =
            (format!("struct {}", self.name("node")), self.name("head"), self.name("item"));
        let ty = self.integer_type();
        let link = if self.rng.bool() {
            format!("fresh->next = {head};\n{head} = fresh;")
        } else {
            format!(
                "{node} **last = &{head};\nwhile (*last) last = &(*last)->next;\nfresh->next = 0;\n*last = fresh;"
            )
        };
        let item =
            if self.rng.bool() { self.input() } else { format!("left ^ {}", self.integer()) };
        let build = format!(
            "{node} *fresh = malloc(sizeof *fresh);\nif (!fresh) abort();\nfresh->value = {item};\n{link}"
        );
        let length = self.count(4);
        let body = self.scoped(|generator| {
            generator.declare(&value, &Type::Pointer(Box::new(Type::named(&ty)), 1), true);
            generator.loop_body()
        });
        let visit = format!("{ty} *{value} = &at->value;\n{body}");
        let release = format!(
            "{node} *next = {head}->next;\nobserve({head}->value);\nfree({head});\n{head} = next;"
        );
        [
            format!("{node} {{ {ty} value; {node} *next; }} *{head} = NULL;"),
            format!("for (int left = {length}; left > 0; left--) {}", braced(&build)),
            (0..self.rng.u8(..3))
                .map(|_| self.rearrangement(&node, &head))
                .collect::<Vec<_>>()
                .join("\n"),
            format!("for ({node} *at = {head}; at; at = at->next) {}", braced(&visit)),
            format!("while ({head}) {}", braced(&release)),
        ]
        .join("\n")
    }

    /// Leaves a list without a cycle.
    fn rearrangement(&mut self, node: &str, head: &str) -> String {
        let last = format!("{node} *last = {head};\nwhile (last->next) last = last->next;");
        let steps = match self.rng.u8(..6) {
            0 => format!(
                "{node} *done = 0, *rest;\n\
                 for (; {head}; {head} = rest) rest = {head}->next, {head}->next = done, done = {head};\n{head} = done;"
            ),
            1 => format!(
                "{last}\nlast->next = {head};\n{head} = {head}->next;\nlast->next->next = 0;"
            ),
            2 => format!(
                "{last}\nlast->next = {head};\n\
                 for (int round = 0; round < 4; round++, {head} = {head}->next) observe({head}->value);\n\
                 {head} = last->next;\nlast->next = 0;"
            ),
            3 => format!(
                "{node} *gone = {head}->next;\nif (gone) {}, free(gone);",
                self.pick(&[
                    format!("{head}->next = gone->next"),
                    format!("*{head} = *gone"),
                    format!("memcpy(&{head}->next, &gone->next, sizeof gone)"),
                ])
            ),
            4 => format!(
                "{node} *fresh = calloc(1, sizeof *fresh);\nif (!fresh) abort();\n\
                 fresh->next = {head}->next;\n{head}->next = fresh;"
            ),
            _ => format!("{last}\n{head}->value = 1;\nlast->value = 2;\nobserve({head}->value);"),
        };
        format!("if ({head}) {}", braced(&steps))
    }
}
