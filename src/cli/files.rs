//! Reading inputs and writing outputs.

use std::io::{ErrorKind, Read, Write};
use std::path::{Path, PathBuf};

use synth::{COptions, Diagnostic, Format, Program};

use super::Failure;
use super::arguments::Input;
use super::c_flags::CFlags;

fn is_standard_input(path: &Path) -> bool {
    path == Path::new("-")
}

pub fn display(path: &Path) -> String {
    if is_standard_input(path) { "<stdin>".to_owned() } else { path.display().to_string() }
}

pub fn read(path: &Path) -> Result<Vec<u8>, Failure> {
    let mut content = Vec::new();
    let read = match is_standard_input(path) {
        true => std::io::stdin().read_to_end(&mut content),
        false => std::fs::File::open(path).and_then(|mut file| file.read_to_end(&mut content)),
    };
    read.map(|_| content)
        .map_err(|error| Failure(format!("{}: cannot be read: {error}", display(path))))
}

/// With the name of the file, or of the header that it is about.
fn placed(path: &Path, diagnostic: &Diagnostic) -> String {
    format!("{}:{diagnostic}", diagnostic.file().map_or_else(|| display(path), str::to_owned))
}

pub fn bad_input(path: &Path, diagnostic: &Diagnostic) -> Failure {
    Failure(placed(path, diagnostic))
}

impl Input {
    pub fn format_of(&self, content: &[u8]) -> Format {
        self.format.map_or_else(|| Format::of(content), Into::into)
    }

    /// Standard input has none.
    pub fn path(&self) -> Option<&Path> {
        Some(&*self.file).filter(|path| !is_standard_input(path))
    }

    /// Fails if an option that only C has is given for another format.
    pub fn suits(&self, format: Format, option: Option<&str>) -> Result<(), Failure> {
        option.filter(|_| format != Format::C).map_or(Ok(()), |option| {
            let (file, format) = (display(&self.file), format!("{format:?}").to_lowercase());
            Err(Failure(format!(
                "{file}: `{option}` is for C, and this is read as `{format}`; `--format c` reads it as C"
            )))
        })
    }

    pub fn parse(
        &self,
        content: &[u8],
        format: Format,
        flags: &CFlags,
    ) -> Result<Program, Failure> {
        self.suits(format, flags.demanding_c())?;
        self.accept(match format {
            Format::C => {
                Program::read_c(content, &self.path().iter().fold(flags.options(), COptions::path))
            }
            _ => Program::read_as(content, format),
        })
    }

    /// Shows a program's warnings, or places its error.
    pub fn accept(&self, program: Result<Program, Diagnostic>) -> Result<Program, Failure> {
        let program = program.map_err(|error| bad_input(&self.file, &error))?;
        for warning in program.warnings() {
            complain(&format!("warning: {}", placed(&self.file, warning)));
        }
        Ok(program)
    }
}

/// The file that a path means, whether or not it exists yet. A device or a pipe is none.
fn identity(path: &Path) -> Option<PathBuf> {
    match path.canonicalize() {
        Ok(existing) => existing.is_file().then_some(existing),
        Err(_) => Some(folder(path).canonicalize().ok()?.join(path.file_name()?)),
    }
}

fn folder(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Fails if writing one of the outputs would destroy an input, or another output.
pub fn keep_apart(
    inputs: &[impl AsRef<Path>],
    outputs: &[&Option<PathBuf>],
) -> Result<(), Failure> {
    let mut written = Vec::new();
    for output in outputs.iter().copied().flatten() {
        let Some(file) = identity(output) else { continue };
        let clash = if inputs.iter().any(|input| identity(input.as_ref()).as_ref() == Some(&file)) {
            "this is an input, and would be overwritten"
        } else if written.contains(&file) {
            "this is given for two outputs"
        } else {
            written.push(file);
            continue;
        };
        return Err(Failure(format!("{}: {clash}", output.display())));
    }
    Ok(())
}

/// Replaces a file whole, or not at all. A device or a pipe is simply written to.
pub fn replace(path: &Path, content: &str) -> Result<(), Failure> {
    let write = || -> std::io::Result<()> {
        let existing = std::fs::metadata(path).ok();
        if existing.as_ref().is_some_and(|metadata| !metadata.is_file()) {
            return std::fs::write(path, content);
        }
        let target = path.canonicalize().unwrap_or_else(|_| path.to_owned());
        // Created this way, it gets the permissions of any new file, not those of a temporary one.
        let mut draft = tempfile::Builder::new()
            .make_in(folder(&target), |name| std::fs::File::create_new(name))?;
        draft.write_all(content.as_bytes())?;
        existing
            .map_or(Ok(()), |metadata| draft.as_file().set_permissions(metadata.permissions()))?;
        draft.persist(target).map(|_| ()).map_err(|failure| failure.error)
    };
    write().map_err(|error| Failure(format!("{}: cannot be written: {error}", path.display())))
}

/// A reader that has left, as `head` does, is no error.
pub fn print(text: &str) -> Result<(), Failure> {
    let mut output = std::io::stdout().lock();
    match output.write_all(text.as_bytes()).and_then(|()| output.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Failure(format!("standard output cannot be written: {error}")))
        }
        _ => Ok(()),
    }
}

/// Unlike `eprintln!`, this does not panic when standard error is closed.
pub fn complain(message: &str) {
    let _ = writeln!(std::io::stderr(), "{message}");
}
