//! Compiles and runs C with gcc.

use std::process::{Command, Output};

use tempfile::TempDir;

use crate::program::{COptions, DataModel, SignedOverflow};

/// An executable that traps at undefined behaviour, as far as gcc's sanitizer sees it.
pub(crate) struct Executable(TempDir);

impl Executable {
    pub fn compile(text: &str, options: &COptions) -> Executable {
        let folder = TempDir::new().unwrap();
        std::fs::write(folder.path().join("program.c"), text).unwrap();
        let mut gcc = Command::new("gcc");
        gcc.current_dir(&folder).args(["-w", "-pipe", "program.c", "-o", "program"]);
        gcc.args(["-fsanitize=undefined", "-fsanitize-undefined-trap-on-error"]);
        // gcc defines a left shift of a negative number. The other two only cost time.
        gcc.arg("-fno-sanitize=shift-base,alignment,pointer-overflow");
        gcc.args((options.data_model == DataModel::Ilp32).then_some("-m32"));
        gcc.args((options.signed_overflow == SignedOverflow::Wrap).then_some("-fwrapv"));
        for folder in &options.include {
            gcc.arg("-I").arg(folder);
        }
        let output = gcc.output().expect("gcc should be installed");
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        Executable(folder)
    }

    /// The program must end.
    pub fn run(&self, arguments: impl IntoIterator<Item = String>) -> Output {
        Command::new(self.0.path().join("program")).args(arguments).output().unwrap()
    }
}
