//! The engine of a single LCG.

use core::marker::PhantomData;

use super::lane_table::BlockStart;
use super::strided::Strided;
use super::{Constants, DeclaredLcg, Definition, LcgDeclaration, LcgEngine, Orbit, Parameters};
use crate::arithmetic::{InstructionSet, Unsigned, in_scalar_register};
use crate::engine::{BlockReader, Engine, Jump};
use crate::families::Part;

/// A generator's fields, widened. For a declared generator it lives only for the length of a call.
#[derive(Clone)]
pub struct Lcg<N> {
    /// All words as one integer.
    pub state: u128,
    pub(super) increment: u128,
    pub(crate) definition: N,
}

impl<D: LcgDeclaration> Lcg<Constants<D>> {
    /// As [`new`](Self::new).
    #[inline(always)]
    pub fn declared(state: u128, increment: u128) -> Self {
        Self::new(state, increment, Constants(PhantomData))
    }
}

impl<N: Definition> Lcg<N> {
    /// From numbers below the modulus. `increment` counts only with `runtime_add`.
    #[inline(always)]
    pub fn new(state: u128, increment: u128, definition: N) -> Self {
        Self { state, increment, definition }
    }

    /// The instance's increment, or else the declared one as a constant.
    #[inline(always)]
    pub fn increment(&self) -> u128 {
        if self.parameters().runtime_add { self.increment } else { self.parameters().add }
    }

    #[inline(always)]
    pub(crate) fn parameters(&self) -> &Parameters {
        self.definition.parameters()
    }

    #[inline]
    fn following(&self) -> u128 {
        self.parameters().forward(self.state, self.increment())
    }

    #[inline]
    fn preceding(&self) -> u128 {
        self.parameters().backward(self.state, self.increment())
    }

    pub(super) fn orbit(&self) -> Orbit<'_> {
        let parameters = self.parameters();
        let primes = self.definition.primes();
        Orbit { parameters, primes, map: parameters.map(self.increment()), state: self.state }
    }
}

impl<N: Definition> Engine for Lcg<N> {
    type State = N::Packed;

    super::engine_items!();

    #[inline(always)]
    fn state(&self) -> N::Packed {
        N::Packed::truncate(self.state)
    }

    #[inline(always)]
    fn forward(&mut self) {
        self.state = self.following();
    }

    #[inline(always)]
    fn backward(&mut self) {
        self.state = self.preceding();
    }

    fn set_state_unchecked(&mut self, numbers: &[u128]) {
        self.state = numbers[0];
    }
}

impl<N: Definition> Jump for Lcg<N> {
    type Strided = Strided<N>;

    super::jump_items!();

    #[inline]
    fn advance(&mut self, steps: u128) {
        let table = self.definition.forward_jumps();
        self.state = table.jump(self.state, self.following(), steps, self.parameters());
    }

    #[inline]
    fn rewind(&mut self, steps: u128) {
        let table = self.definition.backward_jumps();
        self.state = table.jump(self.state, self.preceding(), steps, self.parameters());
    }

    fn strided(&self, stride: u128) -> Strided<N> {
        Strided::new(self.clone(), self.parameters().map(self.increment()), stride)
    }

    fn primes(&self) -> impl Iterator<Item = u128> {
        self.definition.primes().iter().copied()
    }
}

impl<N: Definition> LcgEngine for Lcg<N> {
    type Table = ();
    type BlockStart = BlockStart;

    const PREFERS_SCALARS: bool = size_of::<N::Packed>() >= 8;

    #[inline(always)]
    fn set_state(&mut self, state: N::Packed) {
        self.state = state.into();
    }

    #[inline(always)]
    fn keep_scalar(&mut self) {
        self.state = self.state >> 64 << 64 | u128::from(in_scalar_register(self.state as u64));
    }

    #[inline(always)]
    fn fills_in_pipeline<R: BlockReader<Self>>(
        &mut self,
        buffer: &mut [R::Item],
        reader: &R,
    ) -> bool {
        if const { N::HAS_NARROW_MULTIPLIER } {
            super::pipeline::fill(self, buffer, reader);
        }
        N::HAS_NARROW_MULTIPLIER
    }

    #[inline(always)]
    fn table(&self, _length: usize) {}

    #[inline(always)]
    fn block_start(&self, _: &(), _: usize, _: InstructionSet) -> BlockStart {
        let shape = self.definition.lanes().1;
        BlockStart::new(self.state, self.following(), shape, &self.parameters().modulus)
    }

    #[inline(always)]
    fn ahead(
        &self,
        (): &(),
        block_start: &BlockStart,
        lane: usize,
        set: InstructionSet,
    ) -> N::Packed {
        let (table, shape) = self.definition.lanes();
        N::Packed::truncate(table.ahead(block_start, lane, set, shape, &self.parameters().modulus))
    }

    fn orbits(&self) -> impl AsRef<[Orbit<'_>]> {
        [self.orbit()]
    }
}

impl<D: LcgDeclaration> DeclaredLcg for Lcg<Constants<D>> {
    const PARTS: &'static [&'static Parameters] = &[D::PARAMETERS];

    fn assemble(part: impl Fn(usize) -> (u128, u128)) -> Self {
        let (state, increment) = part(0);
        Self::declared(state, increment)
    }
}

super::declared!(D => Lcg<Constants<D>>);

impl<D: LcgDeclaration> Part for Lcg<Constants<D>> {
    type Joined<Parts> = Parts;

    #[inline(always)]
    fn join<Parts>(parts: Parts) -> Parts {
        parts
    }

    #[inline(always)]
    fn split<Parts>(joined: Parts) -> Parts {
        joined
    }
}
