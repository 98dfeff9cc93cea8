//! The two traits through which the library drives a generator's state: [`Engine`] steps, and [`Jump`]
//! moves far. Neither knows of output functions, or of the user's struct.

mod blocks;
mod family;

pub use blocks::{BlockReader, FillMode, LANES, fill_by_steps, unaligned_prefix};
pub use family::{Family, RecoveryModel};

use crate::arithmetic::InstructionSet;
use crate::cycle::{DistanceError, Period};

/// A generator's state and its invertible state transition, which need not be linear.
pub trait Engine: Clone + Send + Sync {
    /// What an output function reads. It need not be all of the state.
    type State: Copy;

    /// Which kind of generator this is.
    const FAMILY: Family;
    /// The length below which a loop of single calls is quicker than a fill: forward, and backward.
    const SHORTEST_FILL: [usize; 2];
    /// Whether [`fill`](Self::fill) can run backward. If not, a caller jumps back and fills forward.
    const FILLS_BACKWARD: bool;

    /// The present state, for an output function.
    fn state(&self) -> Self::State;
    /// Takes one step.
    fn forward(&mut self);
    /// Undoes one step.
    fn backward(&mut self);

    /// The widest instruction set from which [`fill`](Self::fill) gains.
    #[inline(always)]
    fn best_set(&self) -> InstructionSet {
        InstructionSet::Avx512
    }

    /// Takes a step for each item, and stores what `reader` makes of the state reached. A backward fill
    /// undoes that, and stores the same items.
    fn fill<R: BlockReader<Self>>(&mut self, buffer: &mut [R::Item], mode: FillMode, reader: R);

    /// How the outputs expose one part of the state. Past the last part it is opaque.
    fn recovery_model(&self, _part: usize) -> RecoveryModel {
        RecoveryModel::Opaque
    }

    /// Sets the state from the numbers that the [`recovery_model`](Self::recovery_model) describes.
    fn set_state_unchecked(&mut self, _numbers: &[u128]) {}
}

/// Jump-ahead in both directions, and what builds on it: strided streams, periods and distances.
pub trait Jump: Engine {
    /// The engine that visits every n-th state of this one.
    type Strided: Jump<State = Self::State, Strided = Self::Strided>;

    /// How many steps take as long as a jump.
    const JUMP_COST: usize;
    /// The most steps that a jump can take, if it takes them one by one. A longer one panics.
    const LONGEST_JUMP: Option<u128> = None;

    /// Jumps forward.
    fn advance(&mut self, steps: u128);
    /// Jumps backward.
    fn rewind(&mut self, steps: u128);
    /// An engine at this state, each of whose steps is `stride` of these.
    fn strided(&self, stride: u128) -> Self::Strided;
    /// Goes to the state that `strided` has reached.
    fn move_to(&mut self, strided: &Self::Strided);

    /// The length of this state's cycle.
    fn period(&self) -> Period;
    /// Primes among which are all that divide a known period.
    fn primes(&self) -> impl Iterator<Item = u128>;
    /// The fewest steps forward to `other`. A search goes no further than `reach`, nor than its own bound.
    fn distance_to(&self, other: &Self, reach: u64) -> Result<u128, DistanceError>;
}

/// An engine whose parameters are constants, so that a seed is all that it takes to build one.
pub trait Declared: Jump {
    /// A state on a longest cycle.
    fn from_seed(seed: &[u8]) -> Self;
}

/// Runs `work` in a function of its own. A small engine is copied, so that the caller can keep it in registers.
#[inline(always)]
pub fn outlined<E: Engine, T>(
    engine: &mut E,
    buffer: &mut [T],
    work: impl FnOnce(&mut E, &mut [T]),
) {
    #[inline(never)]
    fn call<E, T>(engine: &mut E, buffer: &mut [T], work: impl FnOnce(&mut E, &mut [T])) {
        work(engine, buffer);
    }
    if const { size_of::<E>() > 256 || core::mem::needs_drop::<E>() } {
        return call(engine, buffer, work);
    }
    let mut copy = engine.clone();
    call(&mut copy, buffer, work);
    *engine = copy;
}
