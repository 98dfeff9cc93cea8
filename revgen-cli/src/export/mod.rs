//! `revgen export`. Each language's text is in a template, and its module spells the numbers.

mod c;
mod fortran;

use std::io::Write;
use std::ops::Range;
use std::path::Path;
use std::{fs, io};

use minijinja::{Environment, UndefinedBehavior, Value, context};
use revgen::__private::Form;
use revgen::catalog::{Failure, Kind};
use revgen_theory::check::{Declaration, name};
use revgen_theory::numbers::Ring;
use revgen_theory::numbers::period::Analysis;

use crate::arguments::{Export, Language};

/// What both languages need to know of a generator.
struct Plan<'a> {
    part: &'a Declaration,
    /// The name of the preset whose hash makes the value.
    mixer: Option<&'a str>,
    /// The bits that make the value: of the hash if there is one, and otherwise of the state.
    value: Range<u32>,
    /// The bits that make the float.
    float: Range<u32>,
    /// How many different numbers those can be.
    float_range: Ring,
}

impl<'a> Plan<'a> {
    fn new(kind: &'a Kind) -> Result<Self, Failure> {
        let part = kind.parts.first().ok_or_else(|| {
            let (name, family) = (&kind.spelling, kind.family.name());
            format!("{name} cannot be exported: it is {family}, and only linear congruential generators can be")
        })?;
        let preset = kind.origin.map(|_| &kind.spelling[..]);
        let width = part.numbers.ring.bits();
        let (mixer, value, float) = match (kind.form, preset) {
            (Form::Bits(window), _) => (None, window.low..window.high, window.low..window.high),
            (Form::Ordered(window), Some("Rand48")) => (None, window.low..window.high, 0..width),
            (_, Some("Pcg32")) => (preset, 0..32, 0..32),
            (_, Some("Pcg64Dxsm" | "SplitMix64")) => (preset, 0..64, 0..64),
            _ => Err(format!(
                "{} cannot be exported, since its output has no C or Fortran form\n\
                 help: these can: any `mul`, `add` and `modulus`, with words or `bits`; each preset whose \
                 value is the state or some of its bits; and Pcg64Dxsm, Pcg32, SplitMix64 and Rand48",
                kind.spelling
            ))?,
        };
        let max = (part.numbers.ring.max >> float.start).min(u128::MAX >> (128 - float.len()));
        Ok(Self { part, mixer, value, float, float_range: Ring { max } })
    }

    /// With a range of 2^k, the float is its top 53 bits or fewer, times a power of two.
    fn float_bits(&self) -> Range<u32> {
        let end = self.float.start + self.float_range.bits();
        self.float.start.max(end.saturating_sub(53))..end
    }

    /// The modulus over each of its primes. An increment that shares a factor with the modulus takes
    /// one of these to 0. If factoring fails, only 0 is known to share one.
    fn cofactors(&self) -> Vec<u128> {
        let ring = self.part.numbers.ring;
        if !self.part.runtime_add || ring.is_power_of_two() {
            return Vec::new();
        }
        let primes = Analysis::of(ring).map(|analysis| analysis.modulus.0.into_keys());
        primes.map_or(vec![1], |primes| primes.map(|prime| (ring.max + 1) / prime).collect())
    }

    fn words(&self) -> Option<usize> {
        self.part.numbers.words.filter(|&words| words > 1)
    }

