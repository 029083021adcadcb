//! The specifiers that start a declaration or a type name (C17 6.7.1 to 6.7.5).

use reblessive::Stk;

use super::kind::Kind;
use super::parser::{Parsed, Parser};
use super::scope::Meaning;
use super::tree::{
    Attribute, Basic, Qualifiers, Specifiers, Storage, TypeOrExpression, TypeSpecifier,
};

/// The type specifiers so far, which may come in any order.
#[derive(Clone, Copy, Default)]
struct Words {
    base: Option<TypeSpecifier>,
    /// The base is a keyword, and not a typedef name or the like.
    keyword: bool,
    signed: Option<bool>,
    short: bool,
    longs: u8,
    complex: bool,
}

impl Words {
    fn is_empty(self) -> bool {
        self.base.is_none() && !self.is_modified() && !self.complex
    }

    fn is_modified(self) -> bool {
        self.signed.is_some() || self.short || self.longs > 0
    }

    /// `None` if the keyword does not go with the others.
    fn with(mut self, keyword: Kind) -> Option<Words> {
        match keyword {
            Kind::Basic(basic) if self.base.is_none() => {
                (self.base, self.keyword) = (Some(TypeSpecifier::Basic(basic)), true);
            }
            Kind::Signed | Kind::Unsigned if self.signed.is_none() => {
                self.signed = Some(keyword == Kind::Signed)
            }
            Kind::Short if !self.short => self.short = true,
            Kind::Long => self.longs += 1,
            Kind::Complex if !self.complex => self.complex = true,
            _ => return None,
        }
        self.combined().map(|_| self)
    }

    fn combined(self) -> Option<TypeSpecifier> {
        use Basic::*;
        let base = match self.base {
            Some(TypeSpecifier::Basic(basic)) if self.keyword => basic,
            Some(other) => return (!self.is_modified() && !self.complex).then_some(other),
            None if self.complex && !self.is_modified() => Double,
            None => Int,
        };
        let by_sign = |signed, unsigned| if self.signed == Some(false) { unsigned } else { signed };
        Some(TypeSpecifier::Basic(match (base, self.short, self.longs) {
            (Void | Bool | Decimal32 | Decimal64 | Decimal128, ..) if self.complex => return None,
            _ if !self.is_modified() => base,
            (Char, false, 0) => by_sign(SignedChar, UnsignedChar),
            (Int, true, 0) => by_sign(Short, UnsignedShort),
            (Int, false, 0) => by_sign(Int, UnsignedInt),
            (Int, false, 1) => by_sign(Long, UnsignedLong),
            (Int, false, 2) => by_sign(LongLong, UnsignedLongLong),
            (Int128, false, 0) => by_sign(Int128, UnsignedInt128),
            (Double, false, 1) if self.signed.is_none() => LongDouble,
            _ => return None,
        }))
    }
}

