//! Compatible and composite types (C17 6.2.7).

use rustc_hash::FxHashSet;

use super::{Floating, Kind, Length, Signature, Type, Types};

impl Types {
    pub fn compatible(&self, left: Type, right: Type) -> bool {
        if left.id == right.id {
            return left.qualifiers == right.qualifiers;
        }
        let mut pending = vec![(left, right)];
        // Typedefs let a type mention another one exponentially often.
        let mut seen = FxHashSet::default();
        while let Some((left, right)) = pending.pop() {
            if left.qualifiers != right.qualifiers {
                return false;
            }
            if left.id == right.id || !seen.insert((left.id, right.id)) {
                continue;
            }
            match (self.kind(left), self.kind(right)) {
                (Kind::Enumeration(_), Kind::Enumeration(_)) => return false,
                (Kind::Array(_, Length::Fixed(m)), Kind::Array(_, Length::Fixed(n))) if m != n => {
                    return false;
                }
                (Kind::Pointer(a), Kind::Pointer(b)) | (Kind::Array(a, _), Kind::Array(b, _)) => {
                    pending.push((a, b));
                }
                (Kind::Function(a), Kind::Function(b)) => {
                    let (a, b) = (&self.signatures[a.index()], &self.signatures[b.index()]);
                    if !self.match_parameters(a, b, &mut pending) {
                        return false;
                    }
                    pending.push((a.result, b.result));
                }
                _ if self.underlying(left).id == self.underlying(right).id => {}
                _ => return false,
            }
        }
        true
    }

    /// Adds the pairs of parameters that must be compatible.
    fn match_parameters(
        &self,
        a: &Signature,
        b: &Signature,
        pairs: &mut Vec<(Type, Type)>,
    ) -> bool {
        let transparent = |ty| self.record(ty).is_some_and(|record| record.transparent);
        match (&a.parameters, &b.parameters) {
            (Some(first), Some(second)) => {
                let all = first.iter().copied().zip(second.iter().copied());
                pairs.extend(all.filter(|&(a, b)| transparent(a) == transparent(b)));
                first.len() == second.len() && a.variadic == b.variadic
            }
            (Some(only), None) | (None, Some(only)) => {
                let changed_by_promotion = |&ty: &Type| {
                    matches!(self.width(ty), Some((..32, _)))
                        || self.kind(ty) == Kind::Floating(Floating::Float)
                };
                !a.variadic && !b.variadic && !only.iter().any(changed_by_promotion)
            }
            (None, None) => true,
        }
    }

    /// Of two compatible types. Parameters are those of one prototype, since the other's would
    /// convert arguments in the same way.
    pub fn composite(&mut self, mut left: Type, mut right: Type) -> Type {
        let mut outer = Vec::new();
        while let (Some(a), Some(b)) = (self.derived_from(left), self.derived_from(right))
            && left.id != right.id
        {
            outer.push((left, right));
            (left, right) = (a, b);
        }
        let mut inner = right;
        for (left, right) in outer.into_iter().rev() {
            let rebuilt = match (self.kind(left), self.kind(right)) {
                (Kind::Array(_, a), Kind::Array(_, b)) => {
                    let length = match (a, b) {
                        (_, Length::Unknown) => a,
                        (Length::Fixed(_), _) if self.size(inner).is_some() => a,
                        _ => b,
                    };
                    self.array(inner, length).unwrap_or(right)
                }
                (Kind::Function(a), Kind::Function(b)) => {
                    let (a, b) = (&self.signatures[a.index()], &self.signatures[b.index()]);
                    let fuller = if b.parameters.is_some() { b } else { a };
                    self.function(Signature { result: inner, ..fuller.clone() })
                }
                _ => self.pointer(inner),
            };
            inner = Type { id: rebuilt.id, ..right };
        }
        inner
    }

    pub(super) fn derived_from(&self, ty: Type) -> Option<Type> {
        match self.kind(ty) {
            Kind::Pointer(inner) | Kind::Array(inner, _) => Some(inner),
            Kind::Function(id) => Some(self.signatures[id.index()].result),
            _ => None,
        }
    }
}