    /// What the file says of itself. None of it is the user's text but the name, which is checked.
    fn heading(&self, kind: &Kind, options: &Export) -> Vec<String> {
        let (numbers, spelling) = (&self.part.numbers, kind.spelling.replace("**", "^"));
        let quoted = if kind.origin.is_some() { spelling } else { format!("\"{spelling}\"") };
        let language = if options.lang == Language::C { "c" } else { "fortran" };
        // A shell takes line breaks inside the quotes, and so does revgen.
        let mut lines = vec!["revgen export".to_owned()];
        for word in quoted.split(' ') {
            match lines.last_mut() {
                Some(line) if line.len() + word.len() < 60 => *line += &format!(" {word}"),
                _ => lines.push(format!("    {word}")),
            }
        }
        let last = lines.pop().unwrap_or_default();
        lines.extend([format!("{last} --lang {language} --name {}", options.name), String::new()]);

        for (label, map) in [("Forward: ", numbers.map), ("Backward:", numbers.inverse)] {
            let formula = numbers.formula(map).replace('→', "->").replace('·', " ");
            let (map, modulus) = formula.split_once(" mod ").unwrap_or((&formula, ""));
            if formula.len() < 100 {
                lines.push(format!("{label} {formula}"));
            } else {
                lines.extend([format!("{label} {map}"), format!("          mod {modulus}")]);
            }
        }
        lines.push(format!("Period:   {}", self.part.period_name()));
        lines.push(match self.mixer {
            Some(mixer) => format!("Value:    {mixer}'s hash of x"),
            None if self.value == (0..numbers.ring.bits()) => "Value:    x".to_owned(),
            None => format!("Value:    bits {} to {} of x", self.value.start, self.value.end - 1),
        });
        lines.extend(self.words().map(|words| {
            format!(
                "Words:    x has {words} words of base {}, least significant first",
                name(numbers.base)
            )
        }));
        lines
    }
}

/// The pieces of `bits` in a number that is kept in words of `width` bits. Each is a word's index, the
/// place and the length in that word, and the place in the result.
fn pieces(bits: Range<u32>, width: u32) -> impl Iterator<Item = [u32; 4]> {
    (bits.start / width..bits.end.div_ceil(width)).map(move |word| {
        let (from, to) = (bits.start.max(word * width), bits.end.min((word + 1) * width));
        [word, from % width, to - from, from - bits.start]
    })
}

pub fn export(kind: &Kind, options: &Export, out: &mut dyn Write) -> Result<(), Failure> {
    let (plan, name) = (Plan::new(kind)?, &options.name);
    let is_identifier = name.starts_with(|c: char| c.is_ascii_alphabetic())
        && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
    if !is_identifier {
        Err(format!(
            "`--name` must be an identifier: a letter, and then letters, digits and `_`. It is {name:?}"
        ))?;
    }
    let (template, own) = match options.lang {
        Language::C => (c::TEMPLATE, c::context(&plan, name)?),
        Language::Fortran => (fortran::TEMPLATE, fortran::context(&plan, name)?),
    };
    let text = render(
        template,
        context! {
            N => name,
            heading => plan.heading(kind, options),
            mixer => plan.mixer,
            before_step => matches!(plan.mixer, Some("Pcg32" | "Pcg64Dxsm")),
            streams => plan.part.runtime_add,
            wide => plan.part.numbers.ring.bits() > 64,
            wide_value => plan.value.len() > 64,
            binary => plan.part.numbers.ring.is_power_of_two(),
            long_division => !plan.float_range.is_power_of_two() && plan.float_range.bits() > 53,
            words => plan.words(),
            ..own
        },
    )?;
    match &options.output {
        Some(path) => Ok(replace(path, &text)
            .map_err(|error| format!("cannot write {}: {error}", path.display()))?),
        None => Ok(out.write_all(text.as_bytes())?),
    }
}

fn render(template: &str, context: Value) -> Result<String, minijinja::Error> {
    let mut environment = Environment::new();
    environment.set_trim_blocks(true);
    environment.set_lstrip_blocks(true);
    environment.set_keep_trailing_newline(true);
    environment.set_undefined_behavior(UndefinedBehavior::Strict);
    environment.render_str(template, context)
}

/// Writes beside the file and then renames, so that it is never there in part.
fn replace(path: &Path, text: &str) -> io::Result<()> {
    let old = fs::metadata(path).ok();
    if old.as_ref().is_some_and(|old| !old.is_file()) {
        return fs::write(path, text);
    }
    let path = if old.is_some() { fs::canonicalize(path)? } else { std::path::absolute(path)? };
    let folder = path.parent().unwrap_or(&path);
    fs::metadata(folder)?;
    let mut draft = tempfile::Builder::new().make_in(folder, |name| fs::File::create_new(name))?;
    draft.write_all(text.as_bytes())?;
    if let Some(old) = old {
        draft.as_file().set_permissions(old.permissions())?;
    }
    draft.as_file().sync_all()?;
    draft.persist(&path)?;
    Ok(())
}
