//! What is declared so far, and the random choices.

use fastrand::Rng;

use super::types::{Integer, Record, Type};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Style {
    /// About how many statements there are.
    pub statements: usize,
    /// Signed arithmetic takes no care to stay in range, which suits `SignedOverflow::Wrap`.
    pub overflows: bool,
    /// There are pointers, arrays, structures and unions.
    pub memory: bool,
    /// Now and then an access is invalid.
    pub strays: bool,
    /// `main` is little more than one block about memory, or one idiom.
    pub focused: bool,
}

#[derive(Clone)]
pub(super) struct Variable {
    pub name: String,
    pub ty: Type,
    /// It is never assigned, and its address is never taken. What it points to is free.
    pub fixed: bool,
}

#[derive(Clone)]
pub(super) struct Function {
    pub name: String,
    pub result: Option<Type>,
    pub parameters: Vec<Type>,
    /// It has no side effects.
    pub pure: bool,
}

/// Where a statement may jump to. Each jump goes forwards.
#[derive(Clone, Default)]
pub(super) struct Exits {
    pub breaks: bool,
    pub continues: bool,
    pub labels: Vec<String>,
    /// With the function's result type.
    pub returns: Option<Option<Type>>,
}

pub(super) struct Generator {
    pub rng: Rng,
    pub style: Style,
    seed: u64,
    names: usize,
    /// The declarations at file scope.
    pub file: String,
    pub integers: Vec<Integer>,
    pub enumerators: Vec<String>,
    pub records: Vec<Record>,
    pub functions: Vec<Function>,
    pub globals: Vec<Variable>,
    /// Those in scope. Each lives at least as long as the later ones.
    pub locals: Vec<Variable>,
    pub exits: Exits,
    /// The statements that the function may still have.
    pub budget: usize,
    /// The blocks around this point.
    pub depth: usize,
    /// The expressions around this point.
    pub nesting: usize,
    /// Only constant expressions are allowed.
    pub constant: bool,
}

impl Generator {
    pub fn new(seed: u64, style: Style) -> Generator {
        Generator {
            rng: Rng::with_seed(seed),
            style,
            seed,
            names: 0,
            file: String::new(),
            integers: Integer::standard(),
            enumerators: Vec::new(),
            records: Vec::new(),
            functions: Vec::new(),
            globals: Vec::new(),
            locals: Vec::new(),
            exits: Exits::default(),
            budget: 0,
            depth: 0,
            nesting: 0,
            constant: false,
        }
    }

    pub fn one_in(&mut self, count: usize) -> bool {
        self.rng.usize(..count) == 0
    }

    pub fn pick<T: Clone>(&mut self, items: &[T]) -> T {
        items[self.rng.usize(..items.len())].clone()
    }

    pub fn name(&mut self, stem: &str) -> String {
        self.names += 1;
        format!("{stem}{}", self.names)
    }

    pub fn global_name(&mut self, stem: &str) -> String {
        format!("{}_{}", self.name(stem), self.seed)
    }

    /// Mostly small, and else at the edge of some type, or anything.
    pub fn number(&mut self) -> i64 {
        match self.rng.u8(..10) {
            0 => self.rng.i64(..) >> self.rng.u8(..56),
            1 | 2 => {
                let edge = 1i64 << self.pick(&[7, 8, 15, 16, 31, 32, 63]);
                edge.wrapping_mul(self.pick(&[1, 1, -1])).wrapping_add(self.rng.i64(-2..=1))
            }
            3 => self.rng.i64(-300..=300),
            _ => self.rng.i64(-3..=12),
        }
    }

    /// Whether to leave out what keeps an operation defined.
    pub fn careless(&mut self) -> bool {
        !self.constant && self.one_in(3 * self.style.statements)
    }

    /// Whether to leave out what keeps an access valid.
    pub fn strays(&mut self) -> bool {
        self.style.strays && !self.constant && self.one_in(6)
    }

    pub fn may_overflow(&mut self) -> bool {
        (self.style.overflows && !self.constant && !self.one_in(3)) || self.careless()
    }

    pub fn declare(&mut self, name: &str, ty: &Type, fixed: bool) {
        self.locals.push(Variable { name: name.into(), ty: ty.clone(), fixed });
    }

    /// The variables that it declares, and the exits that it adds, go out of scope afterwards.
    pub fn scoped<T>(&mut self, make: impl FnOnce(&mut Generator) -> T) -> T {
        let (locals, exits) = (self.locals.len(), self.exits.clone());
        self.depth += 1;
        let made = make(self);
        self.depth -= 1;
        self.locals.truncate(locals);
        self.exits = exits;
        made
    }

    pub fn constantly<T>(&mut self, make: impl FnOnce(&mut Generator) -> T) -> T {
        let constant = std::mem::replace(&mut self.constant, true);
        let made = make(self);
        self.constant = constant;
        made
    }
}

/// Some lines as a block.
pub(super) fn braced(lines: &str) -> String {
    let indented: String = lines.lines().map(|line| format!("  {line}\n")).collect();
    format!("{{\n{indented}}}")
}

impl Function {
    /// A parameter without a name here gets none.
    pub fn declaring(&self, declarator: &str, names: &[String]) -> String {
        let name = |index: usize| names.get(index).map_or("", String::as_str);
        let parameters: Vec<_> = self
            .parameters
            .iter()
            .enumerate()
            .map(|(index, ty)| ty.declaring(name(index)))
            .collect();
        let parameters = if parameters.is_empty() { "void".into() } else { parameters.join(", ") };
        self.result
            .clone()
            .unwrap_or(Type::named("void"))
            .declaring(&format!("{declarator}({parameters})"))
    }
}
