//! The powers that let a fill work out a block of states independently of each other.
//!
//! With multiplier a, n steps from x lead to x + Gₙ·d, where d is the move that the first step makes
//! and Gₙ = 1 + a + … + aⁿ⁻¹. The increment is all in d, so one table serves every increment.

use super::Parameters;
use crate::arithmetic::{Affine, Factor, InstructionSet, Modulus, mul_add_in_pieces};
use crate::engine::LANES;

/// Which half of the general formula a map can do without.
#[derive(Clone, Copy)]
pub enum LaneFormula {
    /// x + Gₙ·d.
    General,
    /// With no increment: aⁿ·x.
    Multiplicative,
    /// With multiplier 1 and a fixed increment c: x + n·c.
    Additive,
}

impl LaneFormula {
    pub const fn of(parameters: &Parameters) -> Self {
        match (parameters.runtime_add, parameters.mul.value, parameters.add) {
            (false, _, 0) => Self::Multiplicative,
            (false, 1, _) => Self::Additive,
            _ => Self::General,
        }
    }
}

/// The state before a block, in the form from which each lane computes its own.
#[derive(Clone, Copy)]
pub struct BlockStart {
    state: u128,
    factor: Factor,
}

impl BlockStart {
    #[inline(always)]
    pub fn new(state: u128, next: u128, shape: LaneFormula, modulus: &Modulus) -> Self {
        let factor = match shape {
            LaneFormula::Multiplicative => state,
            LaneFormula::General | LaneFormula::Additive => modulus.sub(next, state),
        };
        Self { state, factor: modulus.factor(factor) }
    }
}

/// Gₙ, aⁿ or n·c, for n from 1, in columns that vector loads can read whole. A modulus reads only
/// the columns of its own width.
#[repr(C, align(64))]
pub struct LaneTable {
    narrow: [u32; LANES],
    low: [u64; LANES],
    high: [u64; LANES],
}

impl LaneTable {
    pub const fn declared(parameters: &Parameters) -> Self {
        let mul = parameters.mul.value;
        let modulus = &parameters.modulus;
        match LaneFormula::of(parameters) {
            LaneFormula::General => Self::general(mul, LANES, modulus),
            LaneFormula::Multiplicative => {
                Self::tabulate(Affine { mul, add: 0 }, 1, LANES, modulus)
            }
            LaneFormula::Additive => Self::counting(parameters.add, modulus),
        }
    }

    pub const fn counting(add: u128, modulus: &Modulus) -> Self {
        Self::tabulate(Affine { mul: 1, add }, 0, LANES, modulus)
    }

    #[inline(always)]
    pub const fn general(mul: u128, length: usize, modulus: &Modulus) -> Self {
        Self::tabulate(Affine { mul, add: 1 }, 0, length, modulus)
    }

    #[inline(always)]
    const fn tabulate(map: Affine, mut entry: u128, length: usize, modulus: &Modulus) -> Self {
        let mut table = Self { narrow: [0; LANES], low: [0; LANES], high: [0; LANES] };
        let mut lane = 0;
        while lane < length && lane < LANES {
            entry = map.apply(entry, modulus);
            table.narrow[lane] = entry as u32;
            table.low[lane] = entry as u64;
            table.high[lane] = (entry >> 64) as u64;
            lane += 1;
        }
        table
    }

    #[inline(always)]
    pub fn ahead(
        &self,
        block_start: &BlockStart,
        lane: usize,
        set: InstructionSet,
        shape: LaneFormula,
        modulus: &Modulus,
    ) -> u128 {
        let entry = match modulus.word_bits() {
            32 => self.narrow[lane] as u128,
            64 => self.low[lane] as u128,
            _ => (self.high[lane] as u128) << 64 | self.low[lane] as u128,
        };
        let in_pieces = modulus.word_bits() == 128
            && modulus.is_power_of_two()
            && set != InstructionSet::Portable;
        match shape {
            LaneFormula::General if in_pieces => modulus.reduce(mul_add_in_pieces(
                entry,
                block_start.factor.value,
                block_start.state,
            )),
            LaneFormula::Multiplicative if in_pieces => {
                modulus.reduce(mul_add_in_pieces(entry, block_start.factor.value, 0))
            }
            LaneFormula::General => {
                modulus.add(block_start.state, modulus.mul_by(block_start.factor, entry))
            }
            LaneFormula::Multiplicative => modulus.mul_by(block_start.factor, entry),
            LaneFormula::Additive => modulus.add(block_start.state, entry),
        }
    }
}
