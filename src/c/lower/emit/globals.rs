//! The module's functions, statics and shapes. One that the file only declares comes with its first use.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::link::{Links, is_defined, is_section_bound, symbol};
use crate::c::ir::{
    Alias, Body, Function, FunctionId, Initial, Instruction, Label, Member, Module, Operand, Part,
    Premise, RegisterInfo, Scalar, Shape, ShapeId, Statement, Static, StaticId,
};
use crate::c::lower::literal::string_pieces;
use crate::c::lower::typed::{Constant, Content, Entity, EntityId, Piece, Unit};
use crate::c::source::Symbols;
use crate::c::types::{Record, Type, TypeId, Types};

const RESOLVED: &str = "a function that a resolver picks";

pub(super) struct Globals<'a> {
    unit: &'a Unit,
    symbols: &'a Symbols,
    links: Links<'a>,
    module: Module,
    /// For each entity, its number among the functions or the statics.
    numbers: Vec<Option<u32>>,
    /// The definitions that the file uses, and that the linker may replace.
    replaceable: BTreeSet<EntityId>,
    /// The entity of each static.
    objects: Vec<EntityId>,
    shapes: FxHashMap<TypeId, ShapeId>,
    /// The type of each shape.
    shaped: Vec<Type>,
}

/// A scalar that starts this many bits into an object.
pub(super) fn part(ty: Type, offset: u64, width: Option<u8>, types: &Types) -> Part {
    let bits = width.map_or_else(|| 8 * types.size(ty).unwrap_or(0) as u32, u32::from);
    Part { ty: types.scalar(ty), skipped: (offset % 8) as u8, bits }
}

impl<'a> Globals<'a> {
    pub fn new(unit: &'a Unit, symbols: &'a Symbols) -> Self {
        let mut globals = Globals {
            unit,
            symbols,
            links: Links::new(unit),
            module: Module {
                warnings: unit.warnings.clone(),
                unsupported_start: unit.unsupported_start,
                has_label_addresses: unit.has_label_addresses,
                ..Module::default()
            },
            numbers: vec![None; unit.entities.len()],
            replaceable: BTreeSet::new(),
            objects: Vec::new(),
            shapes: FxHashMap::default(),
            shaped: Vec::new(),
        };
        for (index, entity) in unit.entities.iter().enumerate() {
            let (id, traits) = (EntityId::new(index), &entity.traits);
            let is_run = traits.constructor || traits.destructor;
            if is_run {
                globals.note_use(id);
            }
            if traits.constructor && !is_defined(&unit[globals.links.resolve(id)]) {
                globals.module.unsupported_start = Some("a constructor without a body");
            }
            if is_defined(entity) && !traits.literal || traits.alias.is_some() || is_run {
                match globals.numbered(id) {
                    Operand::Function(id) => {
                        let function = &mut globals.module.functions[id.index()];
                        function.external |= traits.external;
                        function.runs_before_main |= traits.constructor;
                        function.runs_after_main |= traits.destructor;
                    }
                    Operand::Static(id, _) => {
                        globals.module.statics[id.index()].external |= traits.external
                    }
                    _ => {}
                }
            }
        }
        globals
    }

    /// For a call or an access, which assumes that the entity exists.
    pub fn address(&mut self, entity: EntityId) -> Operand {
        let target = &self.unit[self.links.resolve(entity)];
        if is_section_bound(target) && !self.unit.types.is_function(target.ty) {
            return Operand::Unknown(Scalar::Pointer);
        }
        self.note_use(entity);
        self.numbered(entity)
    }

    fn note_use(&mut self, entity: EntityId) {
        let target = self.links.resolve(entity);
        for id in [entity, target] {
            let own = &self.unit[id];
            let is_weak = own.traits.weak && own.traits.external && is_defined(&self.unit[target]);
            if is_weak || own.has_inline_definition() {
                self.replaceable.insert(id);
            }
        }
    }

    fn premises(&self) -> Vec<Premise> {
        let replaceable = self.replaceable.iter().map(|&id| {
            let (entity, name) = (&self.unit[id], &self.unit[id].name);
            let (kind, claim) = match entity.has_inline_definition() {
                true => (
                    "inline-definition",
                    format!("the external `{name}` does what the inline one does"),
                ),
                false => ("weak-definition", format!("nothing overrides the weak `{name}`")),
            };
            Premise { kind, claim, position: entity.position }
        });
        let assembly = self.unit.assembly.map(|position| Premise {
            kind: "file-scope-asm",
            claim: "`asm` at file scope only defines what the file leaves undefined".to_owned(),
            position,
        });
        replaceable.chain(assembly).collect()
    }

