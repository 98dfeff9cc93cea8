//! A step that the user pasted into an attribute, as the engines see it.

use super::linear::StepProperties;
use super::words::{Word, take_words};
use crate::arithmetic::{GOLDEN_GAMMA, mix};
use crate::cycle::StateError;

/// Ties a user's struct to its step, on `K` words of the type `W`. The macro writes both directions.
#[expect(missing_docs, reason = "it is hidden")]
pub trait Step<W, const K: usize>: 'static {
    /// The state's type.
    type State: Copy;
    const PROPERTIES: &'static StepProperties;

    fn following(words: [W; K]) -> [W; K];
    fn preceding(words: [W; K]) -> [W; K];
    fn state(words: [W; K]) -> Self::State;
}

/// Takes a state's words from `next`, unless they are out of range or never move.
pub fn take_state<D: Step<W, K>, W: Word, const K: usize>(
    next: &mut dyn FnMut() -> u128,
) -> Result<[W; K], StateError> {
    let words = take_words(next, W::LARGEST)?;
    if D::following(words) == words {
        return Err(StateError::NeverMoves { state: if K == 1 { words[0].into() } else { 0 } });
    }
    Ok(words)
}

/// One word of a state on which the build checks an inverse. Some states are pseudorandom, some have one edge value in
/// every word, and the rest mix the two.
pub const fn sample_word(sample: usize, word: usize, bits: u32) -> u128 {
    let high = mix(GOLDEN_GAMMA.wrapping_mul((64 * sample + word + 1) as u64));
    let random = (high as u128) << 64 | mix(high) as u128;
    let top = 1 << (bits - 1);
    let edges = [0, u128::MAX, 1, top, top - 1, u128::MAX - 1, top + 1, 1 << (bits / 2)];
    match sample % 3 {
        0 if sample / 3 < edges.len() => edges[sample / 3],
        1 if high >> 63 == 0 => edges[high as usize % edges.len()],
        _ => random,
    }
}
