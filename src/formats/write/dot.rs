//! The control-flow graph, for Graphviz.

use crate::arith::{Poly, Var};
use crate::program::{System, Transition};

/// Inside a label, Graphviz gives `\` and `&` meanings of their own.
fn label(lines: &[String]) -> String {
    let escape = |line: &String| {
        line.replace('\\', "\\\\")
            .replace('"', "\\\"")
            .replace('&', "&amp;")
            .replace(char::is_control, " ")
    };
    format!("\"{}\"", lines.iter().map(escape).collect::<Vec<_>>().join("\\n"))
}

impl System {
    /// The constraints and the assignments of a transition, in the file's names.
    pub(crate) fn describe(&self, step: &Transition) -> (Vec<String>, Vec<String>) {
        let name = |var: Var| self.names[step.source.index()].spell(var, self.width);
        let assignment = |(var, value): &(Var, Poly)| {
            format!("{} := {}", self.names[step.target.index()].variable(*var), value.spell(&name))
        };
        let guard = step.guard.iter().map(|constraint| constraint.spell(&name));
        (guard.collect(), step.updates.iter().map(assignment).collect())
    }

    pub(super) fn to_dot(&self) -> String {
        let mut text =
            format!("digraph program {{\n  0 [shape=point];\n  0 -> {};\n", self.entry());
        for (index, names) in self.names.iter().enumerate().skip(1) {
            text +=
                &format!("  {index} [label={}];\n", label(std::slice::from_ref(&names.location)));
        }
        for step in self.written() {
            let (guard, updates) = self.describe(step);
            let style = if step.exact { "" } else { ", style=dashed" };
            text += &format!(
                "  {} -> {} [label={}{style}];\n",
                step.source.0,
                step.target.0,
                label(&[guard, updates].concat())
            );
        }
        text + "}\n"
    }
}
