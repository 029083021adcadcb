//! The control-flow graph, for Graphviz.

use crate::arith::Var;
use crate::program::Program;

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

impl Program {
    /// The control-flow graph in the DOT language. Over-approximated transitions are dashed.
    pub fn to_dot(&self) -> String {
        let mut text =
            format!("digraph program {{\n  0 [shape=point];\n  0 -> {};\n", self.entry());
        for (index, names) in self.names.iter().enumerate().skip(1) {
            text +=
                &format!("  {index} [label={}];\n", label(std::slice::from_ref(&names.location)));
        }
        for step in self.written() {
            let name = |var: Var| self.names[step.source.index()].spell(var, self.width);
            let assignments = step.updates.iter().map(|(var, value)| {
                format!(
                    "{} := {}",
                    self.names[step.target.index()].variable(*var),
                    value.spell(&name)
                )
            });
            let lines: Vec<String> = step
                .guard
                .iter()
                .map(|constraint| constraint.spell(&name))
                .chain(assignments)
                .collect();
            let style = if step.exact { "" } else { ", style=dashed" };
            text += &format!(
                "  {} -> {} [label={}{style}];\n",
                step.source.0,
                step.target.0,
                label(&lines)
            );
        }
        text + "}\n"
    }
}
