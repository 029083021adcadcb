//! The files of a scan, and their loops.

use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};

use itertools::Itertools;
use rustc_hash::FxHashMap;

use crate::c::base::{Base, Cycle, Shape, Unit};
use crate::program::{COptions, real_path};
use crate::syntax::Diagnostic;

/// C files that may call each other, read once so that each of their loops can be judged.
///
/// ```
/// use synth::{COptions, CodeBase, Options, Verdict};
///
/// let code = CodeBase::read(&[COptions::new().path("programs/gcd.c")], 1, || {});
/// assert!(code.unreadable().is_empty());
/// for found in code.loops() {
///     let judgement = code.judge(found, &Options::new());
///     assert_eq!(judgement.verdict(), Verdict::Yes);
///     println!("{}:{}: {}", found.file.display(), found.line, judgement.describe());
/// }
/// ```
pub struct CodeBase {
    pub(super) base: Base,
    loops: Vec<Loop>,
    unreadable: Vec<Unreadable>,
}

/// A cycle in the control flow of a function, or functions that call each other.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Loop {
    /// As it was given, or as the search for a header found it.
    pub file: PathBuf,
    /// Of the loop's keyword, or of the function's name. It counts from 1.
    pub line: u32,
    /// In characters, from 1.
    pub column: u32,
    /// Tells apart the loops that one use of a macro makes. It counts from 0.
    pub number: u32,
    /// For a recursion, the first of its functions.
    pub function: String,
    /// It is a cycle of calls, or stands for a whole function that is not modelled.
    pub is_recursion: bool,
    /// One for each file that is compiled with it.
    pub(super) instances: Vec<Cycle>,
}

/// A file that a scan had to leave out.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Unreadable {
    /// As it was given.
    pub file: PathBuf,
    /// What is wrong, on one line.
    pub cause: String,
    /// Where, if the file could be opened.
    pub diagnostic: Option<Box<Diagnostic>>,
}

fn read_file(options: &COptions) -> Result<Unit, Unreadable> {
    let file = options.path.clone().unwrap_or_default();
    let failed = |cause: String, diagnostic| Unreadable { file: file.clone(), cause, diagnostic };
    // A pipe or a device might never end.
    if file.exists() && !file.is_file() {
        return Err(failed("cannot be read: it is no regular file".to_owned(), None));
    }
    let content =
        std::fs::read(&file).map_err(|error| failed(format!("cannot be read: {error}"), None))?;
    match catch_unwind(AssertUnwindSafe(|| Unit::read(&content, &options.resolved()))) {
        Ok(read) => read.map_err(|error| failed(error.message().to_owned(), Some(error.into()))),
        Err(_) => Err(failed("synth has a bug, and failed on this file".to_owned(), None)),
    }
}

fn list_loops(base: &Base) -> Vec<Loop> {
    let mut real_paths: FxHashMap<&Path, PathBuf> = FxHashMap::default();
    let mut counts: FxHashMap<_, u32> = FxHashMap::default();
    let mut found: BTreeMap<_, Loop> = BTreeMap::new();
    for cycle in base.cycles() {
        let (spot, function) = (base.spot(cycle), base.name(cycle.routine));
        let file = real_paths.entry(spot.file).or_insert_with(|| real_path(spot.file)).clone();
        let count = counts.entry((cycle.routine, spot.file, spot.line, spot.column)).or_default();
        let number = std::mem::replace(count, *count + 1);
        let is_recursion = !matches!(cycle.shape, Shape::Loop(_));
        let key = (file, spot.line, spot.column, function, number, is_recursion);
        let own = found.entry(key).or_insert_with(|| Loop {
            file: spot.file.to_owned(),
            line: spot.line,
            column: spot.column,
            number,
            function: function.to_owned(),
            is_recursion,
            instances: Vec::new(),
        });
        own.instances.push(cycle);
    }
    let mut loops = found.into_values().collect_vec();
    for own in &mut loops {
        let first = own.instances[0];
        own.instances.retain(|cycle| base.is_used(cycle.routine));
        own.instances.extend(own.instances.is_empty().then_some(first));
    }
    loops
}

impl CodeBase {
    /// Reads the files that the options name as their [`path`](COptions::path), on this many
    /// threads. `on_read` is called after each.
    pub fn read(files: &[COptions], threads: usize, on_read: impl Fn() + Sync) -> CodeBase {
        let next = AtomicUsize::new(0);
        let work = || {
            let numbers = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
            let read = numbers.map_while(|number| Some((number, read_file(files.get(number)?))));
            read.inspect(|_| on_read()).collect_vec()
        };
        let read = std::thread::scope(|scope| {
            let others = (1..threads.min(files.len())).map(|_| scope.spawn(work)).collect_vec();
            let joined = |other: std::thread::ScopedJoinHandle<_>| {
                other.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
            };
            [work()].into_iter().chain(others.into_iter().map(joined)).concat()
        });
        let in_order = read.into_iter().sorted_by_key(|entry| entry.0).map(|entry| entry.1);
        let (units, unreadable): (_, Vec<_>) = in_order.partition_result();
        let mut base = Base::new(units);
        base.is_partial = !unreadable.is_empty();
        CodeBase { loops: list_loops(&base), base, unreadable }
    }

    /// Says that the program has further files, such as some in C++ or assembly. Like
    /// [unreadable](CodeBase::unreadable) ones, they may call and define anything.
    #[must_use]
    pub fn with_unread_files(mut self) -> CodeBase {
        self.base.is_partial = true;
        self
    }

    /// By file and line. A header's loop is listed once, and those of the system's are left out.
    pub fn loops(&self) -> &[Loop] {
        &self.loops
    }

    /// In the order given. Their functions count as functions without a body.
    pub fn unreadable(&self) -> &[Unreadable] {
        &self.unreadable
    }
}
