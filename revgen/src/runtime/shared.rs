//! The parameters and tables of a run-time LCG, which a declared one has as constants.

use core::ops::Deref;
use std::sync::Arc;
use std::vec::Vec;

use revgen_theory::lcg::{Declaration, Numbers};

use crate::cycle::period_above;
use crate::families::lcg::{Definition, JumpTable, LaneFormula, LaneTable, Parameters};
use crate::output::{Scale, Window};

/// A run-time LCG's parameters and tables, which its clones share.
#[derive(Clone)]
pub struct Shared(Arc<Tables>);

/// All that a run-time LCG computes once, when it is parsed.
pub struct Tables {
    pub numbers: Numbers,
    pub parameters: Parameters,
    pub window: Window,
    pub scale: Scale,
    primes: Vec<u128>,
    lanes: LaneTable,
    jumps: [JumpTable; 2],
}

impl Shared {
    pub fn new(Declaration { numbers, runtime_add, bits, period, .. }: Declaration) -> Self {
        let parameters = Parameters::new(
            [numbers.ring.max, numbers.base.max],
            [numbers.map.mul, numbers.map.add, numbers.inverse.mul],
            runtime_add,
            period_above(period.as_ref().map(|length| length.max())),
        );
        let bits = bits.unwrap_or(0..numbers.ring.bits());
        let window = Window { low: bits.start, high: bits.end };
        Self(Arc::new(Tables {
            scale: Scale::new(window.max(numbers.ring.max)),
            primes: period.into_iter().flat_map(|length| length.0.into_keys()).collect(),
            lanes: LaneTable::declared(&parameters),
            jumps: [numbers.map.mul, numbers.inverse.mul]
                .map(|mul| JumpTable::new(mul, &parameters)),
            numbers,
            parameters,
            window,
        }))
    }
}

impl Deref for Shared {
    type Target = Tables;

    #[inline(always)]
    fn deref(&self) -> &Tables {
        &self.0
    }
}

impl Definition for Shared {
    type Packed = u128;

    #[inline(always)]
    fn parameters(&self) -> &Parameters {
        &self.parameters
    }

    fn primes(&self) -> &[u128] {
        &self.primes
    }

    #[inline]
    fn lanes(&self) -> (&LaneTable, LaneFormula) {
        (&self.lanes, LaneFormula::of(&self.parameters))
    }

    fn forward_jumps(&self) -> &JumpTable {
        &self.jumps[0]
    }

    fn backward_jumps(&self) -> &JumpTable {
        &self.jumps[1]
    }
}
