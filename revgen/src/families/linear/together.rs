//! Recurrences that step together: the engines of combined generators.

use super::lanes::{self, Lanes};
use super::{Facts, Linear, Polynomial};
use crate::cycle::{Period, StateError, joint_period};
use crate::engine::{Family, Reader, Way};

/// A tuple of engines, or of their polynomials.
#[derive(Clone, PartialEq)]
pub struct Together<Parts>(pub Parts);

macro_rules! together {
    ($count:literal: $($part:ident $index:tt),+) => {
        impl<$($part: Polynomial),+> Polynomial for Together<($($part,)+)> {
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

        impl<Seen: Copy, $($part: Lanes<Seen = Seen>),+> Linear for Together<($($part,)+)> {
            type Seen = [Seen; $count];
            type Power = Together<($($part::Power,)+)>;

            const KIND: Family = A::KIND;
            const PARTS: &'static [&'static Facts] = &[$($part::PARTS[0]),+];
            const NUMBERS: usize = $count * A::NUMBERS;
            const COSTS: [usize; 2] = A::COSTS;
            const SHORTEST: usize = A::SHORTEST;

            #[inline(always)]
            fn seen(&self) -> Self::Seen {
                [$(self.0.$index.seen()),+]
            }

            #[inline(always)]
            fn step(&mut self) {
                $(self.0.$index.step();)+
            }

            #[inline(always)]
            fn step_back(&mut self) {
                $(self.0.$index.step_back();)+
            }

            fn apply(&mut self, power: &Self::Power) {
                $(self.0.$index.apply(&power.0.$index);)+
            }

            #[inline(always)]
            fn read<R: Reader<Self>>(&mut self, buffer: &mut [R::Item], way: Way, reader: R) {
                lanes::fill(self, buffer, way, reader);
            }

            #[inline(always)]
            fn digest(&self) -> u64 {
                0 $(^ self.0.$index.digest().rotate_left(8 * $index))+
            }

            fn cycle(&self, stride: u128) -> Period {
                joint_period(&[$(self.0.$index.cycle(stride)),+])
            }

            fn numbers(&self) -> impl Iterator<Item = u128> {
                core::iter::empty()$(.chain(self.0.$index.numbers()))+
            }

            fn from_numbers(next: &mut dyn FnMut() -> u128) -> Result<Self, StateError> {
                let parts = ($($part::from_numbers(next),)+);
                Ok(Self(($(parts.$index?,)+)))
            }

            fn from_noise(noise: &mut dyn FnMut() -> u128) -> Option<Self> {
                Some(Self(($($part::from_noise(noise)?,)+)))
            }
        }

        /// The parts have one state type, and so one stripe.
        impl<Seen: Copy, $($part: Lanes<Seen = Seen>),+> Lanes for Together<($($part,)+)> {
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

crate::families::for_each_tuple!(together);
