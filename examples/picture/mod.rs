//! Where the examples put their pictures.

use std::path::PathBuf;

/// The program's first argument, or else `target/NAME.svg`.
pub fn path(name: &str) -> std::io::Result<PathBuf> {
    if let Some(path) = std::env::args_os().nth(1) {
        return Ok(path.into());
    }
    std::fs::create_dir_all("target")?;
    Ok(format!("target/{name}.svg").into())
}
