//! MRGs that step together: the engines of combined generators.

use super::lanes::{self, Lanes};
use super::{Linear, Polynomial, StepProperties};
use crate::cycle::{Period, StateError, joint_period};
use crate::engine::{BlockReader, Engine, Family, FillMode};
use crate::families::words::WordCodec;

/// The parts of a combined generator, which all step at once: a tuple of engines, or of their polynomials.
#[derive(Clone, PartialEq)]
pub struct Combined<Parts>(pub Parts);

macro_rules! combined {
    ($count:literal: $($part:ident $index:tt),+) => {
        impl<$($part: Polynomial),+> Polynomial for Combined<($($part,)+)> {
            fn one() -> Self {
                Self(($($part::one(),)+))
            }

            fn shift(&mut self, forward: bool) {
                $(self.0.$index.shift(forward);)+
            }

            fn times(&self, other: &Self) -> Self {
                Self(($(self.0.$index.times(&other.0.$index),)+))
            }
        }

        impl<State: Copy, $($part: Lanes<State = State>),+> Engine for Combined<($($part,)+)> {
            type State = [State; $count];

            const FAMILY: Family = A::FAMILY;
            const SHORTEST_FILL: [usize; 2] = A::SHORTEST_FILL;
            const FILLS_BACKWARD: bool = true;

            #[inline(always)]
            fn state(&self) -> Self::State {
                [$(self.0.$index.state()),+]
            }

            #[inline(always)]
            fn forward(&mut self) {
                $(self.0.$index.forward();)+
            }

            #[inline(always)]
            fn backward(&mut self) {
                $(self.0.$index.backward();)+
            }

            #[inline(always)]
            fn fill<R: BlockReader<Self>>(&mut self, buffer: &mut [R::Item], mode: FillMode, reader: R) {
                lanes::fill(self, buffer, mode, reader);
            }
        }

        impl<State: Copy, $($part: Lanes<State = State>),+> Linear for Combined<($($part,)+)> {
            type Power = Combined<($($part::Power,)+)>;

            const PARTS: &'static [&'static StepProperties] = &[$($part::PARTS[0]),+];
            const APPLY_COST: usize = A::APPLY_COST;
            const SHORTEST_JUMP: usize = A::SHORTEST_JUMP;

            fn apply(&mut self, power: &Self::Power) {
                $(self.0.$index.apply(&power.0.$index);)+
            }

            #[inline(always)]
            fn digest(&self) -> u64 {
                0 $(^ self.0.$index.digest().rotate_left(8 * $index))+
            }

            fn cycle(&self, stride: u128) -> Period {
                joint_period(&[$(self.0.$index.cycle(stride)),+])
            }
        }

        impl<State: Copy, $($part: Lanes<State = State>),+> WordCodec for Combined<($($part,)+)> {
            const COUNT: usize = $count * A::COUNT;

            fn to_words(&self) -> impl Iterator<Item = u128> {
                core::iter::empty()$(.chain(self.0.$index.to_words()))+
            }

            fn from_words(next: &mut dyn FnMut() -> u128) -> Result<Self, StateError> {
                let parts = ($($part::from_words(next),)+);
                Ok(Self(($(parts.$index?,)+)))
            }

            fn from_random(random: &mut dyn FnMut() -> u128) -> Option<Self> {
                Some(Self(($($part::from_random(random)?,)+)))
            }
        }

        /// The parts have one state type, and so one stripe.
        impl<State: Copy, $($part: Lanes<State = State>),+> Lanes for Combined<($($part,)+)> {
            type Columns = ($($part::Columns,)+);
            const BLANK: Self::Columns = ($($part::BLANK,)+);
            const STRIPE: usize = A::STRIPE;

            #[inline(always)]
            fn spread(&self, forward: bool) -> Self::Columns {
                ($(self.0.$index.spread(forward),)+)
            }

            #[inline(always)]
            fn gather(columns: &Self::Columns, lane: usize) -> Self {
                Self(($($part::gather(&columns.$index, lane),)+))
            }

            #[inline(always)]
            fn scatter(&self, columns: &mut Self::Columns, lane: usize) {
                $(self.0.$index.scatter(&mut columns.$index, lane);)+
            }
        }
    };
}

crate::families::for_each_tuple!(combined);
