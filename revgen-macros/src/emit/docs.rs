//! The generated docs, which show a declaration's numbers.

use crate::check::{Generator, name};
use crate::theory::{Map, Ring};

pub fn formula(map: Map, generator: &Generator) -> String {
    let add = if map.add == 0 { String::new() } else { format!(" + {}", map.add) };
    format!("`x → {}·x{add} mod {}`", map.mul, generator.numbers.modulus())
}

pub fn period(generator: &Generator) -> String {
    generator
        .period
        .as_ref()
        .map_or("unknown".to_owned(), |length| name(Ring { max: length.max() }))
}

/// The leading spaces are those of a `///` comment, so that rustdoc unindents the user's lines alike.
pub fn summary(generator: &Generator) -> String {
    let numbers = &generator.numbers;
    let mut lines = vec![
        format!(" - Forward: {}", formula(numbers.map, generator)),
        format!(" - Backward: {}", formula(numbers.inverse, generator)),
        format!(" - Period: {}", period(generator)),
    ];
    if let Some(words) = numbers.words {
        lines.push(format!(
            " - x is kept in {words} words of base {}, least significant first.",
            name(numbers.base)
        ));
    }
    if generator.runtime_add {
        lines.push(" - That increment is the default. Each instance carries its own.".to_owned());
    }
    lines.join("\n")
}
