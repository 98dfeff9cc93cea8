//! `revgen draw`.

use std::io::{self, IsTerminal, Write};

use revgen::recover::{LogSampler, Program};
use revgen_catalog::{Failure, Fill, Generator, GeneratorInfo};
use revgen_theory::{BigInt, text};

use crate::arguments::Draw;
use crate::{export, one_number, remark, state};

pub fn draw(
    info: &GeneratorInfo,
    generator: &Generator,
    options: &Draw,
    out: &mut dyn Write,
) -> Result<(), Failure> {
    let mut generator = match (&options.seed, &options.mixed, &options.state) {
        (Some(seed), ..) => seeded(info, generator, &text::integers(seed)?)?,
        (_, Some(mixed), _) => export::mixed(info, generator, mixed)?,
        (.., state) => state::read(info, generator, state.as_deref().unwrap_or(""))?.generator,
    };
    let skip = one_number("--skip", &options.skip)?;
    let count = one_number("--count", &options.count)?;
    let count = u64::try_from(&count)
        .map_err(|_| format!("`--count` is {count}, and must be from 0 to 2^64 − 1"))?;

    generator.jump(&skip)?;
    if options.raw {
        return raw(generator, options.backward, out);
    }
    let mut source = LogSampler::new(generator.as_dyn(), options.reading, options.every)?
        .with_conventions(info.conventions());
    for _ in 0..count {
        writeln!(out, "{}", options.reading.show(source.draw(!options.backward)))?;
    }
    Ok(())
}

/// A preset's name could be taken for that of a program which uses it otherwise, so those are named.
fn seeded(
    info: &GeneratorInfo,
    generator: &Generator,
    seed: &[BigInt],
) -> Result<Generator, Failure> {
    if let Some(program) = &info.program {
        return generator.as_program(program, seed);
    }
    let own = generator.as_original(seed);
    let differs = |program: &&Program| {
        program.conventions != info.conventions()
            || generator.as_program(program, seed).ok().as_ref() != own.as_ref().ok()
    };
    let users = revgen_catalog::programs().iter().filter(|program| program.generator == info.name);
    let names = Vec::from_iter(users.filter(differs).map(|program| program.name));
    if !names.is_empty() {
        remark(format_args!(
            "note: these programs use {} with a seeding or a float of their own, and each is a GEN too: {}",
            info.name,
            names.join(", ")
        ));
    }
    own
}

/// Little-endian words without end: `u64`s if a step gives that much, and otherwise `u32`s.
fn raw(mut generator: Generator, backward: bool, out: &mut dyn Write) -> Result<(), Failure> {
    if io::stdout().is_terminal() {
        Err(
            "`--raw` writes bytes without end: pipe it into a program, such as `dieharder -g 200 -a`",
        )?;
    }
    let mut after_a_word = generator.clone();
    let mut after_a_step = generator.clone();
    after_a_word.below(true, 0);
    after_a_step.value(true);
    let is_wide = after_a_word == after_a_step;
    let mut bytes = vec![0; 1 << 16];
    loop {
        generator.fill(!backward, Fill::Words(bytes.as_chunks_mut().0));
        match (backward, is_wide) {
            (true, true) => bytes.as_chunks_mut::<8>().0.reverse(),
            (true, false) => bytes.as_chunks_mut::<4>().0.reverse(),
            (false, _) => {}
        }
        out.write_all(&bytes)?;
    }
}
