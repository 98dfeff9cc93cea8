//! The engine of a power of a generator's map, where the power is known only at run time.

use super::lane_table::{Anchor, LaneTable, Shape};
use super::{Congruences, Definition, Lcg, Orbit};
use crate::arithmetic::{Affine, InstructionSet, Modulus, Unsigned};
use crate::engine::Engine;

#[derive(Clone)]
pub struct Leaping<N> {
    pub(crate) position: Lcg<N>,
    forward: Affine,
    backward: Affine,
}

impl<N: Definition> Leaping<N> {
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

impl<N: Definition> Engine for Leaping<N> {
    type State = N::Packed;
    type Leaping = Self;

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

    fn advance(&mut self, steps: u128) {
        self.position.state = self.after(self.forward.power(steps, self.modulus()));
    }

    fn rewind(&mut self, steps: u128) {
        self.position.state = self.after(self.backward.power(steps, self.modulus()));
    }

    fn leaping(&self, stride: u128) -> Self {
        Self::new(self.position.clone(), self.forward, stride)
    }

    fn primes(&self) -> impl Iterator<Item = u128> {
        self.position.primes()
    }

    fn assume(&mut self, numbers: &[u128]) {
        self.position.assume(numbers);
    }
}

impl<N: Definition> Congruences for Leaping<N> {
    type Table = LaneTable;
    type Anchor = Anchor;

    #[inline(always)]
    fn set_state(&mut self, state: N::Packed) {
        self.position.set_state(state);
    }

    fn table(&self, length: usize) -> LaneTable {
        LaneTable::general(self.forward.mul, length, self.modulus())
    }

    #[inline(always)]
    fn anchor(&self, _: &LaneTable, _: usize, _: InstructionSet) -> Anchor {
        Anchor::new(self.position.state, self.after(self.forward), Shape::General, self.modulus())
    }

    #[inline(always)]
    fn ahead(
        &self,
        table: &LaneTable,
        anchor: &Anchor,
        lane: usize,
        set: InstructionSet,
    ) -> N::Packed {
        N::Packed::truncate(table.ahead(anchor, lane, set, Shape::General, self.modulus()))
    }

    fn orbits(&self) -> impl AsRef<[Orbit<'_>]> {
        [Orbit { map: self.forward, ..self.position.orbit() }]
    }
}
