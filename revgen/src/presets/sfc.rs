//! Doty-Humphrey's small fast counting generator.

use crate::reversible_step;

/// SFC64, from PractRand, and NumPy's `SFC64`. It is sound and quick, but has no jump-ahead.
///
/// Its counter makes every cycle at least 2^64 long, and tells distances. A jump takes single steps, and at most
/// 2^32 of them, so for independent streams give each generator its own seed.
///
/// | Original | Here |
/// |---|---|
/// | PractRand's `sfc64`: `seed(s)`; `raw64()` | `seeded(s)`; `next` |
/// | NumPy 2.4: `SFC64(seed)`; `random_raw()`; `Generator`'s `random()` | [`seeded_as_numpy(seed)`](Self::seeded_as_numpy); `next`; `next_f64` |
/// | NumPy's `state["state"]["state"]` | `state`, `new` |
///
/// NumPy makes two 32-bit draws of one value, and `next_u32` does not.
#[reversible_step(step = {
    let output = a.wrapping_add(b).wrapping_add(counter);
    counter = counter.wrapping_add(1);
    a = b ^ (b >> 11);
    b = c.wrapping_add(c << 3);
    c = c.rotate_left(24).wrapping_add(output);
    output
})]
pub struct Sfc64 {
    a: u64,
    b: u64,
    c: u64,
    counter: u64,
}

impl Sfc64 {
    /// As PractRand's `seed`, which puts the seed in three words and drops 12 values.
    #[must_use]
    pub const fn seeded(seed: u64) -> Self {
        Self::from_numpy_words([seed; 3])
    }

    /// From the words of any `SeedSequence`.
    pub(crate) const fn from_numpy_words([a, b, c]: [u64; 3]) -> Self {
        let mut state = [a, b, c, 1];
        while state[3] <= 12 {
            state = Self::forward(state);
        }
        Self::new(state)
    }
}
