//! An LCG's parameters and tables, which are constants or else come at run time.

use core::marker::PhantomData;

use super::Parameters;
use super::jump_table::JumpTable;
use super::lane_table::{LaneFormula, LaneTable};
use crate::arithmetic::Unsigned;

/// Constants for a declared generator, or shared data for one whose numbers come at run time.
pub trait Definition: Clone + Send + Sync {
    /// The state as one integer.
    type Packed: Unsigned;
    /// Whether the modulus is known to be a power of two above 2^64, and the multiplier to be below that.
    const HAS_NARROW_MULTIPLIER: bool = false;

    fn parameters(&self) -> &Parameters;
    /// The primes that divide a known period, smallest first.
    fn primes(&self) -> &[u128];
    fn lanes(&self) -> (&LaneTable, LaneFormula);
    fn forward_jumps(&self) -> &JumpTable;
    fn backward_jumps(&self) -> &JumpTable;
}

/// Ties a user's struct to its numbers.
pub trait LcgDeclaration: 'static {
    /// The state as one integer.
    type Packed: Unsigned;
    /// A constant, so that the compiler folds the choice of arithmetic away.
    const PARAMETERS: &'static Parameters;
    /// The primes that divide a known period, smallest first.
    const PRIMES: &'static [u128];
}

/// The definition of a declared generator. Its tables are worked out only for programs that use them.
pub struct Constants<D>(pub(super) PhantomData<fn() -> D>);

impl<D> Clone for Constants<D> {
    #[inline(always)]
    fn clone(&self) -> Self {
        Self(PhantomData)
    }
}

impl<D: LcgDeclaration> Definition for Constants<D> {
    type Packed = D::Packed;
    const HAS_NARROW_MULTIPLIER: bool = {
        let Parameters { modulus, mul, .. } = D::PARAMETERS;
        modulus.word_bits() == 128
            && modulus.is_power_of_two()
            && mul.value > 1
            && mul.value >> 64 == 0
    };

    #[inline(always)]
    fn parameters(&self) -> &Parameters {
        D::PARAMETERS
    }

    fn primes(&self) -> &[u128] {
        D::PRIMES
    }

    #[inline(always)]
    fn lanes(&self) -> (&LaneTable, LaneFormula) {
        (const { &LaneTable::declared(D::PARAMETERS) }, const { LaneFormula::of(D::PARAMETERS) })
    }

    #[inline(always)]
    fn forward_jumps(&self) -> &JumpTable {
        const { &JumpTable::new(D::PARAMETERS.mul.value, D::PARAMETERS) }
    }

    #[inline(always)]
    fn backward_jumps(&self) -> &JumpTable {
        const { &JumpTable::new(D::PARAMETERS.inv_mul.value, D::PARAMETERS) }
    }
}
