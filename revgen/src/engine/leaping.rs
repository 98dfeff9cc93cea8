//! The engine of a power of a declared map, where the power is known only at run time.

use super::lane_table::{Anchor, LaneTable, Shape};
use super::{Declaration, Engine, Lcg};
use crate::InstructionSet;
use crate::Unsigned;
use crate::arithmetic::{Affine, Modulus};
use crate::orbit::Orbit;

pub struct Leaping<D> {
    position: Lcg<D>,
    forward: Affine,
    backward: Affine,
}

impl<D> Clone for Leaping<D> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<D> Copy for Leaping<D> {}

impl<D: Declaration> Leaping<D> {
    const MODULUS: &'static Modulus = &D::PARAMETERS.modulus;

    pub fn new(state: u128, step: Affine, stride: u128) -> Self {
        let forward = step.power(stride, Self::MODULUS);
        Self { position: Lcg::new(state, 0), forward, backward: forward.inverse(Self::MODULUS) }
    }

    #[inline]
    fn apply(&mut self, map: Affine) {
        self.position.state = map.apply(self.position.state, Self::MODULUS);
    }
}

impl<D: Declaration> Engine for Leaping<D> {
    type State = D::Packed;
    type Leaping = Self;
    type Table = LaneTable;
    type Anchor = Anchor;
    type Orbits = [Orbit; 1];

    #[inline(always)]
    fn state(&self) -> D::Packed {
        self.position.state()
    }

    #[inline(always)]
    fn set_state(&mut self, state: D::Packed) {
        self.position.set_state(state);
    }

    #[inline]
    fn forward(&mut self) {
        self.apply(self.forward);
    }

    #[inline]
    fn backward(&mut self) {
        self.apply(self.backward);
    }

    fn advance(&mut self, steps: u128) {
        self.apply(self.forward.power(steps, Self::MODULUS));
    }

    fn rewind(&mut self, steps: u128) {
        self.apply(self.backward.power(steps, Self::MODULUS));
    }

    fn leaping(&self, stride: u128) -> Self {
        Self::new(self.position.state, self.forward, stride)
    }

    fn table(&self, length: usize) -> LaneTable {
        LaneTable::general(self.forward.mul, length, Self::MODULUS)
    }

    #[inline(always)]
    fn anchor(&self, _: &LaneTable, _: usize, _: InstructionSet) -> Anchor {
        let mut next = *self;
        next.forward();
        Anchor::new(self.position.state, next.position.state, Shape::General, Self::MODULUS)
    }

    #[inline(always)]
    fn ahead(table: &LaneTable, anchor: &Anchor, lane: usize, set: InstructionSet) -> D::Packed {
        D::Packed::truncate(table.ahead(anchor, lane, set, Shape::General, Self::MODULUS))
    }

    fn orbits(&self) -> [Orbit; 1] {
        [Orbit { parameters: D::PARAMETERS, map: self.forward, state: self.position.state }]
    }
}
