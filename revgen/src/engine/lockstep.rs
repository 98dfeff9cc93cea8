//! Tuples of engines that step together: the engines of combined generators.

use super::{Declared, Engine, LANES};
use crate::arithmetic::InstructionSet;
use crate::cycle::{Orbit, Parameters};

macro_rules! lockstep {
    ($count:literal: $($part:ident $index:tt),+) => {
        impl<State: Copy + Default, $($part),+> Engine for ($($part,)+)
        where
            $($part: Engine<State = State>),+
        {
            type State = [State; $count];
            type Leaping = ($($part::Leaping,)+);
            type Table = ($($part::Table,)+);
            type Anchor = [[State; LANES]; $count];

            #[inline(always)]
            fn state(&self) -> Self::State {
                [$(self.$index.state()),+]
            }

            #[inline(always)]
            fn set_state(&mut self, state: Self::State) {
                $(self.$index.set_state(state[$index]);)+
            }

            fn set_first_state(&mut self, state: u128) {
                self.0.set_first_state(state);
            }

            #[inline(always)]
            fn forward(&mut self) {
                $(self.$index.forward();)+
            }

            #[inline(always)]
            fn backward(&mut self) {
                $(self.$index.backward();)+
            }

            fn advance(&mut self, steps: u128) {
                $(self.$index.advance(steps);)+
            }

            fn rewind(&mut self, steps: u128) {
                $(self.$index.rewind(steps);)+
            }

            fn leaping(&self, stride: u128) -> Self::Leaping {
                ($(self.$index.leaping(stride),)+)
            }

            #[inline(always)]
            fn table(&self, length: usize) -> Self::Table {
                ($(self.$index.table(length),)+)
            }

            /// Works out each part's states in a loop of its own. One loop for all of them and the
            /// output would run out of registers, and wait on its own long chain.
            #[inline(always)]
            fn anchor(&self, table: &Self::Table, lanes: usize, set: InstructionSet) -> Self::Anchor {
                let mut states = [[State::default(); LANES]; $count];
                $(
                    let anchor = self.$index.anchor(&table.$index, lanes, set);
                    for lane in 0..lanes.min(LANES) {
                        states[$index][lane] = self.$index.ahead(&table.$index, &anchor, lane, set);
                    }
                )+
                states
            }

            #[inline(always)]
            fn ahead(&self, _: &Self::Table, states: &Self::Anchor, lane: usize, _: InstructionSet) -> Self::State {
                [$(states[$index][lane]),+]
            }

            fn orbits(&self) -> impl AsRef<[Orbit<'_>]> {
                [$(self.$index.orbits().as_ref()[0]),+]
            }
        }

        impl<State: Copy + Default, $($part),+> Declared for ($($part,)+)
        where
            $($part: Declared<State = State>),+
        {
            const PARTS: &'static [&'static Parameters] = &[$($part::PARTS[0]),+];

            fn assemble(part: impl Fn(usize) -> (u128, u128)) -> Self {
                ($($part::assemble(|_| part($index)),)+)
            }
        }
    };
}

lockstep!(2: A 0, B 1);
lockstep!(3: A 0, B 1, C 2);
lockstep!(4: A 0, B 1, C 2, D 3);
lockstep!(5: A 0, B 1, C 2, D 3, E 4);
lockstep!(6: A 0, B 1, C 2, D 3, E 4, F 5);
lockstep!(7: A 0, B 1, C 2, D 3, E 4, F 5, G 6);
lockstep!(8: A 0, B 1, C 2, D 3, E 4, F 5, G 6, H 7);
