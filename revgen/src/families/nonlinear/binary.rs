//! Jump-ahead for words whose step is x → A·x + b over GF(2). A and b may depend on the fixed words, so this
//! works at run time.
//!
//! The differences of successive states are d, A·d, A²·d and so on, so n steps add (1 + A + … + A^(n−1))·d. That
//! sum is reduced modulo the minimal polynomial of d, which is the first linear dependence among the differences.

use core::array::from_fn;
use core::iter::successors;
use core::ops::BitXorAssign;

use super::{StepCount, members};
use crate::families::words::Word;

/// A vector over GF(2), or a polynomial's coefficients.
#[derive(Clone, Copy, PartialEq)]
struct Bits<const N: usize>([u64; N]);

impl<const N: usize> Bits<N> {
    const ZERO: Self = Self([0; N]);

    fn of<W: Word, const K: usize>(words: [W; K], set: u64) -> Self {
        let mut bits = Self::ZERO;
        for word in members(set) {
            for low in (0..W::BITS as usize).step_by(64) {
                let place = word * W::BITS as usize + low;
                bits.0[place / 64] |= ((words[word].into() >> low) as u64) << (place % 64);
            }
        }
        bits
    }

    fn get(&self, bit: usize) -> bool {
        self.0[bit / 64] >> (bit % 64) & 1 == 1
    }

    fn flip(&mut self, bit: usize) {
        self.0[bit / 64] ^= 1 << (bit % 64);
    }

    fn lowest(&self) -> Option<usize> {
        let limb = self.0.iter().position(|&limb| limb != 0)?;
        Some(64 * limb + self.0[limb].trailing_zeros() as usize)
    }
}

impl<const N: usize> BitXorAssign for Bits<N> {
    fn bitxor_assign(&mut self, other: Self) {
        self.0 = from_fn(|limb| self.0[limb] ^ other.0[limb]);
    }
}

/// The polynomial x^`degree` + `lower`.
struct MinimalPolynomial<const N: usize> {
    degree: usize,
    lower: Bits<N>,
}

impl<const N: usize> MinimalPolynomial<N> {
    /// By Gaussian elimination, which notes for each row the vectors that were added to make it.
    fn of(vectors: impl Iterator<Item = Bits<N>>) -> Self {
        let mut pivots = [[(Bits::ZERO, Bits::ZERO); 64]; N];
        let pivots = pivots.as_flattened_mut();
        'vectors: for (degree, mut row) in vectors.enumerate() {
            let mut lower = Bits::ZERO;
            while let Some(column) = row.lowest() {
                let (pivot, terms) = pivots[column];
                if pivot == Bits::ZERO {
                    lower.flip(degree);
                    pivots[column] = (row, lower);
                    continue 'vectors;
                }
                row ^= pivot;
                lower ^= terms;
            }
            return Self { degree, lower };
        }
        unreachable!("the vectors have no end, and only 64·N can be independent")
    }

    fn times_x(&self, mut polynomial: Bits<N>) -> Bits<N> {
        let overflows = polynomial.get(self.degree - 1);
        if overflows {
            polynomial.flip(self.degree - 1);
        }
        let carry = |limb: usize| limb.checked_sub(1).map_or(0, |below| polynomial.0[below] >> 63);
        let mut product = Bits(from_fn(|limb| polynomial.0[limb] << 1 | carry(limb)));
        if overflows {
            product ^= self.lower;
        }
        product
    }

    /// 1 + x + … + x^(`terms` − 1). Doubling the terms takes the sum G to G²·(x + 1), and one more to x·G + 1.
    fn geometric_sum(&self, terms: &StepCount) -> Bits<N> {
        terms.bits().fold(Bits::ZERO, |half, is_odd| {
            let mut factor = self.times_x(half);
            factor ^= half;
            let mut sum = Bits::ZERO;
            for term in (0..self.degree).rev() {
                sum = self.times_x(sum);
                if half.get(term) {
                    sum ^= factor;
                }
            }
            if is_odd {
                sum = self.times_x(sum);
                sum.flip(0);
            }
            sum
        })
    }
}

/// The words in `set`, after so many calls of `step`.
pub fn jump<W: Word, const K: usize, const N: usize>(
    step: fn([W; K]) -> [W; K],
    start: [W; K],
    set: u64,
    steps: &StepCount,
) -> [W; K] {
    let xor = |a: [W; K], b: [W; K]| -> [W; K] { from_fn(|word| a[word] ^ b[word]) };
    let differences = || {
        let pairs = successors(Some((start, step(start))), |&(_, next)| Some((next, step(next))));
        pairs.map(|(state, next)| xor(state, next))
    };
    let minimal = MinimalPolynomial::<N>::of(differences().map(|words| Bits::of(words, set)));
    if minimal.degree == 0 {
        return start;
    }
    let sum = minimal.geometric_sum(steps);
    let terms = differences().take(minimal.degree).enumerate().filter(|&(term, _)| sum.get(term));
    terms.fold(start, |words, (_, difference)| xor(words, difference))
}
