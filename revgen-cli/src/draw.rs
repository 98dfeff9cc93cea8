//! `revgen draw`.

use std::io::{self, IsTerminal, Write};

use revgen_theory::{BigInt, text};

use crate::Failure;
use crate::arguments::Draw;
use crate::generator::{Kind, Source};

pub fn draw<G: Source>(
    kind: &Kind,
    generator: G,
    options: &Draw,
    out: &mut dyn Write,
) -> Result<(), Failure> {
    let mut generator = match &options.seed {
        Some(seed) => G::seeded_by(&text::integers(seed)?)?,
        None => kind.parse_state(&generator, options.state.as_deref().unwrap_or(""))?,
    };
    let (skip, count) =
        (one_number("--skip", &options.skip)?, one_number("--count", &options.count)?);
    let steps = u128::try_from(skip.magnitude())
        .map_err(|_| "`--skip` must be less than 2^128 either way")?;
    let count = u64::try_from(&count)
        .map_err(|_| format!("`--count` is {count}, and must be from 0 to 2^64 − 1"))?;
    options.reading.suit(&generator)?;

    if skip < BigInt::ZERO {
        generator.rewind(steps)
    } else {
        generator.advance(steps)
    }
    if options.raw {
        return raw(generator, options.backward, out);
    }
    for _ in 0..count {
        writeln!(out, "{}", options.reading.draw(&mut generator, !options.backward))?;
    }
    Ok(())
}

fn one_number(option: &str, text: &str) -> Result<BigInt, Failure> {
    let [number] = text::integers(text)?
        .try_into()
        .map_err(|_| format!("`{option}` takes one number, with no commas"))?;
    Ok(number)
}

/// Little-endian words without end: `u64`s if a step gives that much, and otherwise `u32`s.
fn raw<G: Source>(mut generator: G, backward: bool, out: &mut dyn Write) -> Result<(), Failure> {
    if io::stdout().is_terminal() {
        Err(
            "`--raw` writes bytes without end: pipe it into a program, such as `dieharder -g 200 -a`",
        )?;
    }
    let mut after_a_word = generator.clone();
    after_a_word.next_u64();
    let (is_wide, mut bytes) = (after_a_word == generator.substream(1, 1), vec![0; 1 << 16]);
    loop {
        if backward {
            generator.fill_prev_bytes(&mut bytes);
            if is_wide {
                bytes.as_chunks_mut::<8>().0.reverse()
            } else {
                bytes.as_chunks_mut::<4>().0.reverse()
            }
        } else {
            generator.fill_bytes(&mut bytes);
        }
        out.write_all(&bytes)?;
    }
}
