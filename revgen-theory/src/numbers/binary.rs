//! Vectors, matrices and polynomials over GF(2).

use std::ops::BitXorAssign;

use super::order::Quotient;

/// Up to 640 bits: a state, or a polynomial of that degree with its lowest term first.
///
/// The words are spelled out, since an unoptimised loop takes many times as long.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Bits([u128; 5]);

impl BitXorAssign for Bits {
    fn bitxor_assign(&mut self, Self([f, g, h, i, j]): Self) {
        let [a, b, c, d, e] = self.0;
        self.0 = [a ^ f, b ^ g, c ^ h, d ^ i, e ^ j];
    }
}

impl Bits {
    pub const ZERO: Self = Self([0; 5]);

    pub fn unit(index: u32) -> Self {
        let mut bits = Self::ZERO;
        bits.0[index as usize / 128] = 1 << (index % 128);
        bits
    }

    /// From words of `width` bits, a power of two, with the first word lowest.
    pub fn of_words(words: impl IntoIterator<Item = u128>, width: u32) -> Self {
        let mut bits = Self::ZERO;
        for (place, word) in (0..).step_by(width as usize).zip(words) {
            bits.0[place / 128] |= word << (place % 128);
        }
        bits
    }

    pub fn word(&self, index: usize, width: u32) -> u128 {
        let place = index * width as usize;
        self.0[place / 128] >> (place % 128) & u128::MAX >> (128 - width)
    }

    pub fn has(&self, index: u32) -> bool {
        self.0[index as usize / 128] >> (index % 128) & 1 == 1
    }

    /// The highest bit that is set.
    pub fn top(&self) -> Option<u32> {
        let mut index = 5;
        while index > 0 {
            index -= 1;
            if self.0[index] != 0 {
                return Some(128 * index as u32 + 127 - self.0[index].leading_zeros());
            }
        }
        None
    }

    #[must_use]
    pub fn shifted(self, count: u32) -> Self {
        let [mut a, mut b, mut c, mut d, mut e] = self.0;
        let mut whole = count / 128;
        let up = count % 128;
        while whole > 0 {
            (a, b, c, d, e, whole) = (0, a, b, c, d, whole - 1);
        }
        let join = |high: u128, low: u128| high << up | low >> 1 >> (127 - up);
        Self([a << up, join(b, a), join(c, b), join(d, c), join(e, d)])
    }

    /// The product of two polynomials, which must fit.
    #[must_use]
    pub fn times(self, other: Self) -> Self {
        let mut product = Self::ZERO;
        for term in (0..=other.top().unwrap_or(0)).filter(|&term| other.has(term)) {
            product ^= self.shifted(term);
        }
        product
    }
}

/// Independent vectors in echelon form. Each has a label, which is summed along with it.
struct Basis(Vec<Option<(Bits, Bits)>>);

impl Basis {
    fn new(size: usize) -> Self {
        Self(vec![None; size])
    }

    /// Adds `vector`, or else returns the sum of the labels of a set with it whose sum is 0.
    fn add(&mut self, mut vector: Bits, mut label: Bits) -> Result<(), Bits> {
        while let Some(top) = vector.top() {
            let Some(known) = self.0[top as usize] else {
                self.0[top as usize] = Some((vector, label));
                return Ok(());
            };
            vector ^= known.0;
            label ^= known.1;
        }
        Err(label)
    }
}

/// A square matrix, as the image of each unit vector.
pub struct Matrix(pub Vec<Bits>);

impl Matrix {
    pub fn apply(&self, vector: Bits) -> Bits {
        let mut image = Bits::ZERO;
        let mut index = 0;
        while index < 5 {
            let mut rest = vector.0[index];
            while rest != 0 {
                image ^= self.0[128 * index + rest.trailing_zeros() as usize];
                rest &= rest - 1;
            }
            index += 1;
        }
        image
    }

    /// The inverse, or else a vector other than 0 that goes to 0.
    pub fn inverse(&self) -> Result<Self, Bits> {
        let mut basis = Basis::new(self.0.len());
        let units = 0..self.0.len() as u32;
        units
            .clone()
            .zip(&self.0)
            .try_for_each(|(unit, &image)| basis.add(image, Bits::unit(unit)))?;
        Ok(Self(units.filter_map(|unit| basis.add(Bits::unit(unit), Bits::ZERO).err()).collect()))
    }

    /// The polynomial of least degree that the matrix satisfies.
    pub fn minimal_polynomial(&self) -> Bits {
        let size = self.0.len();
        // `served` spans the vectors that `minimal` is known to take to 0.
        let mut minimal = Bits::unit(0);
        let mut served = Basis::new(size);
        for unit in (0..size as u32).map(Bits::unit) {
            if minimal.top() == Some(size as u32) {
                break;
            } else if served.add(unit, Bits::ZERO).is_err() {
                continue;
            }
            let mut power = unit;
            let mut rest = Bits::ZERO;
            let mut is_new = true;
            for term in 0..=minimal.top().unwrap_or(0) {
                rest ^= if minimal.has(term) { power } else { Bits::ZERO };
                power = self.apply(power);
                is_new = is_new && served.add(power, Bits::ZERO).is_ok();
            }
            let mut powers = Basis::new(size);
            for term in 0..=size as u32 {
                if let Err(factor) = powers.add(rest, Bits::unit(term)) {
                    minimal = minimal.times(factor);
                    break;
                }
                rest = self.apply(rest);
            }
        }
        minimal
    }
}

/// Polynomials modulo one of a degree from 1 to 512. They need no budget.
pub struct Modulo {
    modulus: Bits,
    degree: u32,
    /// Squaring is linear.
    squaring: Matrix,
}

impl Modulo {
    pub fn new(modulus: Bits) -> Self {
        let degree = modulus.top().unwrap_or(0);
        let mut ring = Self { modulus, degree, squaring: Matrix(Vec::new()) };
        let squares =
            std::iter::successors(Some(Bits::unit(0)), |&y| Some(ring.times_x(ring.times_x(y))));
        ring.squaring = Matrix(squares.take(degree as usize).collect());
        ring
    }

    fn times_x(&self, y: Bits) -> Bits {
        let mut product = y.shifted(1);
        if product.has(self.degree) {
            product ^= self.modulus;
        }
        product
    }
}

impl Quotient for Modulo {
    type Element = Bits;

    fn degree(&self) -> u32 {
        self.degree
    }

    fn one(&self) -> Bits {
        Bits::unit(0)
    }

    fn x(&self) -> Bits {
        self.times_x(self.one())
    }

    fn times(&self, a: &Bits, b: &Bits) -> Option<Bits> {
        if a == b {
            return Some(self.squaring.apply(*a));
        }
        let mut product = Bits::ZERO;
        for term in (0..=b.top().unwrap_or(0)).rev() {
            product = self.times_x(product);
            if b.has(term) {
                product ^= *a;
            }
        }
        Some(product)
    }

    fn shared_degree(&self, y: &Bits) -> Option<u32> {
        let mut larger = self.modulus;
        let mut smaller = *y;
        smaller ^= self.x();
        while let Some(degree) = smaller.top() {
            while let Some(gap) = larger.top().and_then(|top| top.checked_sub(degree)) {
                larger ^= smaller.shifted(gap);
            }
            (larger, smaller) = (smaller, larger);
        }
        larger.top()
    }
}
