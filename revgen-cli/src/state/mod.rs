//! States on the command line and in files, and the commands `distance` and `jump`.

mod file;
mod text;

use std::io::Write;
use std::path::Path;

use revgen_catalog::Family;
use revgen_catalog::{Failure, Generator, GeneratorInfo, with_commas};
use revgen_theory::text::integers;

use crate::{input, one_number};
use file::StateFile;

/// A Mersenne Twister's state takes some 10 kB.
const MAX_BYTES: usize = 1 << 20;

/// A state, and how it was written.
pub struct GivenState {
    pub generator: Generator,
    count: usize,
    file: Option<StateFile>,
}

/// `argument` is numbers with commas between them, or `@FILE`.
pub fn read(
    info: &GeneratorInfo,
    generator: &Generator,
    argument: &str,
) -> Result<GivenState, Failure> {
    let Some(path) = argument.strip_prefix('@') else {
        let numbers = integers(argument).map_err(|error| match Path::new(argument).is_file() {
            true => format!("{argument} is a file: to read a state from it, write @{argument}"),
            false => error.to_string(),
        })?;
        return Ok(GivenState {
            generator: generator.at_numbers(&numbers)?,
            count: numbers.len(),
            file: None,
        });
    };
    let bytes = input(Some(Path::new(path)), MAX_BYTES)?;
    let bytes = bytes
        .ok_or_else(|| format!("{path} is larger than the limit of 1 MiB, and so is no state"))?;
    let parse = || -> Result<GivenState, Failure> {
        let (form, numbers) =
            StateFile::read(info, generator, &revgen::__private::text::decode(&bytes))?;
        Ok(GivenState {
            generator: generator.at_numbers(&numbers)?,
            count: numbers.len(),
            file: Some(form),
        })
    };
    let given = parse().map_err(|error| format!("{path}: {error}"))?;
    given.file.iter().for_each(|form| form.remark(path));
    Ok(given)
}

/// As [`read`] takes them.
pub fn distance(
    info: &GeneratorInfo,
    generator: &Generator,
    states: [&str; 2],
    out: &mut dyn Write,
) -> Result<(), Failure> {
    let from = read(info, generator, states[0])?.generator;
    let to = read(info, generator, states[1])?.generator;
    // An LCG can be followed all the way round its cycle.
    let steps = match info.family {
        Family::Lcg => from.distance(&to)?.into(),
        _ => from.signed_distance(&to)?,
    };
    Ok(writeln!(out, "{steps}")?)
}

pub fn jump(
    info: &GeneratorInfo,
    generator: &Generator,
    state: &str,
    steps: &str,
    out: &mut dyn Write,
) -> Result<(), Failure> {
    let steps = one_number("STEPS", steps)?;
    let GivenState { mut generator, count, file } = read(info, generator, state)?;
    generator.jump(&steps)?;
    let numbers = generator.written_as(count);
    let text = file.map_or_else(|| with_commas(&numbers), |form| form.write(&numbers));
    Ok(writeln!(out, "{text}")?)
}
