//! What several commands read: a number, and a file.

use std::fs::File;
use std::io::{self, IsTerminal, Read};
use std::path::Path;

use revgen_catalog::Failure;
use revgen_theory::{BigInt, text};

use crate::remark;

pub fn one_number(option: &str, text: &str) -> Result<BigInt, Failure> {
    let [number] = text::integers(text)?
        .try_into()
        .map_err(|_| format!("`{option}` takes one number, with no commas"))?;
    Ok(number)
}

/// A file's bytes, or those of standard input for `-` or no path. `None` if there are more than `limit`.
pub fn input(path: Option<&Path>, limit: usize) -> Result<Option<Vec<u8>>, Failure> {
    let mut bytes = Vec::new();
    let too_many = limit as u64 + 1;
    if let Some(path) = path.filter(|&path| path != Path::new("-")) {
        let unreadable = |error| format!("cannot read {}: {error}", path.display());
        let file = File::open(path).map_err(unreadable)?;
        if file.metadata().is_ok_and(|metadata| metadata.len() >= too_many) {
            return Ok(None);
        }
        file.take(too_many).read_to_end(&mut bytes).map_err(unreadable)?;
    } else {
        if io::stdin().is_terminal() {
            remark(format_args!("Type or paste the numbers, and end with Ctrl-D."));
        }
        io::stdin().take(too_many).read_to_end(&mut bytes)?;
    }
    Ok((bytes.len() <= limit).then_some(bytes))
}