impl Parser<'_> {
    /// Those of a declaration, after its first attributes. There may be none.
    pub(super) async fn specifiers(
        &mut self,
        stack: &mut Stk,
        attributes: Vec<Attribute>,
    ) -> Parsed<Specifiers> {
        stack.run(|stack| self.any_specifiers(stack, attributes, true)).await
    }

    /// Those of a member or a type name, which have no storage class.
    pub(super) async fn type_specifiers(&mut self, stack: &mut Stk) -> Parsed<Specifiers> {
        if !self.starts_type_at(0) && !self.at_standard_attribute() {
            return Err(if self.peek() == Kind::Identifier {
                self.unknown_type()
            } else {
                self.expected("a type")
            });
        }
        stack.run(|stack| self.any_specifiers(stack, Vec::new(), false)).await
    }

    async fn any_specifiers(
        &mut self,
        stack: &mut Stk,
        attributes: Vec<Attribute>,
        of_declaration: bool,
    ) -> Parsed<Specifiers> {
        let mut specifiers = Specifiers {
            position: self.position(),
            storage: None,
            thread_local: false,
            inline: false,
            no_return: false,
            qualifiers: Qualifiers::default(),
            ty: TypeSpecifier::Basic(Basic::Int),
            complex: false,
            alignments: Vec::new(),
            attributes,
        };
        let mut words = Words::default();
        loop {
            match self.peek() {
                kind if kind.is_for_declarations() && of_declaration => {
                    self.storage_specifier(&mut specifiers)?
                }
                kind @ (Kind::Basic(_)
                | Kind::Short
                | Kind::Long
                | Kind::Signed
                | Kind::Unsigned
                | Kind::Complex) => {
                    words = words.with(kind).ok_or_else(|| self.fault(self.second_type()))?;
                    self.advance();
                }
                // After a type, even a typedef name is the name that is being declared.
                Kind::Identifier if words.is_empty() => {
                    words.base = Some(match self.meaning_at(0) {
                        Some(Meaning::Typedef) => TypeSpecifier::Named(self.advance()),
                        Some(Meaning::Builtin(basic)) => {
                            self.advance();
                            TypeSpecifier::Basic(basic)
                        }
                        _ if self.at_unknown_type() => return Err(self.unknown_type()),
                        _ => break,
                    });
                }
                Kind::Atomic if self.peek_at(1) != Kind::OpenParen => {
                    _ = self.qualifier(&mut specifiers.qualifiers)
                }
                Kind::Struct
                | Kind::Union
                | Kind::Enum
                | Kind::TypeOf
                | Kind::AutoType
                | Kind::Atomic => {
                    if !words.is_empty() {
                        return Err(self.fault(self.second_type()));
                    }
                    words.base = Some(self.compound_specifier(stack).await?);
                }
                Kind::AlignAs => {
                    self.advance();
                    self.expect(Kind::OpenParen)?;
                    specifiers.alignments.push(self.type_or_assignment(stack).await?);
                    self.expect(Kind::CloseParen)?;
                }
                _ if self.at_attribute() => {
                    self.attributes(stack, &mut specifiers.attributes).await?
                }
                _ if self.qualifier(&mut specifiers.qualifiers) => {}
                _ => break,
            }
        }
        specifiers.ty = words.combined().expect("each word was checked against those before it");
        specifiers.complex = words.complex;
        Ok(specifiers)
    }

    fn second_type(&self) -> String {
        format!("{} cannot be combined with the type before it", self.quoted())
    }

    fn storage_specifier(&mut self, specifiers: &mut Specifiers) -> Parsed<()> {
        let repeated = match self.peek() {
            Kind::Storage(storage) => specifiers.storage.replace(storage).is_some(),
            Kind::ThreadLocal => std::mem::replace(&mut specifiers.thread_local, true),
            kind => {
                specifiers.inline |= kind == Kind::Inline;
                specifiers.no_return |= kind == Kind::NoReturn;
                false
            }
        };
        let allows_threads =
            matches!(specifiers.storage, None | Some(Storage::Static | Storage::Extern));
        if repeated || (specifiers.thread_local && !allows_threads) {
            return Err(self.fault(format!(
                "{} cannot be combined with the storage class before it",
                self.quoted()
            )));
        }
        self.advance();
        Ok(())
    }

    /// Takes a qualifier, if one comes next.
    pub(super) fn qualifier(&mut self, qualifiers: &mut Qualifiers) -> bool {
        match self.peek() {
            Kind::Const => qualifiers.constant = true,
            Kind::Volatile => qualifiers.volatile = true,
            Kind::Restrict => qualifiers.restrict = true,
            Kind::Atomic => qualifiers.atomic = true,
            _ => return false,
        }
        self.advance();
        true
    }

    /// A type specifier that starts with a keyword, and goes with no other.
    async fn compound_specifier(&mut self, stack: &mut Stk) -> Parsed<TypeSpecifier> {
        let keyword = self.peek();
        match keyword {
            Kind::Struct | Kind::Union => {
                return stack.run(|stack| self.record(stack)).await.map(TypeSpecifier::Record);
            }
            Kind::Enum => {
                return stack
                    .run(|stack| self.enumeration(stack))
                    .await
                    .map(TypeSpecifier::Enumeration);
            }
            _ => self.advance(),
        };
        if keyword == Kind::AutoType {
            return Ok(TypeSpecifier::Inferred);
        }
        self.expect(Kind::OpenParen)?;
        let specifier = if keyword == Kind::Atomic {
            TypeSpecifier::Atomic(self.type_name(stack).await?)
        } else if self.starts_type_at(0) {
            TypeSpecifier::TypeOf(TypeOrExpression::Type(self.type_name(stack).await?))
        } else {
            TypeSpecifier::TypeOf(TypeOrExpression::Expression(self.expression(stack).await?))
        };
        self.expect(Kind::CloseParen)?;
        Ok(specifier)
    }

    pub(super) async fn type_or_assignment(&mut self, stack: &mut Stk) -> Parsed<TypeOrExpression> {
        if self.starts_type_at(0) {
            self.type_name(stack).await.map(TypeOrExpression::Type)
        } else {
            self.assignment(stack).await.map(TypeOrExpression::Expression)
        }
    }
}
