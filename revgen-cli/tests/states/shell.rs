//! Runs programs in a folder of their own.

use std::process::Command;

use tempfile::TempDir;

pub struct Folder(pub TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub fn save(&self, name: &str, text: impl AsRef<[u8]>) {
        std::fs::write(self.0.path().join(name), text).unwrap();
    }

    /// What it printed if it succeeded, and otherwise what it complained of.
    pub fn run(&self, program: &str, arguments: &[&str]) -> Result<String, String> {
        let output = Command::new(program).args(arguments).current_dir(&self.0).output();
        let output = output.unwrap_or_else(|error| panic!("cannot run {program}: {error}"));
        let [out, remarks] =
            [output.stdout, output.stderr].map(|text| String::from_utf8(text).unwrap());
        if output.status.success() { Ok(out) } else { Err(remarks) }
    }

    pub fn revgen(&self, line: &str) -> Result<String, String> {
        self.run(env!("CARGO_BIN_EXE_revgen"), &Vec::from_iter(line.split(' ')))
    }
}
