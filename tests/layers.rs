//! The library's folders are the rows of a table in docs/architecture.md, and imports run one way.

use std::fs;
use std::path::Path;

fn sources(path: &Path) -> String {
    match fs::read_dir(path) {
        Ok(entries) => entries.map(|entry| sources(&entry.unwrap().path())).collect(),
        Err(_) => fs::read_to_string(path).unwrap(),
    }
}

#[test]
fn each_folder_uses_only_those_above_it_in_the_table() {
    let section = include_str!("../docs/architecture.md").split("## The library").nth(1).unwrap();
    let rows = section.split("\n## ").next().unwrap().lines();
    let layers: Vec<_> =
        rows.filter_map(|row| row.strip_prefix("| `")?.split('`').next()).collect();

    let entries = fs::read_dir("revgen/src").unwrap().map(|entry| entry.unwrap().file_name());
    for name in entries.filter(|name| name != "lib.rs") {
        let level = layers.iter().position(|&layer| name == layer);
        let level = level.unwrap_or_else(|| panic!("{name:?} is not in the table"));
        let text = sources(&Path::new("revgen/src").join(&name));
        let code = text.lines().filter(|line| !line.trim_start().starts_with("//"));
        for path in code.flat_map(|line| line.split(" crate::").skip(1)) {
            let is_macro = path.contains("reversible_")
                || path.contains("_lcg")
                || path.contains("__revgen")
                || path == "{";
            let is_lower =
                layers[..=level].iter().any(|layer| path.starts_with(&format!("{layer}::")));
            assert!(is_macro || is_lower, "{name:?} uses crate::{path}");
        }
    }
}
