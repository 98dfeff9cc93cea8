//! A generator as both languages see it.

use std::ops::Range;

use revgen::__private::OutputShape;
use revgen_catalog::{Failure, GeneratorInfo};
use revgen_theory::lcg::{self, Declaration};
use revgen_theory::numbers::Ring;

use crate::arguments::{Export, Language};

/// The description of an LCG and its output function that the C and Fortran templates share.
pub struct Plan<'a> {
    pub part: &'a Declaration,
    /// The name of the preset whose hash makes the value.
    pub mixer: Option<&'a str>,
    /// The bits that make the value: of the hash if there is one, and otherwise of the state.
    pub value: Range<u32>,
    /// The bits that make the float.
    pub float: Range<u32>,
    /// How many different numbers those can be.
    pub float_range: Ring,
}

impl<'a> Plan<'a> {
    pub fn new(info: &'a GeneratorInfo) -> Result<Self, Failure> {
        let part = info.parts.first().ok_or_else(|| {
            let name = &info.name;
            let family = info.family.name();
            format!("{name} cannot be exported: it is {family}, and only linear congruential generators can be")
        })?;
        let preset = info.origin.map(|_| &info.name[..]);
        let width = part.numbers.ring.bits();
        let (mixer, value, float) = match (info.shape, preset) {
            (OutputShape::Bits(window), _) => {
                (None, window.low..window.high, window.low..window.high)
            }
            (OutputShape::Ordered(window), Some("Rand48")) => {
                (None, window.low..window.high, 0..width)
            }
            (_, Some("Pcg32")) => (preset, 0..32, 0..32),
            (_, Some("Pcg64Dxsm" | "SplitMix64")) => (preset, 0..64, 0..64),
            _ => Err(format!(
                "{} cannot be exported, since its output has no C or Fortran form\n\
                 help: these can: any `mul`, `add` and `modulus`, with words or `bits`; each preset whose \
                 value is the state or some of its bits; and Pcg64Dxsm, Pcg32, SplitMix64 and Rand48",
                info.name
            ))?,
        };
        let max = (part.numbers.ring.max >> float.start).min(u128::MAX >> (128 - float.len()));
        Ok(Self { part, mixer, value, float, float_range: Ring { max } })
    }

    /// With a range of 2^k, the float is its top 53 bits or fewer, times a power of two.
    pub fn float_bits(&self) -> Range<u32> {
        let end = self.float.start + self.float_range.bits();
        self.float.start.max(end.saturating_sub(53))..end
    }

    /// A float is an integer over this.
    pub fn count(&self) -> u64 {
        self.float_range.max.min((1 << 53) - 1) as u64 + 1
    }

    /// What `save` writes where there is no increment, so that `load` refuses another generator's words.
    pub fn signature(&self) -> [u64; 2] {
        let map = self.part.numbers.map;
        [map.mul as u64, map.add as u64]
    }

    pub fn words(&self) -> Option<usize> {
        self.part.numbers.words.filter(|&words| words > 1)
    }

    /// What the file says of itself. None of it is the user's text but the name, which is checked.
    pub fn heading(&self, info: &GeneratorInfo, options: &Export) -> Vec<String> {
        let numbers = &self.part.numbers;
        let name = info.name.replace("**", "^");
        let quoted = if info.origin.is_some() { name } else { format!("\"{name}\"") };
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
                lcg::name(numbers.base)
            )
        }));
        lines
    }
}

/// The pieces of `bits` in a number that is kept in words of `width` bits. Each is a word's index, the
/// place and the length in that word, and the place in the result.
pub fn pieces(bits: Range<u32>, width: u32) -> impl Iterator<Item = [u32; 4]> {
    (bits.start / width..bits.end.div_ceil(width)).map(move |word| {
        let from = bits.start.max(word * width);
        let to = bits.end.min((word + 1) * width);
        [word, from % width, to - from, from - bits.start]
    })
}
