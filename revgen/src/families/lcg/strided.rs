//! The engine of a power of a generator's map, where the power is known only at run time.

use super::lane_table::{BlockStart, LaneFormula, LaneTable};
use super::{Definition, Lcg, LcgEngine, Orbit};
use crate::arithmetic::{Affine, InstructionSet, Modulus, Unsigned};
use crate::engine::{Engine, Jump};

/// An LCG that takes a fixed number of another's steps at once, as in a leapfrog stream.
#[derive(Clone)]
pub struct Strided<N> {
    pub(crate) position: Lcg<N>,
    forward: Affine,
    backward: Affine,
}

impl<N: Definition> Strided<N> {
    pub fn new(position: Lcg<N>, step: Affine, stride: u128) -> Self {
        let modulus = &position.parameters().modulus;
        let forward = step.power(stride, modulus);
        Self { backward: forward.inverse(modulus), forward, position }
    }

    #[inline(always)]
    fn modulus(&self) -> &Modulus {
        &self.position.parameters().modulus
    }

    #[inline]
    fn after(&self, map: Affine) -> u128 {
        map.apply(self.position.state, self.modulus())
    }
}

impl<N: Definition> Engine for Strided<N> {
    type State = N::Packed;

    super::engine_items!();

    #[inline(always)]
    fn state(&self) -> N::Packed {
        self.position.state()
    }

    #[inline]
    fn forward(&mut self) {
        self.position.state = self.after(self.forward);
    }

    #[inline]
    fn backward(&mut self) {
        self.position.state = self.after(self.backward);
    }

    fn set_state_unchecked(&mut self, numbers: &[u128]) {
        self.position.set_state_unchecked(numbers);
    }
}

impl<N: Definition> Jump for Strided<N> {
    type Strided = Self;

    super::jump_items!();

    fn advance(&mut self, steps: u128) {
        self.position.state = self.after(self.forward.power(steps, self.modulus()));
    }

    fn rewind(&mut self, steps: u128) {
        self.position.state = self.after(self.backward.power(steps, self.modulus()));
    }

    fn strided(&self, stride: u128) -> Self {
        Self::new(self.position.clone(), self.forward, stride)
    }

    fn primes(&self) -> impl Iterator<Item = u128> {
        self.position.primes()
    }
}

impl<N: Definition> LcgEngine for Strided<N> {
    type Table = LaneTable;
    type BlockStart = BlockStart;

    #[inline(always)]
    fn set_state(&mut self, state: N::Packed) {
        self.position.set_state(state);
    }

    fn table(&self, length: usize) -> LaneTable {
        LaneTable::general(self.forward.mul, length, self.modulus())
    }

    #[inline(always)]
    fn block_start(&self, _: &LaneTable, _: usize, _: InstructionSet) -> BlockStart {
        BlockStart::new(
            self.position.state,
            self.after(self.forward),
            LaneFormula::General,
            self.modulus(),
        )
    }

    #[inline(always)]
    fn ahead(
        &self,
        table: &LaneTable,
        block_start: &BlockStart,
        lane: usize,
        set: InstructionSet,
    ) -> N::Packed {
        N::Packed::truncate(table.ahead(
            block_start,
            lane,
            set,
            LaneFormula::General,
            self.modulus(),
        ))
    }

    fn orbits(&self) -> impl AsRef<[Orbit<'_>]> {
        [Orbit { map: self.forward, ..self.position.orbit() }]
    }
}
