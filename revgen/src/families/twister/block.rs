//! The Mersenne Twister's recurrence, a block at a time: x[k+N] = x[k+M] + A·(the top of x[k], the rest of x[k+1]).

use core::ops::Range;

use crate::arithmetic::dispatch;
use crate::families::words::Word;

/// The bits of a word that come from the later of two.
pub const LOW_BITS: u32 = 31;

/// The numbers of a Mersenne Twister with `N` words in a block.
pub trait Twist<const N: usize>: 'static {
    type Word: Word;
    /// M, from a half of `N` to two thirds.
    const MIDDLE: usize;
    /// The last row of A, which otherwise shifts right by 1. Its top bit is set.
    const MATRIX: Self::Word;
    /// The masked shifts that make a value of a word: right, left, left and right.
    const TEMPERING: [(u32, Self::Word); 4];
}

/// What two neighbouring words add to the middle one, to make a new word.
#[inline(always)]
pub fn twisted<T: Twist<N>, const N: usize>(first: T::Word, second: T::Word) -> T::Word {
    times_matrix::<T, N>(splice(first, second))
}

#[inline(always)]
fn splice<W: Word>(top: W, rest: W) -> W {
    let low = W::truncate((1 << LOW_BITS) - 1);
    top & !low | rest & low
}

#[inline(always)]
fn times_matrix<T: Twist<N>, const N: usize>(word: T::Word) -> T::Word {
    word >> 1 ^ T::MATRIX.times_bit(word & one())
}

#[inline(always)]
fn over_matrix<T: Twist<N>, const N: usize>(word: T::Word) -> T::Word {
    word << 1 ^ (T::MATRIX << 1 | one()).times_bit(word >> (T::Word::BITS - 1))
}

#[inline(always)]
fn one<W: Word>() -> W {
    W::truncate(1)
}

/// Replaces a block with the next.
#[inline(never)]
pub fn twist<T: Twist<N>, const N: usize>(words: &mut [T::Word; N]) {
    dispatch(
        words,
        #[inline(always)]
        |x, _| {
            let middle = T::MIDDLE;
            let rest = N - T::MIDDLE;
            for k in 0..rest {
                x[k] = x[k + middle] ^ twisted::<T, N>(x[k], x[k + 1]);
            }
            for k in rest..N - 1 {
                x[k] = x[k - rest] ^ twisted::<T, N>(x[k], x[k + 1]);
            }
            x[N - 1] = x[middle - 1] ^ twisted::<T, N>(x[N - 1], x[0]);
        },
    );
}

/// Undoes [`twist`], for a block whose first word is [mended](mend). So is the result's.
#[inline(never)]
pub fn untwist<T: Twist<N>, const N: usize>(words: &mut [T::Word; N]) {
    dispatch(
        words,
        #[inline(always)]
        |x, _| {
            let middle = T::MIDDLE;
            let rest = N - T::MIDDLE;
            // From the top down, in runs that keep clear of their partners. A run's first word waits for the next run.
            unsplice::<T, N>(x, 2 * rest..N, rest);
            let last = unsplice::<T, N>(x, rest..2 * rest, 0);
            x.get_mut(2 * rest).into_iter().for_each(|first| *first = splice(*first, last));
            x[rest] = splice(x[rest], unsplice::<T, N>(x, 1..rest, middle + 1));
            x[1] = splice(x[1], unsplice::<T, N>(x, 0..1, middle));
            mend::<T, N>(x);
        },
    );
}

/// Each word and its partner give back the splice that made it, and two splices give an earlier word. Returns
/// the last splice.
#[inline(always)]
fn unsplice<T: Twist<N>, const N: usize>(
    x: &mut [T::Word; N],
    run: Range<usize>,
    partners: usize,
) -> T::Word {
    let mut before = T::Word::ZERO;
    for k in run.clone() {
        let own = over_matrix::<T, N>(x[k] ^ x[k - run.start + partners]);
        (x[k], before) = (splice(own, before), own);
    }
    before
}

/// Only the top of a block's first word is state. This gives it the rest that the last word implies.
#[inline(always)]
pub fn mend<T: Twist<N>, const N: usize>(x: &mut [T::Word; N]) {
    x[0] = splice(x[0], over_matrix::<T, N>(x[N - 1] ^ x[T::MIDDLE - 1]));
}

#[inline(always)]
fn stage<T: Twist<N>, const N: usize>(word: T::Word, index: usize) -> T::Word {
    let (count, mask) = T::TEMPERING[index];
    mask & if matches!(index, 1 | 2) { word << count } else { word >> count }
}

#[inline(always)]
pub fn temper<T: Twist<N>, const N: usize>(word: T::Word) -> T::Word {
    let word = word ^ stage::<T, N>(word, 0);
    let word = word ^ stage::<T, N>(word, 1);
    let word = word ^ stage::<T, N>(word, 2);
    word ^ stage::<T, N>(word, 3)
}

/// Undoes [`temper`]. Each round of a stage gets at least one more bit right.
pub fn untemper<T: Twist<N>, const N: usize>(value: T::Word) -> T::Word {
    (0..4).rev().fold(value, |value, index| {
        (0..T::Word::BITS).fold(value, |word, _| value ^ stage::<T, N>(word, index))
    })
}
