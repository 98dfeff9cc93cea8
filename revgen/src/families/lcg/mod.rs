//! Linear congruential generators. A step is an affine map, x → a·x + c (mod m), and a jump, a SIMD lane
//! and an interleaved stream are its powers. Words with carry are one map on a larger modulus.

mod bits;
#[cfg(feature = "recover")]
mod codec;
mod combined;
mod definition;
mod distance;
mod engine;
mod fill;
mod jump_table;
mod lane_table;
mod orbit;
mod parameters;
mod pipeline;
pub mod seed;
mod strided;

pub use bits::Bits;
#[cfg(feature = "recover")]
pub use codec::LcgState;
pub use definition::{Constants, Definition, LcgDeclaration};
pub use engine::Lcg;
pub use orbit::Orbit;
pub use parameters::Parameters;
#[cfg(feature = "runtime")]
pub use {
    jump_table::JumpTable,
    lane_table::{BlockStart, LaneFormula, LaneTable},
    strided::Strided,
};

use crate::arithmetic::InstructionSet;
use crate::cycle::StateError;
use crate::engine::{BlockReader, Jump};

/// The most maps that step together in one generator. The macro refuses more.
pub const MAX_PARTS: usize = 8;

/// One affine map and its state, or several that step together.
pub trait LcgEngine: Jump {
    /// The map's first powers, in the form that [`ahead`](Self::ahead) needs.
    type Table;
    /// What [`ahead`](Self::ahead) needs of the present state.
    type BlockStart;

    /// Whether its products are too wide for vectors of 128 bits to gain on.
    const PREFERS_SCALARS: bool = false;

    fn set_state(&mut self, state: Self::State);
    /// Keeps the compiler from moving the state into a vector.
    #[inline(always)]
    fn keep_scalar(&mut self) {}
    /// Fills `buffer` by the [`pipeline`], if that suits this engine, and says whether it did.
    #[inline(always)]
    fn fills_in_pipeline<R: BlockReader<Self>>(&mut self, _: &mut [R::Item], _: &R) -> bool {
        false
    }
    /// A table that reaches `length` steps ahead, or `LANES` if that is fewer.
    fn table(&self, length: usize) -> Self::Table;
    /// An anchor for the first `lanes` lanes.
    fn block_start(
        &self,
        table: &Self::Table,
        lanes: usize,
        set: InstructionSet,
    ) -> Self::BlockStart;
    /// The state `lane` + 1 steps after the anchor. No lane waits for another.
    fn ahead(
        &self,
        table: &Self::Table,
        block_start: &Self::BlockStart,
        lane: usize,
        set: InstructionSet,
    ) -> Self::State;

    /// One for each map.
    fn orbits(&self) -> impl AsRef<[Orbit<'_>]>;
}

/// LCGs that declarations fix.
pub trait DeclaredLcg: LcgEngine {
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

/// The items of [`Engine`](crate::engine::Engine) that follow from [`LcgEngine`].
macro_rules! engine_items {
    () => {
        const FAMILY: crate::engine::Family = crate::engine::Family::Lcg;
        // Vectors gain least on the widest states, and going back costs a jump.
        const SHORTEST_FILL: [usize; 2] =
            if size_of::<Self::State>() >= 16 { [96, 96] } else { [24, 40] };
        const FILLS_BACKWARD: bool = false;

        #[inline(always)]
        fn best_set(&self) -> InstructionSet {
            match self.orbits().as_ref()[0].modulus().best_set() {
                _ if <Self as super::LcgEngine>::PREFERS_SCALARS
                    && crate::arithmetic::limit_for_wide_products() == InstructionSet::Portable =>
                {
                    InstructionSet::Portable
                }
                set => set,
            }
        }

        #[inline(always)]
        fn fill<R: crate::engine::BlockReader<Self>>(
            &mut self,
            buffer: &mut [R::Item],
            mode: crate::engine::FillMode,
            reader: R,
        ) {
            super::fill::fill(self, buffer, mode.set, reader);
        }

        fn recovery_model(&self, part: usize) -> crate::engine::RecoveryModel {
            super::orbit::recovery_model(self.orbits().as_ref().get(part))
        }
    };
}

/// The items of [`Jump`] that follow from [`LcgEngine`].
macro_rules! jump_items {
    () => {
        const JUMP_COST: usize = 64;

        fn move_to(&mut self, strided: &Self::Strided) {
            self.set_state(strided.state());
        }

        fn period(&self) -> crate::cycle::Period {
            super::orbit::period_of(self.orbits().as_ref())
        }

        fn distance_to(&self, other: &Self, _: u64) -> Result<u128, crate::cycle::DistanceError> {
            super::distance::between(self.orbits().as_ref(), other.orbits().as_ref())
        }
    };
}

/// Implements the traits that follow from [`DeclaredLcg`].
macro_rules! declared {
    ($($part:ident),+ => $engine:ty) => {
        impl<$($part: super::LcgDeclaration),+> crate::engine::Declared for $engine
        where
            Self: DeclaredLcg,
        {
            fn from_seed(seed: &[u8]) -> Self {
                super::seed::from_seed(seed)
            }
        }

        impl<$($part: super::LcgDeclaration),+> crate::families::Described for $engine
        where
            Self: DeclaredLcg,
        {
            const LCGS: &'static [&'static Parameters] = Self::PARTS;
        }
    };
}

use {declared, engine_items, jump_items};
