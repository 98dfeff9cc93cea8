//! Polynomials over GF(2), modulo the Mersenne Twister's characteristic polynomial of degree 19,937.

use core::marker::PhantomData;

use super::block::{LOW_BITS, Twist};
use crate::arithmetic::dispatch;
use crate::families::linear::Polynomial;
use crate::families::words::Word;

pub const DEGREE: usize = 19937;
const WORDS: usize = DEGREE / 64 + 1;

const MAX_CHUNK: usize = 8;

/// A product, with room for the last chunk.
type Wide = [u64; 2 * WORDS + 2 * MAX_CHUNK];

/// A power of the step, as a polynomial over GF(2) modulo the characteristic polynomial.
pub struct Power<T, const N: usize> {
    /// The lowest is first.
    terms: [u64; WORDS],
    twist: PhantomData<fn() -> T>,
}

impl<T, const N: usize> Clone for Power<T, N> {
    fn clone(&self) -> Self {
        Self { ..*self }
    }
}

/// Adds `terms` times x^`shift` to `sum`.
#[inline(always)]
fn add_shifted(sum: &mut [u64], terms: &[u64], shift: usize) {
    let sum = &mut sum[shift / 64..][..=terms.len()];
    let bits = shift % 64;
    sum[0] ^= terms[0] << bits;
    for index in 1..terms.len() {
        sum[index] ^= terms[index] << bits | terms[index - 1] >> 1 >> (63 - bits);
    }
    sum[terms.len()] ^= terms[terms.len() - 1] >> 1 >> (63 - bits);
}

/// A 0 between each two bits.
#[inline(always)]
fn spread(half: u32) -> u64 {
    let x = u64::from(half);
    let x = (x | x << 16) & 0x0000_FFFF_0000_FFFF;
    let x = (x | x << 8) & 0x00FF_00FF_00FF_00FF;
    let x = (x | x << 4) & 0x0F0F_0F0F_0F0F_0F0F;
    let x = (x | x << 2) & 0x3333_3333_3333_3333;
    (x | x << 1) & 0x5555_5555_5555_5555
}

impl<T: Twist<N>, const N: usize> Power<T, N> {
    /// The words that are reduced at once. The modulus's second term is N − 1 below its top one.
    const CHUNK: usize = if N > 64 * MAX_CHUNK { MAX_CHUNK } else { MAX_CHUNK / 2 };

    /// The modulus's terms, by Matsumoto and Nishimura's formula (1998, appendix A).
    ///
    /// With B = x^(N−1) + x^(M−1), it sums x^min(e, w − 31)·B^e over e = w, and over each e for which the
    /// matrix has the bit w − 1 − e. B^e has a term for each number whose bits are among those of e.
    #[inline(always)]
    fn each_term(mut visit: impl FnMut(usize)) {
        let width = T::Word::BITS as usize;
        let has = |e: usize| e == width || T::MATRIX.into() >> (width - 1 - e) & 1 == 1;
        for e in (0..=width).filter(|&e| has(e)) {
            let lowest = e.min(width - LOW_BITS as usize) + (T::MIDDLE - 1) * e;
            let mut part = e;
            visit(lowest);
            while part != 0 {
                visit(lowest + (N - T::MIDDLE) * part);
                part = (part - 1) & e;
            }
        }
    }

    pub fn has(&self, term: usize) -> bool {
        term < DEGREE && self.terms[term / 64] >> (term % 64) & 1 == 1
    }

    /// From the top down, it takes away the multiple of the modulus that starts as a chunk does.
    #[inline(always)]
    fn reduce(wide: &mut Wide) -> Self {
        let mut terms = [0u16; 512];
        let mut count = 0;
        Self::each_term(|term| (terms[count], count) = (term as u16, count + 1));
        for start in (0..WORDS).step_by(Self::CHUNK).rev() {
            let above = &wide[start + DEGREE / 64..][..=MAX_CHUNK];
            let chunk: [u64; MAX_CHUNK] = core::array::from_fn(|index| {
                above[index] >> (DEGREE % 64) | above[index + 1] << (64 - DEGREE % 64)
            });
            if chunk != [0; MAX_CHUNK] {
                for &term in &terms[..count] {
                    add_shifted(&mut wide[start..], &chunk[..Self::CHUNK], term.into());
                }
            }
        }
        Self { terms: core::array::from_fn(|index| wide[index]), twist: PhantomData }
    }

    /// Reduces what `work` adds to 0.
    #[inline(always)]
    fn of(work: impl FnOnce(&mut Wide)) -> Self {
        dispatch(
            &mut [0; _],
            #[inline(always)]
            |wide, _| {
                work(wide);
                Self::reduce(wide)
            },
        )
    }
}

impl<T: Twist<N>, const N: usize> Polynomial for Power<T, N> {
    fn one() -> Self {
        Self { terms: core::array::from_fn(|index| u64::from(index == 0)), twist: PhantomData }
    }

    fn shift(&mut self, forward: bool) {
        let add_modulus =
            |terms: &mut [u64; WORDS]| Self::each_term(|term| terms[term / 64] ^= 1 << (term % 64));
        let terms = &mut self.terms;
        if forward {
            terms
                .iter_mut()
                .fold(0, |carry, word| core::mem::replace(word, *word << 1 | carry) >> 63);
        }
        // The one term that must go: x^19937, or 1.
        if (if forward { terms[DEGREE / 64] >> (DEGREE % 64) } else { terms[0] }) & 1 == 1 {
            add_modulus(terms);
        }
        if !forward {
            terms
                .iter_mut()
                .rfold(0, |carry, word| core::mem::replace(word, *word >> 1 | carry) << 63);
        }
    }

    fn times(&self, other: &Self) -> Self {
        Self::of(
            #[inline(always)]
            |wide| {
                for term in (0..DEGREE).filter(|&term| other.has(term)) {
                    add_shifted(wide, &self.terms, term);
                }
            },
        )
    }

    fn square(&self) -> Self {
        Self::of(
            #[inline(always)]
            |wide| {
                for (pair, &word) in wide.as_chunks_mut().0.iter_mut().zip(&self.terms) {
                    *pair = [spread(word as u32), spread((word >> 32) as u32)];
                }
            },
        )
    }
}
