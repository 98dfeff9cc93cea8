//! States on the command line and in files, and the commands `distance` and `jump`.

mod file;
mod text;

use std::io::Write;
use std::path::Path;

use revgen_catalog::Family;
use revgen_catalog::{Failure, Generator, GeneratorInfo, State, with_commas};
use revgen_theory::BigInt;
use revgen_theory::text::integers;

use crate::{input, one_number, remark};
use file::StateFile;

/// A Mersenne Twister's state takes some 10 kB.
const MAX_BYTES: usize = 1 << 20;

/// A state, and how it was written.
pub struct GivenState {
    pub generator: Generator,
    count: usize,
    /// The width of its words, if any was written with a sign.
    signed_width: Option<u32>,
    file: Option<StateFile>,
}

impl GivenState {
    fn new(
        generator: &Generator,
        numbers: &[BigInt],
        file: Option<StateFile>,
    ) -> Result<Self, Failure> {
        let has_sign = numbers.iter().any(|number| *number < BigInt::ZERO);
        let signed_width = generator.word_width().filter(|_| has_sign);
        Ok(Self {
            generator: generator.at_numbers(numbers)?,
            count: numbers.len(),
            signed_width,
            file,
        })
    }

    /// A state means nothing without its increment, so one that was left out is named.
    fn remark_on_increment(&self) {
        if let State::Lcg(lcg) = self.generator.state()
            && let Some(increment) =
                lcg.increment.filter(|_| self.count <= self.generator.state().numbers().len())
        {
            remark(format_args!(
                "note: no increment was given, so it is taken to be {increment}: give another as STATE,INCREMENT"
            ));
        }
    }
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
        return GivenState::new(generator, &numbers, None);
    };
    let bytes = input(Some(Path::new(path)), MAX_BYTES)?;
    let bytes = bytes
        .ok_or_else(|| format!("{path} is larger than the limit of 1 MiB, and so is no state"))?;
    let parse = || -> Result<GivenState, Failure> {
        let (form, numbers) =
            StateFile::read(info, generator, &revgen::__private::text::decode(&bytes))?;
        GivenState::new(generator, &numbers, Some(form))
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
    let [from, to] = [read(info, generator, states[0])?, read(info, generator, states[1])?];
    if to.count < from.count { &to } else { &from }.remark_on_increment();
    let [from, to] = [from.generator, to.generator];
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
    let given = read(info, generator, state)?;
    given.remark_on_increment();
    let GivenState { mut generator, count, signed_width, file } = given;
    generator.jump(&steps)?;
    let as_given = |number: u128| match signed_width {
        Some(width) if number >> (width - 1) == 1 => {
            BigInt::from(number) - (BigInt::from(1) << width)
        }
        _ => number.into(),
    };
    let numbers = Vec::from_iter(generator.written_as(count).into_iter().map(as_given));
    let text = file.map_or_else(|| with_commas(&numbers), |form| form.write(&numbers));
    Ok(writeln!(out, "{text}")?)
}
