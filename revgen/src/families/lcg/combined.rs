//! Tuples of engines that step together: the engines of combined generators.

use super::{Constants, DeclaredLcg, Lcg, LcgEngine, Orbit, Parameters};
use crate::arithmetic::InstructionSet;
use crate::engine::{Engine, Jump, LANES};

macro_rules! combined {
    ($count:literal: $($part:ident $index:tt),+) => {
        impl<State: Copy + Default, $($part),+> Engine for ($($part,)+)
        where
            $($part: LcgEngine<State = State, Strided: LcgEngine>),+
        {
            type State = [State; $count];

            super::engine_items!();

            #[inline(always)]
            fn state(&self) -> Self::State {
                [$(self.$index.state()),+]
            }

            #[inline(always)]
            fn forward(&mut self) {
                $(self.$index.forward();)+
            }

            #[inline(always)]
            fn backward(&mut self) {
                $(self.$index.backward();)+
            }

            fn set_state_unchecked(&mut self, numbers: &[u128]) {
                $(self.$index.set_state_unchecked(&numbers[$index..]);)+
            }
        }

        impl<State: Copy + Default, $($part),+> Jump for ($($part,)+)
        where
            $($part: LcgEngine<State = State, Strided: LcgEngine>),+
        {
            type Strided = ($($part::Strided,)+);

            super::jump_items!();

            fn advance(&mut self, steps: u128) {
                $(self.$index.advance(steps);)+
            }

            fn rewind(&mut self, steps: u128) {
                $(self.$index.rewind(steps);)+
            }

            fn strided(&self, stride: u128) -> Self::Strided {
                ($(self.$index.strided(stride),)+)
            }

            fn primes(&self) -> impl Iterator<Item = u128> {
                core::iter::empty()$(.chain(self.$index.primes()))+
            }
        }

        impl<State: Copy + Default, $($part),+> LcgEngine for ($($part,)+)
        where
            $($part: LcgEngine<State = State, Strided: LcgEngine>),+
        {
            type Table = ($($part::Table,)+);
            type BlockStart = [[State; LANES]; $count];

            #[inline(always)]
            fn set_state(&mut self, state: Self::State) {
                $(self.$index.set_state(state[$index]);)+
            }

            #[inline(always)]
            fn table(&self, length: usize) -> Self::Table {
                ($(self.$index.table(length),)+)
            }

            /// Works out each part's states in a loop of its own. One loop for all of them and the
            /// output would run out of registers, and wait on its own long chain.
            #[inline(always)]
            fn block_start(&self, table: &Self::Table, lanes: usize, set: InstructionSet) -> Self::BlockStart {
                let mut states = [[State::default(); LANES]; $count];
                $(
                    let block_start = self.$index.block_start(&table.$index, lanes, set);
                    for lane in 0..lanes.min(LANES) {
                        states[$index][lane] = self.$index.ahead(&table.$index, &block_start, lane, set);
                    }
                )+
                states
            }

            #[inline(always)]
            fn ahead(&self, _: &Self::Table, states: &Self::BlockStart, lane: usize, _: InstructionSet) -> Self::State {
                [$(states[$index][lane]),+]
            }

            fn orbits(&self) -> impl AsRef<[Orbit<'_>]> {
                [$(self.$index.orbits().as_ref()[0]),+]
            }
        }

        super::declared!($($part),+ => ($(Lcg<Constants<$part>>,)+));

        impl<State: Copy + Default, $($part),+> DeclaredLcg for ($($part,)+)
        where
            $($part: DeclaredLcg<State = State, Strided: LcgEngine>),+
        {
            const PARTS: &'static [&'static Parameters] = &[$($part::PARTS[0]),+];

            fn assemble(part: impl Fn(usize) -> (u128, u128)) -> Self {
                ($($part::assemble(|_| part($index)),)+)
            }
        }
    };
}

crate::families::for_each_tuple!(combined);