    fn numbered(&mut self, entity: EntityId) -> Operand {
        let entity = self.links.resolve(entity);
        let is_function = self.unit.types.is_function(self.unit[entity].ty);
        let number = match self.numbers[entity.index()] {
            Some(number) => number,
            None if is_function => self.add_function(entity),
            None => self.add_static(entity),
        };
        self.numbers[entity.index()] = Some(number);
        if is_function {
            Operand::Function(FunctionId(number))
        } else {
            Operand::Static(StaticId(number), 0)
        }
    }

    pub fn constant(&mut self, value: Constant, ty: Scalar) -> Operand {
        match (value, ty) {
            (Constant::Integer(value), Scalar::Integer(ty)) => Operand::Integer(value, ty),
            (Constant::Integer(value), Scalar::Pointer) => Operand::Absolute(value),
            (Constant::Label(target), Scalar::Pointer) => Operand::Absolute(target.address()),
            (Constant::Address(entity, offset), Scalar::Pointer)
                if !self.links.may_be_null(entity) =>
            {
                match self.address(entity) {
                    Operand::Static(id, _) => Operand::Static(id, offset),
                    function if offset == 0 => function,
                    _ => Operand::Unknown(ty),
                }
            }
            _ => Operand::Unknown(ty),
        }
    }

    fn add_function(&mut self, id: EntityId) -> u32 {
        let (entity, types) = (&self.unit[id], &self.unit.types);
        let signature = types.signature(entity.ty);
        let result = signature.map_or(Type::VOID, |signature| signature.result);
        let returns_aggregate = types.is_aggregate(result);
        let passed: Option<Vec<Type>> = match &entity.content {
            Content::Body(definition) => {
                Some(definition.parameters.iter().map(|&(_, ty)| ty).collect())
            }
            _ => signature.and_then(|signature| signature.parameters.clone()),
        };
        let takes_aggregate = passed.iter().flatten().any(|&ty| types.is_aggregate(ty));
        let parameters = passed.map(|passed: Vec<Type>| {
            let destination = returns_aggregate.then_some(Scalar::Pointer);
            destination.into_iter().chain(passed.into_iter().map(|ty| types.scalar(ty))).collect()
        });
        let mut function = Function {
            name: self.links.name(id).into(),
            position: entity.position,
            external: entity.traits.external,
            weak: entity.traits.weak && entity.traits.external,
            result: (!result.is_void() && !returns_aggregate).then(|| types.scalar(result)),
            returns_aggregate,
            parameters,
            takes_aggregate,
            variadic: signature.is_some_and(|signature| signature.variadic),
            never_returns: entity.traits.never_returns,
            runs_before_main: entity.traits.constructor,
            runs_after_main: entity.traits.destructor,
            body: None,
        };
        if entity.traits.indirect {
            function.parameters.get_or_insert_default();
            function.body = Some(unsupported_body(&function, RESOLVED));
            self.module.unsupported_start = Some(RESOLVED);
        }
        self.module.functions.push(function);
        self.module.functions.len() as u32 - 1
    }

    fn add_static(&mut self, id: EntityId) -> u32 {
        let (entity, types) = (&self.unit[id], &self.unit.types);
        let flexible = |record: &Record| {
            record.members.last().is_some_and(|last| types.size(last.ty).is_none())
        };
        let size = match entity.content {
            Content::Pieces(_, size) => Some(size),
            // The other file may have given the flexible member elements.
            Content::Declared if types.record(entity.ty).is_some_and(flexible) => None,
            _ => types.size(entity.ty),
        };
        let shape = self.shape(entity.ty);
        self.module.statics.push(Static {
            name: entity.name.clone(),
            position: entity.position,
            shape,
            size,
            linked: entity.traits.linked,
            external: entity.traits.external,
            in_section: entity.traits.in_section,
            read_only: entity.is_read_only(types),
            literal: entity.traits.literal && entity.is_read_only(types),
            initial: None,
        });
        self.objects.push(id);
        self.objects.len() as u32 - 1
    }

