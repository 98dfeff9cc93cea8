//! A range of bits, for outputs that are a slice of the state.

/// A range of the state's bits.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Window {
    pub low: u32,
    /// One past the highest.
    pub high: u32,
}

impl Window {
    #[inline(always)]
    pub const fn mask(self) -> u128 {
        u128::MAX >> (128 - (self.high - self.low))
    }

    /// The largest value, given the largest state.
    pub const fn max(self, state: u128) -> u128 {
        let top = state >> self.low;
        if top < self.mask() { top } else { self.mask() }
    }
}
