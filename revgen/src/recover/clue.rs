//! What each printed number says of a state.

use core::cmp::Ordering;
use core::ops::RangeInclusive;
use std::format;
use std::vec::Vec;

use super::number::Number;
use super::reading::Drawn;
use super::{Printed, Reading, RecoverError};
use crate::arithmetic::{Affine, Modulus, mix};
use crate::draw::Rule;
use crate::engine::{Engine, Insight};
use crate::generator::Reversible;
use crate::output::{Form, Window};

/// This many numbers guide the search. The others only check what it finds.
const MOST_CLUES: usize = 256;

/// The states that the values can tell apart.
pub struct Space {
    /// The generator's largest state.
    pub max: u128,
    /// The generator's own, or a power of two that divides it.
    pub modulus: Modulus,
    pub step: Affine,
    /// A value grows with the state's bits below the top of this.
    pub window: Window,
}

pub struct Clue {
    /// From the state that is sought to the one that this is about.
    pub map: Affine,
    pub test: Test,
    /// How much it tells.
    pub bits: f64,
}

pub enum Test {
    /// The state's bits below the window's top are in this range.
    Within(RangeInclusive<u128>),
    Residue {
        of: u64,
        is: u128,
    },
}

impl Space {
    pub fn of<G: Reversible>(generator: &G, reading: Reading) -> Result<Self, RecoverError> {
        let engine = generator.to_engine();
        let (
            Insight::Affine { modulus: whole, map, .. },
            Form::Bits(mut window) | Form::Ordered(mut window),
        ) = (engine.insight(), G::Rule::form_of(&engine))
        else {
            return Err(RecoverError::Mixed);
        };
        // Modulo 2^k, a residue of 2^n leaves out the state's bits above it, as a window does.
        if let Reading::Mod(n @ 2..) = reading
            && n.is_power_of_two()
            && whole.is_power_of_two()
        {
            window.high = window.high.min(window.low + n.ilog2());
        }
        let low_bits = Window { low: 0, ..window }.mask();
        let divides = whole.max() & low_bits == low_bits;
        let modulus = if divides { Modulus::above(low_bits) } else { whole };
        let step = Affine { mul: modulus.reduce(map.mul), add: modulus.reduce(map.add) };
        Ok(Self { max: whole.max(), modulus, step, window })
    }

    /// The bits of a state that its value depends on.
    pub fn mask(&self) -> u128 {
        Window { low: 0, ..self.window }.mask()
    }

    /// The largest that those bits can be.
    pub fn last(&self) -> u128 {
        self.mask().min(self.modulus.max())
    }

    pub fn passes(&self, clue: &Clue, start: u128) -> bool {
        let seen = clue.map.apply(start, &self.modulus) & self.mask();
        match &clue.test {
            Test::Within(range) => range.contains(&seen),
            // Only a space of 32 bits has residues.
            &Test::Residue { of, is } => u128::from((seen >> self.window.low) as u64 % of) == is,
        }
    }
}

/// `generator` at any state, checked or not.
pub fn at<G: Reversible>(generator: &G, state: u128) -> G {
    let mut moved = generator.clone();
    moved.drive(|engine| engine.assume(&[state]));
    moved
}

pub fn moves<G: Reversible>(generator: &G) -> bool {
    let Insight::Affine { modulus, map, state } = generator.to_engine().insight() else {
        return true;
    };
    map.apply(state, &modulus) != state
}

