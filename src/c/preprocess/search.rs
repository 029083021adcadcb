//! Where headers come from: beside the including file, `-I` and its kin, our own, and the system's.

use std::borrow::Cow;
use std::cell::Cell;
use std::fs::{self, File};
use std::io::{ErrorKind, Read};
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::embedded::{self, Shelf};
use super::limits::MAX_HEADER_BYTES;
use crate::c::source::{Label, SourceFile, Symbol};
use crate::program::{COptions, DataModel, Turn};

/// Whose headers declare the C library. The two would clash, so a unit never has both.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum CLibrary {
    Own,
    System,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Wanted {
    pub name: String,
    pub quoted: bool,
    /// The search goes on after the folder of the including file.
    pub next: bool,
}

/// A file, by whichever names it is reached.
pub(super) struct Content {
    pub text: Arc<SourceFile>,
    pub entered: Cell<bool>,
    pub once: Cell<bool>,
    /// While this macro is defined, the file is as good as empty.
    pub guard: Cell<Option<Symbol>>,
}

impl Content {
    fn new(text: Arc<SourceFile>) -> Rc<Content> {
        Rc::new(Content {
            text,
            entered: Cell::new(false),
            once: Cell::new(false),
            guard: Cell::new(None),
        })
    }
}

/// A file as a search has found it.
pub(super) struct Header {
    pub content: Rc<Content>,
    pub label: Label,
    /// The folder that it is in, if it is on disk.
    beside: Option<PathBuf>,
    /// The folder where `#include_next` starts.
    next: usize,
}

impl Header {
    /// Text that comes from no file.
    pub fn made_up(name: &str, text: Cow<'static, str>, system: bool) -> Rc<Header> {
        let content = Content::new(Arc::new(SourceFile::new(text)));
        Rc::new(Header {
            content,
            label: Label { name: Some(name.into()), path: None, system },
            beside: None,
            next: 0,
        })
    }
}

enum Folder {
    User(PathBuf),
    /// The user names it, but its headers count as the system's.
    Adopted(PathBuf),
    Own(Shelf),
    System(PathBuf),
    /// Where gcc keeps headers such as `immintrin.h`. It is looked for only as a last resort.
    Gcc,
}

enum Location {
    Own(&'static str),
    Disk(PathBuf),
}

pub(super) struct Search {
    folders: Vec<Folder>,
    /// How many of them, at the front, are for `#include "..."` only.
    for_quotes: usize,
    reads_files: bool,
    library: CLibrary,
    /// A header of the system's was asked for while the library was our own.
    pub needs_system: bool,
    /// By the folder where the search starts.
    found: FxHashMap<(Option<PathBuf>, usize, String), Rc<Header>>,
    /// By canonical path.
    contents: FxHashMap<PathBuf, Rc<Content>>,
}

impl Search {
    pub fn new(options: &COptions, reads_files: bool, library: CLibrary) -> Search {
        let mut system =
            vec!["/usr/local/include", "/usr/include/x86_64-linux-gnu", "/usr/include"];
        if options.data_model == DataModel::Ilp32 {
            // The headers for x86-64 serve both models, where there are none for i386 alone.
            system.insert(1, "/usr/include/i386-linux-gnu");
        }
        // As in gcc, no flag moves a folder of the system's forward.
        let is_new =
            |path: &&PathBuf| reads_files && !system.iter().any(|own| Path::new(own) == *path);
        let named = |turn: Turn| {
            let all = options.other_folders.iter().filter(|own| own.0 == turn);
            all.map(|own| &own.1).filter(is_new).cloned().collect::<Vec<_>>()
        };
        let [quotes, adopted, last] = [Turn::Quotes, Turn::System, Turn::Last].map(named);
        let user = options.include.iter().filter(is_new).filter(|path| !adopted.contains(path));
        let for_quotes = quotes.len();
        let mut folders: Vec<Folder> =
            quotes.into_iter().chain(user.cloned()).map(Folder::User).collect();
        folders.extend(adopted.into_iter().map(Folder::Adopted));
        folders.push(Folder::Own(Shelf::Compiler));
        if library == CLibrary::Own {
            folders.push(Folder::Own(Shelf::Library));
        }
        if reads_files {
            folders.extend(system.into_iter().map(|path| Folder::System(path.into())));
            folders.extend([Folder::Gcc, Folder::Own(Shelf::Fallback)]);
            folders.extend(last.into_iter().map(Folder::User));
        }
        Search {
            folders,
            for_quotes,
            reads_files,
            library,
            needs_system: false,
            found: FxHashMap::default(),
            contents: FxHashMap::default(),
        }
    }

    pub fn reads_files(&self) -> bool {
        self.reads_files
    }

    pub fn main_file(&mut self, text: Arc<SourceFile>, path: Option<&Path>) -> Rc<Header> {
        let content = Content::new(text);
        content.entered.set(true);
        let path = path.filter(|_| self.reads_files);
        if let Some(canonical) = path.and_then(|path| path.canonicalize().ok()) {
            self.contents.insert(canonical, Rc::clone(&content));
        }
        let beside = self
            .reads_files
            .then(|| path.and_then(Path::parent).unwrap_or(Path::new("")).to_owned());
        Rc::new(Header { content, label: Label::default(), beside, next: 0 })
    }

