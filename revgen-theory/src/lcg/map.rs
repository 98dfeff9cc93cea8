//! The modulus, the map and its inverse.

use num_bigint::{BigInt, BigUint};
use num_integer::Integer;
use num_traits::{ToPrimitive, Zero};

use crate::numbers::{Map, Ring};
use crate::parse::{Arguments, IntegerOrWords, Spanned};
use crate::{Diagnostic, Result};

/// An LCG's modulus, its affine map and the inverse map.
#[derive(Clone)]
pub struct Numbers {
    /// Of one word.
    pub base: Ring,
    /// How many words, if they were written as an array.
    pub words: Option<usize>,
    /// Of all words together.
    pub ring: Ring,
    pub map: Map,
    pub inverse: Map,
}

impl Numbers {
    pub fn check(arguments: &Arguments) -> Result<Self> {
        let missing = |name: &str| {
            let help =
                "`mul` and `modulus` are required, as in `mul = 1029, add = 1731, modulus = 2048`";
            Diagnostic::new(&(0..0), format!("`{name}` is missing"), help)
        };
        let mul = arguments.mul.as_ref().ok_or_else(|| missing("mul"))?;
        let modulus = arguments.modulus.as_ref().ok_or_else(|| missing("modulus"))?;
        let base = base(modulus)?;
        let words = words(arguments)?;
        let ring = whole_ring(base, words).ok_or_else(|| {
            let diagnostic = format!(
                "{} words of base {} have more than 2^128 states",
                words.unwrap_or(1),
                name(base)
            );
            Diagnostic::new(
                &modulus.place,
                diagnostic,
                "with arrays, `modulus` is the base of one word: use fewer words or a smaller base",
            )
        })?;

        let mut numbers = Self { base, words, ring, map: Map::IDENTITY, inverse: Map::IDENTITY };
        numbers.map = Map {
            mul: numbers.reduce(&mul.value),
            add: arguments
                .add
                .as_ref()
                .map_or(arguments.runtime_add.into(), |add| numbers.reduce(&add.value)),
        };
        numbers.inverse = ring.invert(numbers.map).ok_or_else(|| numbers.no_inverse(mul))?;
        if let Some(add) = &arguments.add
            && arguments.runtime_add
            && !ring.is_unit(numbers.map.add)
        {
            let diagnostic = format!(
                "with `runtime_add`, the increment must share no factor with the modulus, and {} shares {}",
                numbers.show(numbers.map.add),
                ring.common_factor(numbers.map.add)
            );
            return Err(Diagnostic::new(
                &add.place,
                diagnostic,
                numbers.suggest("increment", numbers.map.add, |c| ring.is_unit(c)),
            ));
        }
        if numbers.map == Map::IDENTITY {
            let diagnostic = format!(
                "this generator never moves: modulo {}, `mul` is 1 and `add` is 0",
                name(ring)
            );
            return Err(Diagnostic::new(
                &mul.place,
                diagnostic,
                "change `mul`, or give a nonzero `add`",
            ));
        }
        Ok(numbers)
    }

    /// The declared modulus and words as far as they are sound, with `map` in place of the declared one.
    pub fn shape(arguments: &Arguments, map: Map) -> Self {
        let words = [&arguments.mul, &arguments.add]
            .into_iter()
            .flatten()
            .find_map(length)
            .filter(|&n| n <= 128);
        let base = arguments.modulus.as_ref().and_then(|modulus| base(modulus).ok());
        let two = Self { base: Ring { max: 1 }, words, ring: Ring { max: 1 }, map, inverse: map }
            .with_base_two();
        base.and_then(|base| Some(Self { base, ring: whole_ring(base, words)?, ..two }))
            .unwrap_or(two)
    }

    pub fn with_base_two(self) -> Self {
        let ring = Ring { max: u128::MAX >> (128 - self.words.unwrap_or(1)) };
        Self { base: Ring { max: 1 }, ring, ..self }
    }

    fn reduce(&self, number: &IntegerOrWords) -> u128 {
        let base = BigInt::from(self.base.modulus());
        let whole = match number {
            IntegerOrWords::Integer(whole) => whole.clone(),
            IntegerOrWords::Words(words) => {
                words.iter().rev().fold(BigInt::ZERO, |sum, word| sum * &base + &word.value)
            }
        };
        self.ring.reduce(whole.mod_floor(&self.ring.modulus().into()).magnitude())
    }

    /// A residue's words, least significant first.
    pub fn split(&self, number: u128) -> Vec<u128> {
        let digits = std::iter::successors(Some(BigUint::from(number)), |rest| {
            Some(rest / self.base.modulus())
        });
        digits.take(self.words.unwrap_or(1)).map(|rest| self.base.reduce(&rest)).collect()
    }