/// The numbers with their signs taken off, if each is one that a generator of values up to `values` can give.
pub fn unsigned(printed: &Printed, values: u128) -> Result<Vec<Option<Number>>, RecoverError> {
    let (max, can_be_signed) = match printed.reading {
        Reading::Value => (
            values,
            [8, 16, 32, 64, 128].contains(&values.trailing_ones())
                && values.count_ones() == values.trailing_ones(),
        ),
        Reading::Below(n) | Reading::Mod(n) => (u128::from(n - 1), false),
        _ => (u128::MAX, false),
    };
    let convert = |number: Number, line: u32| match number {
        Number { digits: 0, .. } => Ok(number),
        Number { digits, is_negative: false, .. } if digits <= max => Ok(number),
        Number { digits, is_negative: true, .. } if can_be_signed && digits - 1 <= max / 2 => {
            Ok(Number { digits: max - (digits - 1), is_negative: false, ..number })
        }
        Number { digits, is_negative, .. } => Err(RecoverError::BadText {
            line: line as usize,
            cause: format!(
                "no state gives {}{digits}: read as `{}`, this generator's numbers are from 0 to {max}",
                if is_negative { "-" } else { "" },
                printed.reading
            ),
        }),
    };
    let pairs = printed.numbers.iter().zip(&printed.lines);
    pairs.map(|(number, &line)| number.map(|number| convert(number, line)).transpose()).collect()
}

/// The most telling first. `None` if some number alone rules out every state.
pub fn gather<G: Reversible>(
    generator: &G,
    space: &Space,
    reading: Reading,
    numbers: &[Option<Number>],
) -> Option<Vec<Clue>> {
    // Among equals, scattered ones: with a small multiplier, neighbours say much the same.
    let seen = numbers
        .iter()
        .enumerate()
        .filter_map(|(index, number)| Some((-number.as_ref()?.places, mix(index as u64), index)));
    let mut chosen = Vec::from_iter(seen);
    if chosen.len() > MOST_CLUES {
        chosen.select_nth_unstable(MOST_CLUES);
        chosen.truncate(MOST_CLUES);
    }
    chosen.sort_unstable();

    let mut clues = Vec::new();
    for (.., index) in chosen {
        let number = numbers[index]?;
        let mut add = |offset: usize, test: Test| {
            let steps = (index * reading.steps() + offset + 1) as u128;
            let bits = match &test {
                Test::Within(range) => ((space.last() as f64 + 1.0)
                    / ((range.end() - range.start()) as f64 + 1.0))
                    .log2(),
                Test::Residue { of, .. } => {
                    (*of as f64).min((space.last() >> space.window.low) as f64 + 1.0).log2()
                }
            };
            clues.push(Clue { map: space.step.power(steps, &space.modulus), test, bits });
        };
        match reading {
            Reading::Mod(of) => add(0, Test::Residue { of, is: number.digits }),
            // Its 53 bits are the top 26 of one value, and the top 27 of the next.
            Reading::JavaDouble => {
                let fraction = |n: u128| Drawn::Double(n as f64 / (1u64 << 53) as f64);
                let (first, last) =
                    matching((1 << 53) - 1, |n| number.compare(fraction(n)))?.into_inner();
                let spread = |first: u128, last: u128, shift: u32| {
                    Test::Within(first << shift..=last << shift | ((1 << shift) - 1))
                };
                add(0, spread(first >> 27, last >> 27, space.window.low + 6));
                if first >> 27 == last >> 27 {
                    add(1, spread(first % (1 << 27), last % (1 << 27), space.window.low + 5));
                }
            }
            // A step back reports on the state that it leaves.
            _ => add(
                0,
                Test::Within(matching(space.last(), |state| {
                    number.compare(reading.draw(&mut at(generator, state), false))
                })?),
            ),
        }
    }
    clues.sort_by(|x, y| y.bits.round().total_cmp(&x.bits.round()));
    Some(clues)
}

/// The numbers up to `last` for which `order`, which never falls, is `Equal`.
fn matching(last: u128, order: impl Fn(u128) -> Ordering) -> Option<RangeInclusive<u128>> {
    let first_where = |holds: &dyn Fn(Ordering) -> bool| {
        let (mut low, mut high) = (0, last);
        while low < high {
            let middle = low + (high - low) / 2;
            if holds(order(middle)) { high = middle } else { low = middle + 1 }
        }
        holds(order(low)).then_some(low)
    };
    let first = first_where(&Ordering::is_ge).filter(|&first| order(first).is_eq())?;
    Some(first..=first_where(&Ordering::is_gt).map_or(last, |beyond| beyond - 1))
}
