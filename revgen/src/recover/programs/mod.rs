//! Programs by name. Each is a row of data: a generator, a seeding, and a way to make a float.

mod float;
mod table;

pub use float::FloatRule;
pub use table::PROGRAMS;

use core::any::Any;
use std::boxed::Box;
use std::format;
use std::vec::Vec;

use rand_core::SeedableRng;
use revgen_theory::BigInt;

use super::DynState;
use super::seeds::Kernel;
use crate::runtime::RuntimeLcg;
use crate::runtime::letters;
use crate::runtime::seeds::{Failure, Seeded};

/// An integer of up to 128 bits, and its sign.
#[derive(Clone, Copy)]
pub struct Seed {
    size: u128,
    is_negative: bool,
}

impl Seed {
    /// In two's complement.
    fn bits(self) -> u128 {
        if self.is_negative { self.size.wrapping_neg() } else { self.size }
    }
}

impl From<i128> for Seed {
    fn from(seed: i128) -> Self {
        Self { size: seed.unsigned_abs(), is_negative: seed < 0 }
    }
}

/// What a program makes of its generator's values.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Conventions {
    /// How it makes a float.
    pub float: FloatRule,
    /// The low bits that it drops from a value.
    pub dropped_bits: u32,
}

/// A program's random numbers, or a preset's with a seed of one number.
#[derive(Clone, Copy)]
pub struct Program {
    /// What the command takes in place of a generator.
    pub name: &'static str,
    /// The calls that it stands for.
    pub calls: &'static str,
    /// A preset's name, or an LCG's declaration.
    pub generator: &'static str,
    /// Its values and floats.
    pub conventions: Conventions,
    /// The least seed and the most.
    seeds: (i128, u128),
    /// Seeds a generator of the right type, unless it would stand still.
    seeding: fn(&mut dyn DynState, Seed) -> Option<()>,
    /// The same for many seeds at once, where seeding is slow.
    pub(super) kernel: Option<Kernel>,
}

impl Program {
    /// The one of this name, in any case and with or without `-` and `_`.
    #[inline]
    pub fn named(name: &str) -> Option<Self> {
        PROGRAMS.iter().find(|program| letters(program.name) == letters(name)).copied()
    }

    /// Seeds `generator`, which must be this program's.
    ///
    /// # Errors
    /// Unless the seed is one number that the program takes.
    pub fn seed(&self, generator: &mut dyn DynState, seed: &[BigInt]) -> Result<(), Failure> {
        let Self { name, seeds: (least, most), .. } = *self;
        let [seed] = seed else {
            Err(format!("`{name}` takes one number as its seed, and this has {}", seed.len()))?
        };
        let size = u128::try_from(seed.magnitude())
            .ok()
            .filter(|_| (least.into()..=BigInt::from(most)).contains(seed));
        let size = size.ok_or_else(|| {
            format!("the seed {seed} is out of range: `{name}` takes {least} to {most}")
        })?;
        (self.seeding)(generator, Seed { size, is_negative: *seed < BigInt::ZERO }).ok_or_else(
            || format!("from the seed {seed}, `{name}` gives one number for ever").into(),
        )
    }

    pub(super) fn takes(&self, seed: i128) -> bool {
        seed >= self.seeds.0 && (seed < 0 || seed.unsigned_abs() <= self.seeds.1)
    }

    /// [`seed`](Self::seed), for a search.
    pub(super) fn try_seed(&self, generator: &mut dyn DynState, seed: i128) -> bool {
        self.takes(seed) && (self.seeding)(generator, seed.into()).is_some()
    }

    /// Its generator, at some state.
    #[inline]
    pub(super) fn build(&self) -> Box<dyn DynState> {
        macro_rules! by_name {
            ($($module:ident::$name:ident $origin:literal $seeding:tt;)+) => {
                match self.generator {
                    $(stringify!($name) => Box::new(crate::presets::$name::seed_from_u64(0)),)+
                    text => Box::new(text.parse::<RuntimeLcg>().expect("a program's declaration is valid")),
                }
            };
        }
        crate::__revgen_presets!(by_name)
    }

    /// Each preset whose seed is one number.
    #[inline]
    pub fn presets() -> Vec<Self> {
        macro_rules! rows {
            ($($module:ident::$name:ident $origin:literal $seeding:tt;)+) => {
                [$(Self::of_preset::<crate::presets::$name>(stringify!($name))),+]
            };
        }
        crate::__revgen_presets!(rows).into_iter().flatten().collect()
    }

    fn of_preset<G: Seeded + DynState>(name: &'static str) -> Option<Self> {
        Some(Self {
            name,
            calls: "",
            generator: name,
            conventions: Conventions::default(),
            seeds: G::SINGLE_SEEDS?,
            seeding: as_preset::<G>,
            kernel: (name == "Mt19937").then_some(Kernel::Twister),
        })
    }
}

/// The preset's own `seeded`, of as many of the seed's low bits as that takes.
fn as_preset<G: Seeded + DynState>(generator: &mut dyn DynState, seed: Seed) -> Option<()> {
    put(generator, G::seeded_by_bits(seed.bits())?)
}

fn put<G: DynState>(generator: &mut dyn DynState, seeded: G) -> Option<()> {
    (generator as &mut dyn Any).downcast_mut().map(|slot| *slot = seeded)
}