    pub fn exists(&self, wanted: &Wanted, includer: &Header) -> bool {
        self.locate(wanted, includer).is_some()
    }

    /// An error is the cause why the file, which exists, cannot be used.
    pub fn find(
        &mut self,
        wanted: &Wanted,
        includer: &Header,
    ) -> Result<Option<Rc<Header>>, String> {
        let (beside, first) = start(wanted, includer, self.for_quotes);
        let key = (beside.map(Path::to_owned), first, wanted.name.clone());
        if let Some(header) = self.found.get(&key) {
            return Ok(Some(Rc::clone(header)));
        }
        let Some((location, index)) = self.locate(wanted, includer) else { return Ok(None) };
        let folder = index.map(|index| &self.folders[index]);
        if self.library == CLibrary::Own && matches!(folder, Some(Folder::System(_) | Folder::Gcc))
        {
            self.needs_system = true;
            return Err("it needs the system's C library".into());
        }
        let system =
            folder.map_or(includer.label.system, |folder| !matches!(folder, Folder::User(_)));
        let name = match includer.label.name.as_deref().and_then(|name| name.rsplit_once('/')) {
            Some((parent, _)) if folder.is_none() && !wanted.name.starts_with('/') => {
                format!("{parent}/{}", wanted.name)
            }
            _ => wanted.name.clone(),
        };
        let (content, path, beside) = match location {
            Location::Own(text) => {
                (Content::new(Arc::new(SourceFile::new(text.into()))), format!("<{name}>"), None)
            }
            Location::Disk(path) => {
                (self.load(&path)?, path.display().to_string(), path.parent().map(Path::to_owned))
            }
        };
        let label = Label { name: Some(name.into()), path: Some(path.into()), system };
        let header =
            Rc::new(Header { content, label, beside, next: index.map_or(0, |index| index + 1) });
        self.found.insert(key, Rc::clone(&header));
        Ok(Some(header))
    }

    /// With the number of the folder, unless the file is beside its includer or named in full.
    fn locate(&self, wanted: &Wanted, includer: &Header) -> Option<(Location, Option<usize>)> {
        let on_disk = |folder: &Path| {
            let path = folder.join(&wanted.name);
            let present = match fs::metadata(&path) {
                Ok(metadata) => !metadata.is_dir(),
                Err(error) => error.kind() == ErrorKind::PermissionDenied,
            };
            present.then_some(Location::Disk(path))
        };
        if Path::new(&wanted.name).is_absolute() {
            return Some((self.reads_files.then(|| on_disk(Path::new("")))??, None));
        }
        let (beside, first) = start(wanted, includer, self.for_quotes);
        if let Some(location) = beside.and_then(on_disk) {
            return Some((location, None));
        }
        self.folders.iter().enumerate().skip(first).find_map(|(index, folder)| {
            let location = match folder {
                Folder::User(path) | Folder::Adopted(path) | Folder::System(path) => on_disk(path),
                Folder::Own(shelf) => embedded::header(*shelf, &wanted.name).map(Location::Own),
                Folder::Gcc => on_disk(&gcc_folder()?),
            };
            Some((location?, Some(index)))
        })
    }

    fn load(&mut self, path: &Path) -> Result<Rc<Content>, String> {
        let canonical = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        if let Some(content) = self.contents.get(&canonical) {
            return Ok(Rc::clone(content));
        }
        let content = Content::new(Arc::new(SourceFile::decoded(&read(path)?)));
        self.contents.insert(canonical, Rc::clone(&content));
        Ok(content)
    }
}

/// The folder to try first, if any, and the number of the next.
fn start<'a>(
    wanted: &Wanted,
    includer: &'a Header,
    for_quotes: usize,
) -> (Option<&'a Path>, usize) {
    match wanted.next && includer.label.name.is_some() {
        true => (None, includer.next),
        false if wanted.quoted => (includer.beside.as_deref(), 0),
        false => (None, for_quotes),
    }
}

fn gcc_folder() -> Option<PathBuf> {
    let versions = fs::read_dir("/usr/lib/gcc/x86_64-linux-gnu").ok()?.flatten();
    versions.map(|version| version.path().join("include")).filter(|path| path.is_dir()).max()
}

/// Opening a FIFO or reading a device could block, and so could reading past a stated size.
fn read(path: &Path) -> Result<Vec<u8>, String> {
    let metadata = fs::metadata(path).map_err(|error| error.to_string())?;
    if !metadata.is_file() {
        return Err("it is not a regular file".into());
    }
    if metadata.len() > MAX_HEADER_BYTES {
        return Err(format!("it has more than {} MB", MAX_HEADER_BYTES >> 20));
    }
    let mut bytes = Vec::with_capacity(metadata.len() as usize);
    let outcome =
        File::open(path).and_then(|file| file.take(metadata.len()).read_to_end(&mut bytes));
    outcome.map(|_| bytes).map_err(|error| error.to_string())
}
