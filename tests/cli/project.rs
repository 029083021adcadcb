//! Small projects in temporary folders.

use std::process::{Child, Command};

use serde_json::Value;
use tempfile::TempDir;

use super::{Run, finish};

/// A folder with files, in which commands start.
pub struct Project(pub TempDir);

impl Project {
    pub fn with(files: &[(&str, &str)]) -> Project {
        let project = Project(tempfile::tempdir().unwrap());
        files.iter().for_each(|(name, content)| project.write(name, content));
        project
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        let path = self.0.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, content).unwrap();
    }

    pub fn start_in(&self, folder: &str, line: &str) -> Child {
        let mut command = Command::new(env!("CARGO_BIN_EXE_synth"));
        command.args(line.split(' ')).current_dir(self.0.path().join(folder));
        let piped = std::process::Stdio::piped;
        command.stdout(piped()).stderr(piped()).spawn().unwrap()
    }

    pub fn run_in(&self, folder: &str, line: &str) -> Run {
        finish(self.start_in(folder, line))
    }

    pub fn run(&self, line: &str) -> Run {
        self.run_in(".", line)
    }

    pub fn json(&self, line: &str) -> Value {
        let run = self.run(&format!("{line} --json"));
        serde_json::from_str(&run.out).unwrap_or_else(|_| panic!("{line}: {}", run.err))
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.0.path().join(name)).unwrap()
    }
}
