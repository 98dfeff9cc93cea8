//! Writing an export where `-o` says.

use std::fs;
use std::io::{self, Write};
use std::path::Path;

/// Linux follows no more.
const MAX_LINKS: usize = 40;

/// Follows links, whether or not their file is there yet. `out` is standard output.
pub fn write(path: &Path, text: &str, out: &mut dyn Write) -> io::Result<()> {
    let mut path = std::path::absolute(path)?;
    let descriptors = fs::canonicalize("/dev/fd").ok();
    for _ in 0..MAX_LINKS {
        let folder = fs::canonicalize(path.parent().unwrap_or(&path))?;
        // The shell has opened such a file already, and may have meant it to grow.
        if descriptors.as_ref() == Some(&folder) {
            return match path.ends_with("1") {
                true => out.write_all(text.as_bytes()),
                false => fs::File::options().append(true).open(path)?.write_all(text.as_bytes()),
            };
        }
        match fs::read_link(&path) {
            Ok(target) => path = folder.join(target),
            Err(_) => return replace(&folder, &path, text),
        }
    }
    Err(io::Error::other("its links go round in a loop"))
}

/// Writes beside the file and then renames, so that it is never there in part.
fn replace(folder: &Path, path: &Path, text: &str) -> io::Result<()> {
    let old = fs::metadata(path).ok();
    if old.as_ref().is_some_and(|old| !old.is_file()) {
        return fs::write(path, text);
    }
    let mut draft = tempfile::Builder::new().make_in(folder, |name| fs::File::create_new(name))?;
    draft.write_all(text.as_bytes())?;
    if let Some(old) = old {
        draft.as_file().set_permissions(old.permissions())?;
    }
    draft.as_file().sync_all()?;
    draft.persist(path)?;
    Ok(())
}
