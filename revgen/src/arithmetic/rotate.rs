//! Rotations of an array that a `const fn` can call, and that the optimiser turns into moves between registers.

/// As the slice's method of this name.
#[inline(always)]
pub const fn rotate_left<W: Copy, const K: usize>(words: &mut [W; K], places: usize) {
    let before = *words;
    let mut index = 0;
    while index < K {
        words[index] = before[(index + places) % K];
        index += 1;
    }
}

/// As the slice's method of this name.
#[inline(always)]
pub const fn rotate_right<W: Copy, const K: usize>(words: &mut [W; K], places: usize) {
    rotate_left(words, K - places);
}
