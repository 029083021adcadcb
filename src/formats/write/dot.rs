//! The control-flow graph, for Graphviz.

use itertools::Itertools;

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
    fn describe(&self, step: &Transition) -> (Vec<String>, Vec<String>) {
        let name = |var: Var| self.names[step.source.index()].spell(var, self.width);
        let assignment = |(var, value): &(Var, Poly)| {
            format!("{} := {}", self.names[step.target.index()].variable(*var), value.spell(&name))
        };
        let guard = step.guard.iter().map(|constraint| constraint.spell(&name));
        (guard.collect(), step.updates.iter().map(assignment).collect())
    }

    /// The same for each transition by its number. One that skips a call shows the call.
    pub(crate) fn descriptions(&self) -> Vec<(Vec<String>, Vec<String>)> {
        let mut all: Vec<_> = self.transitions.iter().map(|step| self.describe(step)).collect();
        let interfaces = self.interfaces();
        for call in &self.calls {
            let (ends, names) =
                (self.callee(call), &self.names[self.transitions[call.skip].source.index()]);
            let callee = (self.names[ends[0].index()].location.as_str(), &interfaces[&ends]);
            all[call.skip] =
                (Vec::new(), vec![self.invocation(call, callee, &|var| names.variable(var))]);
            all[call.enter].0.push("call".to_owned());
        }
        all
    }

    pub(super) fn to_dot(&self) -> String {
        let mut text =
            format!("digraph program {{\n  0 [shape=point];\n  0 -> {};\n", self.entry());
        for (index, names) in self.names.iter().enumerate().skip(1) {
            text +=
                &format!("  {index} [label={}];\n", label(std::slice::from_ref(&names.location)));
        }
        let plain = |step: &Transition| if step.exact { "" } else { ", style=dashed" };
        let mut styles: Vec<&str> = self.transitions.iter().map(|step| plain(step)).collect();
        for call in &self.calls {
            (styles[call.enter], styles[call.skip]) = (", style=dotted", ", style=bold");
        }
        for exit in self.calls.iter().map(|call| call.exit.0).unique() {
            text += &format!("  {exit} [peripheries=2];\n");
        }
        let all = self.transitions.iter().zip(self.descriptions()).zip(styles);
        for ((step, (guard, updates)), style) in all.skip(1) {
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
