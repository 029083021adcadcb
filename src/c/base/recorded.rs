//! A code base as a certificate records it, and back.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::cycles::{Cycle, Shape};
use super::units::{Base, Unit};
use crate::program::{COptions, Scanned, Scope, real_path};
use crate::syntax::{Diagnostic, Fault};

impl Base {
    fn recorded_files(&self) -> Arc<[(PathBuf, COptions)]> {
        let all = || self.units[..self.files].iter().map(|unit| &unit.options);
        let path = |own: &COptions| real_path(own.path.as_deref().unwrap_or(Path::new("-")));
        let paths: Vec<PathBuf> = all().map(path).collect();
        let folders = paths.first().into_iter().flat_map(|first| first.ancestors().skip(1));
        let root = folders.into_iter().find(|root| paths.iter().all(|own| own.starts_with(root)));
        let record = |path: &Path| {
            let path = real_path(path);
            let inside = root.and_then(|root| path.strip_prefix(root).ok());
            // JSON holds only Unicode.
            PathBuf::from(&*inside.unwrap_or(&path).to_string_lossy())
        };
        let file = |(path, own): (&PathBuf, &COptions)| {
            (record(path), COptions { path: None, ..own.with_paths(record) })
        };
        paths.iter().zip(all()).map(file).collect()
    }

    /// The options of a program that stands for the cycle.
    pub(in crate::c) fn options_for(&self, cycle: Cycle, scope: Scope) -> COptions {
        let scanned = Scanned {
            files: Arc::clone(self.recorded.get_or_init(|| self.recorded_files())),
            own: self[cycle.routine].unit,
            function: self.name(cycle.routine).to_owned(),
            number: if let Shape::Loop(number) = cycle.shape { Some(number) } else { None },
            scope,
        };
        COptions { scanned: Some(Box::new(scanned)), ..self.unit(cycle.routine).options.clone() }
    }

    /// `content` is that of the file with the cycle. The other files are found from its path.
    pub(in crate::c) fn as_recorded(
        content: &[u8],
        options: &COptions,
        scanned: &Scanned<COptions>,
    ) -> Result<(Base, Cycle), Diagnostic> {
        let fault =
            |message: String| Fault::new(0, message).locate(&crate::syntax::decode(content));
        let missing = || fault(format!("the file has no such loop in `{}`", scanned.function));
        let depth = scanned.files.get(scanned.own).ok_or_else(missing)?.0.components().count();
        let own_path = real_path(options.path.as_deref().unwrap_or(Path::new("-")));
        let root = own_path.ancestors().nth(depth).unwrap_or(Path::new("/"));
        let read = |(number, (path, flags)): (usize, &(PathBuf, COptions))| {
            let flags = flags.with_paths(|path| root.join(path));
            if number == scanned.own {
                return Unit::read(content, &COptions { path: options.path.clone(), ..flags });
            }
            let path = root.join(path);
            let unread = |cause: String| {
                fault(format!("the proof needs {}, which cannot be read: {cause}", path.display()))
            };
            if !path.is_file() {
                return Err(unread("there is no such file".to_owned()));
            }
            let text = std::fs::read(&path).map_err(|error| unread(error.to_string()))?;
            Unit::read(&text, &flags.path(&path))
                .map_err(|error| unread(format!("line {}: {}", error.line(), error.message())))
        };
        let base = Base::new(scanned.files.iter().enumerate().map(read).collect::<Result<_, _>>()?);
        let shape = scanned.number.map_or(Shape::Recursion, Shape::Loop);
        let cycle = base.cycles().into_iter().find(|own| {
            (base[own.routine].unit, own.shape) == (scanned.own, shape)
                && base.name(own.routine) == scanned.function
        });
        cycle.map(|cycle| (base, cycle)).ok_or_else(missing)
    }
}
