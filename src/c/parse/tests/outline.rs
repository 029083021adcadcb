//! Trees as text, with all their grouping in sight. Only for shallow trees.

use itertools::Itertools;

use crate::c::parse::*;
use crate::c::source::Symbols;

pub(super) struct Outline<'a> {
    pub tree: &'a Tree,
    pub symbols: &'a Symbols,
}

impl Outline<'_> {
    pub fn items(&self, items: &[Item]) -> String {
        items.iter().map(|&item| self.item(item)).join(" ")
    }

    fn item(&self, item: Item) -> String {
        match item {
            Item::Declaration(id) => {
                let Declaration { specifiers, declarators } = &self.tree[id];
                let declared = declarators
                    .iter()
                    .map(|declared| self.declarator(specifiers, &declared.declarator));
                format!("{};", declared.format(", "))
            }
            Item::Function(id) => {
                let Definition { specifiers, declarator, old_parameters, body } = &self.tree[id];
                let old =
                    old_parameters.iter().map(|&id| self.item(Item::Declaration(id))).join("");
                format!(
                    "{} {old}{}",
                    self.declarator(specifiers, declarator),
                    self.statement(*body)
                )
            }
            Item::Statement(id) => self.statement(id),
            other => format!("{other:?}"),
        }
    }

    fn name(&self, name: Name) -> &str {
        self.symbols.text(name.symbol)
    }

    fn declarator(&self, specifiers: &Specifiers, declarator: &Declarator) -> String {
        let mut text =
            declarator.name.map_or(String::new(), |name| format!("{}: ", self.name(name)));
        for derivation in &declarator.derivations {
            text += &match derivation {
                Derivation::Pointer(qualifiers, _) => {
                    if qualifiers.constant { "const *" } else { "*" }.to_string()
                }
                Derivation::Array(Length::Given(length), _) => {
                    format!("[{}]", self.expression(*length))
                }
                Derivation::Array(..) => "[]".into(),
                Derivation::Function(Parameters::Names(names)) => {
                    format!("fn<{}> ", names.iter().map(|&name| self.name(name)).format(", "))
                }
                Derivation::Function(Parameters::Prototype { parameters, variadic }) => {
                    let parameters = parameters.iter().map(|&id| &self.tree[id]);
                    let parameters =
                        parameters.map(|one| self.declarator(&one.specifiers, &one.declarator));
                    format!(
                        "fn({}) ",
                        parameters.chain(variadic.then(|| "...".into())).format(", ")
                    )
                }
            };
        }
        match specifiers.ty {
            TypeSpecifier::Basic(basic) => format!("{text}{basic:?}"),
            TypeSpecifier::Named(name) => text + self.name(name),
            _ => text + "_",
        }
    }

    fn type_name(&self, id: TypeNameId) -> String {
        self.declarator(&self.tree[id].specifiers, &self.tree[id].declarator)
    }

    fn statement(&self, id: StatementId) -> String {
        match &self.tree[id].kind {
            StatementKind::Empty => ";".into(),
            StatementKind::Expression(value) => format!("{};", self.expression(*value)),
            StatementKind::Block { items, .. } => format!("{{{}}}", self.items(items)),
            StatementKind::If { condition, then, otherwise } => {
                let otherwise =
                    otherwise.map_or(String::new(), |id| format!(" else {}", self.statement(id)));
                format!("<if {} {}{otherwise}>", self.expression(*condition), self.statement(*then))
            }
            StatementKind::For { start, body, .. } => {
                format!("<for {} {}>", self.items(start.as_slice()), self.statement(*body))
            }
            StatementKind::Labeled(name, body) => {
                format!("<{}: {}>", self.name(*name), self.statement(*body))
            }
            other => format!("{other:?}"),
        }
    }

    fn expression(&self, id: ExpressionId) -> String {
        let list = |head: &str, operands: &[ExpressionId]| {
            format!(
                "({head} {})",
                operands.iter().map(|&operand| self.expression(operand)).format(" ")
            )
        };
        match self.tree[id].kind {
            ExpressionKind::Name(text) | ExpressionKind::Number(text) => {
                self.symbols.text(text).into()
            }
            ExpressionKind::Unary(operator, operand) => list(&format!("{operator:?}"), &[operand]),
            ExpressionKind::Binary(operator, left, right) => {
                list(&format!("{operator:?}"), &[left, right])
            }
            ExpressionKind::And(left, right) => list("&&", &[left, right]),
            ExpressionKind::Or(left, right) => list("||", &[left, right]),
            ExpressionKind::Comma(left, right) => list(",", &[left, right]),
            ExpressionKind::Assign { target, value, .. } => list("=", &[target, value]),
            ExpressionKind::Conditional { condition, then, otherwise } => {
                list("?", &[&[condition], then.as_slice(), &[otherwise]].concat())
            }
            ExpressionKind::Index(array, index) => list("[]", &[array, index]),
            ExpressionKind::Call { callee, ref arguments } => {
                list("call", &[&[callee], &arguments[..]].concat())
            }
            ExpressionKind::Member { base, member, .. } => {
                list(&format!(".{}", self.name(member)), &[base])
            }
            ExpressionKind::Cast(ty, operand) => {
                list(&format!("as {}", self.type_name(ty)), &[operand])
            }
            ExpressionKind::CompoundLiteral(ty, _) => format!("{}{{}}", self.type_name(ty)),
            ExpressionKind::SizeOf(TypeOrExpression::Type(ty)) => {
                format!("size<{}>", self.type_name(ty))
            }
            ExpressionKind::SizeOf(TypeOrExpression::Expression(operand)) => {
                list("size", &[operand])
            }
            ExpressionKind::LabelAddress(label) => format!("&&{}", self.name(label)),
            ref other => format!("{other:?}"),
        }
    }
}
