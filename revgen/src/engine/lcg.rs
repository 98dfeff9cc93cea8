//! The engine of one declared generator.

use core::marker::PhantomData;

use super::jump_table::JumpTable;
use super::lane_table::{Anchor, LaneTable, Shape};
use super::leaping::Leaping;
use super::{Declared, Engine, Parameters};
use crate::InstructionSet;
use crate::Unsigned;
use crate::orbit::Orbit;

/// Ties a user's struct to its numbers.
pub trait Declaration: 'static {
    /// The state as one integer.
    type Packed: Unsigned;
    /// A constant, so that the compiler folds the choice of arithmetic away.
    const PARAMETERS: &'static Parameters;
}

/// A generator's fields, widened. It lives only for the length of a call.
pub struct Lcg<D> {
    /// All words as one integer.
    pub state: u128,
    increment: u128,
    declaration: PhantomData<fn() -> D>,
}

impl<D> Clone for Lcg<D> {
    #[inline(always)]
    fn clone(&self) -> Self {
        *self
    }
}

impl<D> Copy for Lcg<D> {}

impl<D: Declaration> Lcg<D> {
    // Constants of a generic type are worked out only for programs that use them.
    const SHAPE: Shape = Shape::of(D::PARAMETERS);
    const LANE_TABLE: &'static LaneTable = &LaneTable::declared(D::PARAMETERS);
    const FORWARD_JUMPS: &'static JumpTable =
        &JumpTable::new(D::PARAMETERS.mul.value, D::PARAMETERS);
    const BACKWARD_JUMPS: &'static JumpTable =
        &JumpTable::new(D::PARAMETERS.inv_mul.value, D::PARAMETERS);

    /// From numbers below the modulus. `increment` counts only with `runtime_add`.
    #[inline(always)]
    pub fn new(state: u128, increment: u128) -> Self {
        Self { state, increment, declaration: PhantomData }
    }

    /// The same engine, under another name for the same declaration.
    #[inline(always)]
    pub fn relabel<Other: Declaration>(self) -> Lcg<Other> {
        Lcg::new(self.state, self.increment)
    }

    /// The instance's increment, or else the declared one as a constant.
    #[inline(always)]
    pub fn increment(&self) -> u128 {
        if D::PARAMETERS.runtime_add { self.increment } else { D::PARAMETERS.add }
    }
}

impl<D: Declaration> Engine for Lcg<D> {
    type State = D::Packed;
    type Leaping = Leaping<D>;
    type Table = ();
    type Anchor = Anchor;
    type Orbits = [Orbit; 1];

    #[inline(always)]
    fn state(&self) -> D::Packed {
        D::Packed::truncate(self.state)
    }

    #[inline(always)]
    fn set_state(&mut self, state: D::Packed) {
        self.state = state.into();
    }

    #[inline]
    fn forward(&mut self) {
        self.state = D::PARAMETERS.forward(self.state, self.increment());
    }

    #[inline]
    fn backward(&mut self) {
        self.state = D::PARAMETERS.backward(self.state, self.increment());
    }

    #[inline]
    fn advance(&mut self, steps: u128) {
        let mut next = *self;
        next.forward();
        self.state = Self::FORWARD_JUMPS.jump(self.state, next.state, steps, D::PARAMETERS);
    }

    #[inline]
    fn rewind(&mut self, steps: u128) {
        let mut next = *self;
        next.backward();
        self.state = Self::BACKWARD_JUMPS.jump(self.state, next.state, steps, D::PARAMETERS);
    }

    fn leaping(&self, stride: u128) -> Leaping<D> {
        Leaping::new(self.state, D::PARAMETERS.map(self.increment()), stride)
    }

    #[inline(always)]
    fn table(&self, _length: usize) {}

    #[inline(always)]
    fn anchor(&self, _: &(), _: usize, _: InstructionSet) -> Anchor {
        let mut next = *self;
        next.forward();
        Anchor::new(self.state, next.state, Self::SHAPE, &D::PARAMETERS.modulus)
    }

    #[inline(always)]
    fn ahead((): &(), anchor: &Anchor, lane: usize, set: InstructionSet) -> D::Packed {
        D::Packed::truncate(Self::LANE_TABLE.ahead(
            anchor,
            lane,
            set,
            Self::SHAPE,
            &D::PARAMETERS.modulus,
        ))
    }

    fn orbits(&self) -> [Orbit; 1] {
        let map = D::PARAMETERS.map(self.increment());
        [Orbit { parameters: D::PARAMETERS, map, state: self.state }]
    }
}

impl<D: Declaration> Declared for Lcg<D> {
    const PARTS: &'static [&'static Parameters] = &[D::PARAMETERS];

    fn assemble(part: impl Fn(usize) -> (u128, u128)) -> Self {
        let (state, increment) = part(0);
        Self::new(state, increment)
    }
}
