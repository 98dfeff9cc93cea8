//! Polynomials over GF(2), modulo an xorshift's characteristic polynomial.

use core::array::from_fn;
use core::marker::PhantomData;

use crate::families::linear::Polynomial;
use crate::families::linear::lanes::WIDTH;

/// A step's characteristic polynomial over GF(2), as constants.
pub trait Modulus<const N: usize>: 'static {
    const DEGREE: usize;
    /// All but the top one.
    const TERMS: [u64; N];
}

/// A power of the step, as a polynomial over GF(2) modulo the characteristic polynomial.
pub struct Power<M, const N: usize> {
    /// The lowest is first.
    pub terms: [u64; N],
    modulus: PhantomData<fn() -> M>,
}

impl<M, const N: usize> Clone for Power<M, N> {
    fn clone(&self) -> Self {
        Self { ..*self }
    }
}

impl<M: Modulus<N>, const N: usize> Power<M, N> {
    const ONE: [u64; N] = {
        let mut terms = [0; N];
        terms[0] = 1;
        terms
    };
    /// The highest term's place in the last word.
    const TOP: usize = (M::DEGREE - 1) % 64;

    /// The square of each term. Squaring is linear, so a square is a sum of these.
    const SQUARES: &'static [[[u64; N]; 64]; N] = &{
        let mut squares = [[[0; N]; 64]; N];
        let mut square = Self::ONE;
        let mut term = 0;
        while term < M::DEGREE {
            squares[term / 64][term % 64] = square;
            square = Self::times_x(Self::times_x(square));
            term += 1;
        }
        squares
    };

    #[inline(always)]
    const fn times_x(mut terms: [u64; N]) -> [u64; N] {
        let wraps = terms[N - 1] >> Self::TOP;
        let mut carry = 0;
        let mut index = 0;
        terms[N - 1] ^= wraps << Self::TOP;
        while index < N {
            let word = terms[index];
            terms[index] = (word << 1 | carry) ^ M::TERMS[index] & wraps.wrapping_neg();
            (carry, index) = (word >> 63, index + 1);
        }
        terms
    }

    /// The modulus has a constant term, so adding it makes any polynomial a multiple of x.
    #[inline(always)]
    const fn over_x(mut terms: [u64; N]) -> [u64; N] {
        let odd = terms[0] & 1;
        let mut carry = odd << Self::TOP;
        let mut index = N;
        while index > 0 {
            index -= 1;
            let word = terms[index] ^ M::TERMS[index] & odd.wrapping_neg();
            (terms[index], carry) = (word >> 1 | carry, word << 63);
        }
        terms
    }

    /// For each term and lane, −1 if the lane's power has that term, and otherwise 0. Those are x^(n·`stripe`): in the
    /// first table for n below 0, and in the second for n from 0.
    pub const fn lanes(stripe: usize) -> [[[[i8; WIDTH]; 64]; N]; 2] {
        let mut masks = [[[[0; WIDTH]; 64]; N]; 2];
        let mut powers = [Self::ONE; 2];
        let mut lane = 0;
        while lane < WIDTH {
            let ahead = powers[1];
            let mut step = 0;
            let mut term = 0;
            while step < stripe {
                (powers, step) = ([Self::over_x(powers[0]), Self::times_x(powers[1])], step + 1);
            }
            while term < M::DEGREE {
                let word = term / 64;
                let bit = term % 64;
                masks[0][word][bit][WIDTH - 1 - lane] = -((powers[0][word] >> bit & 1) as i8);
                masks[1][word][bit][lane] = -((ahead[word] >> bit & 1) as i8);
                term += 1;
            }
            lane += 1;
        }
        masks
    }
}

impl<M: Modulus<N>, const N: usize> Polynomial for Power<M, N> {
    fn one() -> Self {
        Self { terms: Self::ONE, modulus: PhantomData }
    }

    #[inline]
    fn shift(&mut self, forward: bool) {
        self.terms = if forward { Self::times_x(self.terms) } else { Self::over_x(self.terms) };
    }

    fn times(&self, other: &Self) -> Self {
        let terms = (0..M::DEGREE).rev().fold([0; N], |product, term| {
            let product = Self::times_x(product);
            let bit = other.terms[term / 64] >> (term % 64) & 1;
            from_fn(|index| product[index] ^ self.terms[index] & bit.wrapping_neg())
        });
        Self { terms, ..*self }
    }

    #[inline]
    fn square(&self) -> Self {
        let mut terms = [0; N];
        for (mut rest, squares) in self.terms.into_iter().zip(Self::SQUARES) {
            while rest != 0 {
                let square = &squares[rest.trailing_zeros() as usize];
                terms.iter_mut().zip(square).for_each(|(word, more)| *word ^= more);
                rest &= rest - 1;
            }
        }
        Self { terms, ..*self }
    }
}
