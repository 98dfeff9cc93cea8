//! How states move. An engine knows nothing of outputs, or of the user's struct.

mod definition;
mod jump_table;
mod lane_table;
mod lcg;
mod leaping;
mod lockstep;

pub use definition::{Declaration, Definition, Fixed};
pub use lane_table::LANES;
pub use lcg::Lcg;
#[cfg(feature = "runtime")]
pub use {
    jump_table::JumpTable,
    lane_table::{Anchor, LaneTable, Shape},
    leaping::Leaping,
};

use crate::arithmetic::InstructionSet;
use crate::cycle::{Orbit, Parameters, StateError};

/// One affine map and its state, or several that step together.
#[expect(missing_docs, reason = "it is hidden")]
pub trait Engine: Clone + Send + Sync {
    /// What an output reads.
    type State: Copy;
    /// The same states, several steps at a time.
    type Leaping: Engine<State = Self::State, Leaping = Self::Leaping>;
    /// The map's first powers, in the form that [`ahead`](Self::ahead) needs.
    type Table;
    /// What [`ahead`](Self::ahead) needs of the present state.
    type Anchor;

    fn state(&self) -> Self::State;
    fn set_state(&mut self, state: Self::State);
    /// Sets the first map's state from a plain number below its modulus.
    fn set_first_state(&mut self, state: u128);
    fn forward(&mut self);
    fn backward(&mut self);
    fn advance(&mut self, steps: u128);
    fn rewind(&mut self, steps: u128);
    fn leaping(&self, stride: u128) -> Self::Leaping;

    /// A table that reaches `length` steps ahead, or `LANES` if that is fewer.
    fn table(&self, length: usize) -> Self::Table;
    /// An anchor for the first `lanes` lanes.
    fn anchor(&self, table: &Self::Table, lanes: usize, set: InstructionSet) -> Self::Anchor;
    /// The state `lane` + 1 steps after the anchor. No lane waits for another.
    fn ahead(
        &self,
        table: &Self::Table,
        anchor: &Self::Anchor,
        lane: usize,
        set: InstructionSet,
    ) -> Self::State;

    /// One for each map.
    fn orbits(&self) -> impl AsRef<[Orbit<'_>]>;
}

/// An engine whose maps are fixed by declarations, so that it can be built from nothing.
pub trait Declared: Engine {
    /// One for each map.
    const PARTS: &'static [&'static Parameters];

    /// From each map's `(state, increment)`, which `part` is asked for by index.
    fn assemble(part: impl Fn(usize) -> (u128, u128)) -> Self;

    /// As [`assemble`](Self::assemble), for numbers that nobody has checked.
    fn try_assemble(part: impl Fn(usize) -> (u128, u128)) -> Result<Self, StateError> {
        for (index, parameters) in Self::PARTS.iter().enumerate() {
            let (state, increment) = part(index);
            parameters.check(state, increment)?;
        }
        Ok(Self::assemble(part))
    }
}
