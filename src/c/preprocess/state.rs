//! What the preprocessor knows at a point in a translation unit.

use std::ops::Range;
use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::definition::Macro;
use super::lexeme::{Gap, Lexeme, known};
use super::lexer::Lexer;
use super::limits::{MAX_WARNINGS, Steps};
use super::search::{Header, Search};
use super::substitute::Call;
use crate::c::source::{Fault, Position, SourceFile, Sources, Symbol, Symbols, Token};

pub(super) struct Preprocessor {
    pub symbols: Symbols,
    pub sources: Sources,
    pub output: Vec<Token>,
    pub warnings: Vec<Fault>,
    pub skipped_headers: Vec<String>,

    pub search: Search,
    pub file: OpenFile,
    /// The files that wait for `file` to end, outermost first.
    pub includers: Vec<OpenFile>,
    pub inclusions: usize,
    /// The name that the output of `cc -E` has for its main file.
    pub main_name: Option<Arc<str>>,

    pub macros: Macros,
    pub pushed_macros: FxHashMap<Symbol, Vec<Option<Macro>>>,
    /// By `#assert`: the answers for each predicate.
    pub assertions: FxHashMap<Symbol, FxHashSet<String>>,
    pub counter: usize,

    /// What is read before the file goes on, innermost last.
    pub contexts: Vec<Context>,
    /// The uses of macros whose arguments are being expanded, innermost last.
    pub calls: Vec<Call>,
    /// What has been passed since the last lexeme.
    pub gap: Gap,
    /// What comes after all else before the next lexeme. Where gcc has looked for a `(` in vain,
    /// it spaces that lexeme as if a replacement had just ended.
    pub last_gap: Gap,
    pub steps: Steps,
}

impl Preprocessor {
    pub fn new(main: Rc<Header>, search: Search) -> Preprocessor {
        let mut sources = Sources::default();
        Preprocessor {
            symbols: known::symbols(),
            file: OpenFile::new(main, &mut sources),
            sources,
            output: Vec::new(),
            warnings: Vec::new(),
            skipped_headers: Vec::new(),
            search,
            includers: Vec::new(),
            inclusions: 0,
            main_name: None,
            macros: Macros::default(),
            pushed_macros: FxHashMap::default(),
            assertions: FxHashMap::default(),
            counter: 0,
            contexts: Vec::new(),
            calls: Vec::new(),
            gap: Gap::NONE,
            last_gap: Gap::NONE,
            steps: Steps::default(),
        }
    }

    pub fn warn(&mut self, position: Position, message: String) {
        if self.warnings.len() < MAX_WARNINGS {
            self.warnings.push(Fault::new(position, message));
        }
    }

    /// The next lexeme of the directive, as it is written.
    pub fn next_in_line(&mut self) -> Result<Lexeme, Fault> {
        self.file.lexer.next_in_line(&mut self.symbols)
    }

    pub fn rest_of_line(&mut self) -> Result<Vec<Lexeme>, Fault> {
        self.file.lexer.rest_of_line(false, &mut self.symbols)
    }
}

pub(super) struct OpenFile {
    pub header: Rc<Header>,
    pub lexer: Lexer,
    /// Those whose `#endif` is still to come.
    pub conditionals: Vec<Conditional>,
    /// The lexemes and directives so far.
    pub items: usize,
    /// The macro of an `#ifndef` that opens the file, and `items` at its `#endif`.
    pub guard: Option<(Symbol, usize)>,
}

impl OpenFile {
    pub fn new(header: Rc<Header>, sources: &mut Sources) -> OpenFile {
        let text: &Arc<SourceFile> = &header.content.text;
        let lexer =
            Lexer::new(Arc::clone(text), sources.add(Arc::clone(text), header.label.clone()));
        OpenFile { header, lexer, conditionals: Vec::new(), items: 0, guard: None }
    }
}

pub(super) struct Conditional {
    pub position: Position,
    /// One of its groups has been taken.
    pub taken: bool,
    pub after_else: bool,
    /// The macro, while this may be the file's include guard.
    pub guard: Option<Symbol>,
}

pub(super) struct Context {
    pub lexemes: Rc<Vec<Lexeme>>,
    pub unread: Range<usize>,
    pub origin: Origin,
}

#[derive(Clone, Copy)]
pub(super) enum Origin {
    /// Reading goes on after its end. `position`, if any, stands in for those of the lexemes.
    Replacement {
        name: Symbol,
        position: Option<Position>,
        trailing: Gap,
    },
    /// Its parentheses match, and know their spans. The gap before `start` is no part of it.
    Argument {
        start: usize,
    },
    Directive {
        end: Position,
    },
}

/// By the number of the name.
#[derive(Default)]
pub(super) struct Macros(Vec<Entry>);

#[derive(Clone, Default)]
struct Entry {
    definition: Option<Macro>,
    /// Its replacement is being read.
    active: bool,
}

impl Macros {
    pub fn get(&self, name: Symbol) -> Option<&Macro> {
        self.0.get(name.0 as usize)?.definition.as_ref()
    }

    /// Gives the former definition.
    pub fn set(&mut self, name: Symbol, definition: Option<Macro>) -> Option<Macro> {
        std::mem::replace(&mut self.entry(name).definition, definition)
    }

    pub fn is_active(&self, name: Symbol) -> bool {
        self.0.get(name.0 as usize).is_some_and(|entry| entry.active)
    }

    pub fn set_active(&mut self, name: Symbol, active: bool) {
        self.entry(name).active = active;
    }

    fn entry(&mut self, name: Symbol) -> &mut Entry {
        let index = name.0 as usize;
        if index >= self.0.len() {
            self.0.resize(index + 1, Entry::default());
        }
        &mut self.0[index]
    }
}