    /// The body is a cause if none of it is modelled.
    pub fn define(&mut self, entity: EntityId, body: Result<Body, &str>) {
        if let Operand::Function(id) = self.numbered(entity) {
            let function = &mut self.module.functions[id.index()];
            function.body = Some(body.unwrap_or_else(|cause| unsupported_body(function, cause)));
        }
    }

    pub fn shape(&mut self, ty: Type) -> ShapeId {
        let ty = if self.unit.types.is_aggregate(ty) { ty } else { Type::VOID };
        *self.shapes.entry(ty.id).or_insert_with(|| {
            self.shaped.push(ty);
            ShapeId::new(self.shaped.len() - 1)
        })
    }

    /// Adds the initial values and the shapes, each of which may call for more.
    pub fn finish(mut self) -> Module {
        let mut done = 0;
        while let Some(&entity) = self.objects.get(done) {
            self.module.statics[done].initial = self.initial(entity);
            done += 1;
        }
        while let Some(&ty) = self.shaped.get(self.module.shapes.len()) {
            let shape = self.describe(ty);
            self.module.shapes.push(shape);
        }
        self.module.premises = self.premises();
        self.module.aliases = self.aliases();
        self.module
    }

    fn aliases(&self) -> Vec<Alias> {
        let alias = |(index, entity): (usize, &Entity)| {
            let id = self.links.resolve(EntityId::new(index));
            let (own, number) = (&self.unit[id], self.numbers[id.index()]?);
            let target = match self.unit.types.is_function(own.ty) {
                true => is_defined(own).then_some(Operand::Function(FunctionId(number)))?,
                false => Operand::Static(StaticId(number), 0),
            };
            let (name, is_of_private) = (symbol(entity), !own.traits.external);
            (entity.traits.external && name != own.name).then(|| Alias {
                name: name.to_owned(),
                target,
                is_of_private,
            })
        };
        self.unit.entities.iter().enumerate().filter_map(alias).collect()
    }

    fn initial(&mut self, id: EntityId) -> Option<Vec<Initial>> {
        let (entity, types) = (&self.unit[id], &self.unit.types);
        let initial = |piece: Piece<Constant>| {
            let mut part = part(piece.ty, piece.offset, piece.width, types);
            // An address in an integer is the same bytes as the pointer.
            if let Constant::Address(..) = piece.value {
                part.ty = Scalar::Pointer;
            }
            Initial { offset: piece.offset / 8, part, value: self.constant(piece.value, part.ty) }
        };
        match &entity.content {
            Content::Declared | Content::Body(_) => None,
            Content::Zero => Some(Vec::new()),
            Content::Pieces(pieces, _) => Some(pieces.iter().copied().map(initial).collect()),
            Content::Text(units) => {
                let ty = types.element(entity.ty)?.0;
                Some(string_pieces(units, ty, types).map(initial).collect())
            }
        }
    }

    fn describe(&mut self, ty: Type) -> Shape {
        let types = &self.unit.types;
        if let Some(record) = types.record(ty) {
            let members = record.members.iter().map(|member| {
                let bits =
                    member.width.map(u64::from).or(types.size(member.ty).map(|size| 8 * size));
                Member {
                    name: member.name.map_or("", |name| self.symbols.text(name)).into(),
                    bits: member.offset..bits.map_or(u64::MAX, |bits| member.offset + bits),
                    shape: self.shape(member.ty),
                }
            });
            return Shape::Record(members.collect());
        }
        match types.element(ty).map(|(element, _)| (element, types.size(element))) {
            Some((element, Some(size @ 1..))) => {
                Shape::Array { element: self.shape(element), size }
            }
            _ => Shape::Leaf,
        }
    }
}

fn unsupported_body(function: &Function, cause: &str) -> Body {
    let register = |&ty: &Scalar| RegisterInfo { ty, name: None, scope: Label(0)..Label(0) };
    let code = [
        Instruction::Unsupported(cause.into()),
        Instruction::Return(function.result.map(Operand::Unknown)),
    ];
    Body {
        registers: function.parameters.iter().flatten().map(register).collect(),
        code: code.map(|instruction| Statement { instruction, position: function.position }).into(),
        ..Body::default()
    }
}
