//! Any generator and any run, each behind one type.

use std::any::Any;
use std::ops::ControlFlow;

use revgen::__private::Engine;
use revgen::dynamics::{Adjoint, Builder, DynamicsError, Langevin};
use revgen::recover::{Printed, Reading, RecoverError, recover_with_progress};
use revgen::{DistanceError, Period};
use revgen_cli::Failure;
use revgen_cli::generator::{Kind, Source};
use revgen_theory::BigInt;

pub type Generator = Box<dyn AnyGenerator>;
pub type Force<'a> = dyn FnMut(&[f64], &mut [f64]) + 'a;
pub type Pullback<'a> = dyn FnMut(&[f64], &[f64], &mut [f64]) + 'a;

/// What to fill a buffer with.
pub enum Fill<'a> {
    /// Their low 64 bits.
    Values(&'a mut [u64]),
    Floats(&'a mut [f64]),
    Singles(&'a mut [f32]),
    Normals(&'a mut [f64]),
    /// A bound of 0 stands for 2^64.
    Below(u64, &'a mut [u64]),
    /// The buffer comes with a bound in each place.
    BelowEach(&'a mut [u64]),
}

/// Each call that has `forward` is a `next…` of [`revgen::Reversible`], or its `prev…`.
pub trait AnyGenerator: Any + Send + Sync {
    fn duplicate(&self) -> Generator;
    fn at_state(&self, kind: &Kind, numbers: &[BigInt]) -> Result<Generator, Failure>;
    fn at_parts(&self, parts: &[(u128, u128)]) -> Result<Generator, Failure>;
    fn as_original(&self, seed: &[BigInt]) -> Result<Generator, Failure>;
    fn as_numpy(&self, words: [u64; 4]) -> Generator;
    fn orbits(&self) -> Vec<(u128, u128)>;
    /// Whether NumPy has this generator too.
    fn is_numpys(&self) -> bool;
    fn value_bits(&self) -> u32;

    fn value(&mut self, forward: bool) -> u128;
    fn float(&mut self, forward: bool) -> f64;
    fn normal(&mut self, forward: bool) -> f64;
    /// A bound of 0 stands for 2^64.
    fn below(&mut self, forward: bool, bound: u64) -> u64;
    fn word32(&mut self) -> u32;
    fn fill(&mut self, forward: bool, fill: Fill);
    fn leap(&mut self, forward: bool, steps: u128);

    fn cycle(&self) -> Period;
    fn has_room(&self, streams: u64, length: u128) -> bool;
    /// `None` if `other` is of another type.
    fn distance(&self, other: &dyn AnyGenerator) -> Option<Result<u128, DistanceError>>;
    fn recover(
        &self,
        text: &[u8],
        reading: Reading,
        progress: &mut dyn FnMut(f64) -> ControlFlow<()>,
    ) -> Result<Vec<Generator>, RecoverError>;

    fn start(
        &self,
        settings: &Builder,
        q: &[f64],
        v: &[f64],
    ) -> Result<Box<dyn AnyRun>, DynamicsError>;
    fn resume(&self, json: &str) -> serde_json::Result<Box<dyn AnyRun>>;
}

macro_rules! either {
    ($forward:expr, $generator:ident.$next:ident / $prev:ident($($argument:expr),*)) => {
        if $forward { $generator.$next($($argument),*) } else { $generator.$prev($($argument),*) }
    };
}

/// Visits `items` in the order that draws them, or in that which undoes them.
fn in_order<T>(forward: bool, items: impl DoubleEndedIterator<Item = T>, visit: impl FnMut(T)) {
    if forward { items.for_each(visit) } else { items.rev().for_each(visit) }
}

impl<G: Source> AnyGenerator for G {
    fn duplicate(&self) -> Generator {
        Box::new(self.clone())
    }

    fn at_state(&self, kind: &Kind, numbers: &[BigInt]) -> Result<Generator, Failure> {
        Ok(Box::new(kind.at_state(self, numbers)?))
    }

    fn at_parts(&self, parts: &[(u128, u128)]) -> Result<Generator, Failure> {
        let (count, wanted) = (parts.len(), self.to_engine().orbits().as_ref().len());
        if count != wanted {
            Err(format!("the state's count of parts is {count}, and this generator has {wanted}"))?;
        }
        Ok(Box::new(self.restart(parts)?))
    }

    fn as_original(&self, seed: &[BigInt]) -> Result<Generator, Failure> {
        Ok(Box::new(G::seeded_by(seed)?))
    }

    fn as_numpy(&self, words: [u64; 4]) -> Generator {
        let bytes = std::array::from_fn(|index| words[index / 8].to_le_bytes()[index % 8]);
        Box::new(G::seeded_as_numpy_by(words).unwrap_or_else(|| self.reseed(&bytes)))
    }

    fn orbits(&self) -> Vec<(u128, u128)> {
        self.parts()
    }

    fn is_numpys(&self) -> bool {
        G::seeded_as_numpy_by([0; 4]).is_some()
    }

    fn value_bits(&self) -> u32 {
        revgen::__private::value_bits(self)
    }

    fn value(&mut self, forward: bool) -> u128 {
        either!(forward, self.next / prev()).into()
    }

    fn float(&mut self, forward: bool) -> f64 {
        either!(forward, self.next_f64 / prev_f64())
    }

    fn normal(&mut self, forward: bool) -> f64 {
        either!(forward, self.next_normal / prev_normal())
    }

    fn below(&mut self, forward: bool, bound: u64) -> u64 {
        match bound {
            0 => either!(forward, self.next_u64 / prev_u64()),
            _ => either!(forward, self.next_below / prev_below(bound)),
        }
    }

    fn word32(&mut self) -> u32 {
        self.next_u32()
    }

    fn fill(&mut self, forward: bool, fill: Fill) {
        match fill {
            Fill::Values(items) => {
                let mut values = vec![G::Value::default(); items.len().min(4096)];
                in_order(forward, items.chunks_mut(4096), |block| {
                    let values = &mut values[..block.len()];
                    either!(forward, self.fill_next / fill_prev(values));
                    block
                        .iter_mut()
                        .zip(values)
                        .for_each(|(item, value)| *item = (*value).into() as u64);
                });
            }
            Fill::Floats(items) => either!(forward, self.fill_next_f64 / fill_prev_f64(items)),
            Fill::Singles(items) => either!(forward, self.fill_next_f32 / fill_prev_f32(items)),
            Fill::Normals(items) => {
                either!(forward, self.fill_next_normal / fill_prev_normal(items))
            }
            Fill::Below(0, items) => {
                in_order(forward, items.iter_mut(), |item| *item = self.below(forward, 0))
            }
            Fill::Below(bound, items) => {
                either!(forward, self.fill_next_below / fill_prev_below(bound, items))
            }
            Fill::BelowEach(items) => {
                in_order(forward, items.iter_mut(), |item| *item = self.below(forward, *item))
            }
        }
    }

    fn leap(&mut self, forward: bool, steps: u128) {
        either!(forward, self.advance / rewind(steps));
    }

    fn cycle(&self) -> Period {
        self.period()
    }

    fn has_room(&self, streams: u64, length: u128) -> bool {
        self.try_substream(streams - 1, length).is_ok()
    }

    fn distance(&self, other: &dyn AnyGenerator) -> Option<Result<u128, DistanceError>> {
        (other as &dyn Any).downcast_ref().map(|other| self.distance_to(other))
    }

    fn recover(
        &self,
        text: &[u8],
        reading: Reading,
        progress: &mut dyn FnMut(f64) -> ControlFlow<()>,
    ) -> Result<Vec<Generator>, RecoverError> {
        reading.suit_recovery(self)?;
        let states = recover_with_progress(self, &Printed::parse(text, reading)?, progress)?;
        Ok(states.iter().map(Self::duplicate).collect())
    }

    fn start(
        &self,
        settings: &Builder,
        q: &[f64],
        v: &[f64],
    ) -> Result<Box<dyn AnyRun>, DynamicsError> {
        Ok(Box::new(settings.build(q, v, self.clone())?))
    }

    fn resume(&self, json: &str) -> serde_json::Result<Box<dyn AnyRun>> {
        let text = &mut serde_json::Deserializer::from_str(json);
        let run = Langevin::load_with(&mut *text, |saved| self.load(saved))?;
        text.end()?;
        Ok(Box::new(run))
    }
}

/// The calls of [`Langevin`].
pub trait AnyRun: Any + Send + Sync {
    fn duplicate(&self) -> Box<dyn AnyRun>;
    fn equals(&self, other: &dyn AnyRun) -> bool;
    fn json(&self) -> serde_json::Result<String>;
    fn view(&self) -> View<'_>;

    fn forget(&mut self);
    fn restart(&mut self);
    fn run(&mut self, forward: bool, steps: u64, force: &mut Force) -> Result<(), DynamicsError>;
    fn carry(
        &mut self,
        steps: u64,
        adjoint: &mut Adjoint,
        force: &mut Force,
        pullback: &mut Pullback,
    ) -> Result<(), DynamicsError>;
}

/// What can be read of a run.
pub struct View<'a> {
    pub positions: &'a [f64],
    pub velocities: &'a [f64],
    pub step: i64,
    pub resolution: f64,
    pub history_bytes: usize,
    pub generator: &'a dyn AnyGenerator,
}

impl<G: Source> AnyRun for Langevin<G> {
    fn duplicate(&self) -> Box<dyn AnyRun> {
        Box::new(self.clone())
    }

    fn equals(&self, other: &dyn AnyRun) -> bool {
        (other as &dyn Any).downcast_ref() == Some(self)
    }

    fn json(&self) -> serde_json::Result<String> {
        serde_json::to_string(self)
    }

    fn view(&self) -> View<'_> {
        View {
            positions: self.positions(),
            velocities: self.velocities(),
            step: self.step(),
            resolution: self.resolution(),
            history_bytes: self.history_bytes(),
            generator: self.generator(),
        }
    }

    fn forget(&mut self) {
        self.forget_force();
    }

    fn restart(&mut self) {
        self.forget_past();
    }

    fn run(&mut self, forward: bool, steps: u64, force: &mut Force) -> Result<(), DynamicsError> {
        either!(forward, self.forward / backward(steps, force))
    }

    fn carry(
        &mut self,
        steps: u64,
        adjoint: &mut Adjoint,
        force: &mut Force,
        pullback: &mut Pullback,
    ) -> Result<(), DynamicsError> {
        self.backward_adjoint(steps, adjoint, force, pullback)
    }
}
