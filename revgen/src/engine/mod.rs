//! How states move. An engine knows nothing of outputs, or of the user's struct.

mod jump_table;
mod lane_table;
mod lcg;
mod leaping;
mod lockstep;
mod parameters;

pub use lane_table::LANES;
pub use lcg::{Declaration, Lcg};
pub use lockstep::MAX_PARTS;
pub use parameters::Parameters;

use crate::InstructionSet;
use crate::StateError;
use crate::orbit::Orbit;

/// One affine map and its state, or several that step together.
pub trait Engine: Copy + Send + Sync {
    /// What an [`Output`](crate::Output) reads.
    type State: Copy;
    /// The same states, several steps at a time.
    type Leaping: Engine<State = Self::State>;
    /// The map's first powers, in the form that [`ahead`](Self::ahead) needs.
    type Table;
    /// What [`ahead`](Self::ahead) needs of the present state.
    type Anchor;
    /// One for each map.
    type Orbits: AsRef<[Orbit]>;

    fn state(&self) -> Self::State;
    fn set_state(&mut self, state: Self::State);
    fn forward(&mut self);
    fn backward(&mut self);
    fn advance(&mut self, steps: u128);
    fn rewind(&mut self, steps: u128);
    fn leaping(&self, stride: u128) -> Self::Leaping;

    /// A table that reaches `length` steps ahead, or [`LANES`] if that is fewer.
    fn table(&self, length: usize) -> Self::Table;
    /// An anchor for the first `lanes` lanes.
    fn anchor(&self, table: &Self::Table, lanes: usize, set: InstructionSet) -> Self::Anchor;
    /// The state `lane` + 1 steps after the anchor. No lane waits for another.
    fn ahead(
        table: &Self::Table,
        anchor: &Self::Anchor,
        lane: usize,
        set: InstructionSet,
    ) -> Self::State;

    fn orbits(&self) -> Self::Orbits;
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
