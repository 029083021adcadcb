//! Structures, unions and enumerations (C17 6.7.2.1 and 6.7.2.2).

use reblessive::Stk;

use super::kind::Kind;
use super::parser::{Parsed, Parser};
use super::scope::Meaning;
use super::tree::{
    Attribute, Declarator, Enumeration, EnumerationId, Enumerator, Field, MemberDeclaration, Name,
    Record, RecordId,
};

impl Parser<'_> {
    /// From the keyword up to where a `{` may stand.
    async fn tag(
        &mut self,
        stack: &mut Stk,
        attributes: &mut Vec<Attribute>,
    ) -> Parsed<Option<Name>> {
        self.advance();
        self.attributes(stack, attributes).await?;
        match self.peek() {
            Kind::Identifier => Ok(Some(self.advance())),
            Kind::OpenBrace => Ok(None),
            _ => Err(self.expected("a tag or `{`")),
        }
    }

    pub(super) async fn record(&mut self, stack: &mut Stk) -> Parsed<RecordId> {
        let (position, union) = (self.position(), self.peek() == Kind::Union);
        let mut record = Record {
            position,
            union,
            tag: None,
            members: None,
            attributes: Vec::new(),
            pack: None,
        };
        record.tag = self.tag(stack, &mut record.attributes).await?;
        if self.accept(Kind::OpenBrace) {
            let members = record.members.insert(Vec::new());
            while !matches!(self.peek(), Kind::CloseBrace | Kind::End) {
                if !self.accept(Kind::Semicolon) {
                    members.push(self.member_declaration(stack).await?);
                }
            }
            record.pack = self.pack();
            self.expect(Kind::CloseBrace)?;
            self.gnu_attributes(stack, &mut record.attributes).await?;
        }
        Ok(self.add(record))
    }

    async fn member_declaration(&mut self, stack: &mut Stk) -> Parsed<MemberDeclaration> {
        while self.accept(Kind::Extension) {}
        let member = if self.peek() == Kind::StaticAssert {
            MemberDeclaration::StaticAssert(self.static_assert(stack).await?)
        } else {
            let specifiers = self.type_specifiers(stack).await?;
            let mut fields = Vec::new();
            let mut more = !matches!(self.peek(), Kind::Semicolon | Kind::CloseBrace);
            while more {
                fields.push(self.field(stack).await?);
                more = self.accept(Kind::Comma);
            }
            MemberDeclaration::Fields(specifiers, fields)
        };
        // gcc lets the last member go without its `;`.
        if self.peek() != Kind::CloseBrace {
            self.expect(Kind::Semicolon)?;
        }
        Ok(member)
    }

    async fn field(&mut self, stack: &mut Stk) -> Parsed<Field> {
        let mut declarator = if self.peek() == Kind::Colon {
            Declarator {
                position: self.position(),
                name: None,
                derivations: Vec::new(),
                attributes: Vec::new(),
            }
        } else {
            self.named_declarator(stack).await?.0
        };
        let width = if self.accept(Kind::Colon) { Some(self.constant(stack).await?) } else { None };
        self.gnu_attributes(stack, &mut declarator.attributes).await?;
        Ok(Field { declarator, width })
    }

    pub(super) async fn enumeration(&mut self, stack: &mut Stk) -> Parsed<EnumerationId> {
        let (position, mut attributes) = (self.position(), Vec::new());
        let tag = self.tag(stack, &mut attributes).await?;
        let mut enumerators = None;
        if self.accept(Kind::OpenBrace) {
            let enumerators = enumerators.insert(vec![self.enumerator(stack).await?]);
            while self.accept(Kind::Comma) && self.peek() != Kind::CloseBrace {
                enumerators.push(self.enumerator(stack).await?);
            }
            if !self.accept(Kind::CloseBrace) {
                return Err(self.expected("`,` or `}`"));
            }
            self.gnu_attributes(stack, &mut attributes).await?;
        }
        Ok(self.add(Enumeration { position, tag, enumerators, attributes }))
    }

    async fn enumerator(&mut self, stack: &mut Stk) -> Parsed<Enumerator> {
        let name = self.identifier()?;
        self.attributes(stack, &mut Vec::new()).await?;
        let value =
            if self.accept(Kind::Assign) { Some(self.constant(stack).await?) } else { None };
        self.scopes.declare(name.symbol, Meaning::Value);
        Ok(Enumerator { name, value })
    }
}