    /// A residue as the user would write it.
    pub fn show(&self, number: u128) -> String {
        if self.words.is_some() { format!("{:?}", self.split(number)) } else { number.to_string() }
    }

    /// One of the two maps, as a formula.
    pub fn formula(&self, map: Map) -> String {
        let add = if map.add == 0 { String::new() } else { format!(" + {}", map.add) };
        format!("x → {}·x{add} mod {}", map.mul, self.modulus())
    }

    /// The modulus of all words together.
    pub fn modulus(&self) -> String {
        name(self.ring)
    }

    /// Names the nearest value on each side of `from` that works, looking a bounded way.
    pub fn suggest(&self, noun: &str, from: u128, works: impl Fn(u128) -> bool) -> String {
        const REACH: u128 = 300;

        let below = (1..=REACH).map_while(|gap| from.checked_sub(gap)).find(|&n| works(n));
        let above = (1..=REACH)
            .map_while(|gap| from.checked_add(gap).filter(|&n| n <= self.ring.max))
            .find(|&n| works(n));
        self.name_nearest(noun, below, above)
    }

    pub fn name_nearest(&self, noun: &str, below: Option<u128>, above: Option<u128>) -> String {
        match (below.map(|n| self.show(n)), above.map(|n| self.show(n))) {
            (Some(below), Some(above)) => {
                format!("the nearest {noun}s that work are {below} and {above}")
            }
            (Some(only), None) | (None, Some(only)) => {
                format!("the nearest {noun} that works is {only}")
            }
            (None, None) => format!("no {noun} near this one works: try another modulus"),
        }
    }

    fn no_inverse(&self, given: &Spanned<IntegerOrWords>) -> Diagnostic {
        let Map { mul, add } = self.map;
        let written = match &given.value {
            IntegerOrWords::Integer(whole) if whole.to_u128() != Some(mul) => {
                format!("{whole}, which reduces to {},", self.show(mul))
            }
            _ => self.show(mul),
        };
        let diagnostic = format!(
            "`mul` has no inverse: {written} and the modulus {} share the factor {}, so steps cannot be undone",
            self.modulus(),
            self.ring.common_factor(mul)
        );
        let help = self.suggest("multiplier", mul, |mul| {
            self.ring.is_unit(mul) && (Map { mul, add }) != Map::IDENTITY
        });
        let mut diagnostic = Diagnostic::new(&given.place, diagnostic, help);
        let one_more = self.base.modulus() + 1u8;
        if one_more.count_ones() == 1 {
            let k = one_more.bits() - 1;
            diagnostic.help.push(format!(
                "the modulus is 2^{k} − 1. Was 2^{k} meant? Write that as `1 << {k}`"
            ));
        }
        diagnostic
    }
}

/// Large powers of two are easier to read as such.
pub fn name(ring: Ring) -> String {
    if ring.is_power_of_two() && ring.bits() > 16 {
        format!("2^{}", ring.bits())
    } else {
        ring.modulus().to_string()
    }
}

fn base(modulus: &Spanned<BigInt>) -> Result<Ring> {
    let value = &modulus.value;
    match (value - 1u8).to_u128() {
        Some(max @ 1..) => Ok(Ring { max }),
        _ => Err(Diagnostic::new(
            &modulus.place,
            format!("`modulus` must be from 2 to 2^128, and it is {value}"),
            if value.is_zero() {
                "for arithmetic that wraps round a `u64`, write `1 << 64`"
            } else {
                "write the number of states, such as `1 << 48` or `2**31 - 1`"
            },
        )),
    }
}

fn length(number: &Spanned<IntegerOrWords>) -> Option<usize> {
    match &number.value {
        IntegerOrWords::Integer(_) => None,
        IntegerOrWords::Words(words) => Some(words.len()),
    }
}

fn words(arguments: &Arguments) -> Result<Option<usize>> {
    match (arguments.mul.as_ref().and_then(length), arguments.add.as_ref().and_then(length)) {
        (Some(mul), Some(add)) if mul != add => Err(Diagnostic::new(
            &arguments.add.as_ref().map_or(0..0, |add| add.place.clone()),
            format!("`mul` and `add` differ in their number of words: {mul} and {add}"),
            "pad the shorter with zeros at its end, or write `add` as one integer",
        )),
        (mul, add) => Ok(mul.or(add)),
    }
}

fn whole_ring(base: Ring, words: Option<usize>) -> Option<Ring> {
    let words = u32::try_from(words.unwrap_or(1)).ok().filter(|&words| words <= 128)?;
    Some(Ring { max: (base.modulus().pow(words) - 1u8).to_u128()? })
}
