//! Lattice reduction, for the spectral test and for recovering states.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive};

/// A basis with its Gram–Schmidt data, kept as exact integers (de Weger's form of LLL).
#[derive(Clone)]
pub struct Lattice {
    pub basis: Vec<Vec<BigInt>>,
    /// `gram[i]` is the Gram determinant of the first i vectors.
    pub gram: Vec<BigInt>,
    /// `overlap[i][j]` / `gram[j + 1]` is vector i's coefficient along orthogonal vector j.
    overlap: Vec<Vec<BigInt>>,
    /// The coefficients, in the present basis, of the vector that was added first.
    pub first: Vec<BigInt>,
}

impl Default for Lattice {
    fn default() -> Self {
        Self {
            basis: Vec::new(),
            gram: vec![BigInt::one()],
            overlap: Vec::new(),
            first: Vec::new(),
        }
    }
}

impl Lattice {
    /// Adds a dimension, and a vector that reaches into it, and reduces the basis again.
    pub fn extend(&mut self, vector: Vec<BigInt>) {
        let last = self.basis.len();
        self.basis.iter_mut().for_each(|earlier| earlier.push(BigInt::ZERO));
        self.basis.push(vector);
        self.overlap.push(Vec::new());
        self.first.push(u8::from(last == 0).into());
        for j in 0..=last {
            let mut entry = dot(&self.basis[last], &self.basis[j]);
            for i in 0..j {
                entry = (&self.gram[i + 1] * entry - &self.overlap[last][i] * &self.overlap[j][i])
                    / &self.gram[i];
            }
            if j < last { self.overlap[last].push(entry) } else { self.gram.push(entry) }
        }
        self.reduce();
    }

    /// Vector `i`'s coefficient along orthogonal vector `j`.
    pub fn overlap(&self, i: usize, j: usize) -> f64 {
        ratio(&self.overlap[i][j], &self.gram[j + 1])
    }

    /// LLL with δ = 0.99. Each swap shrinks a determinant by that factor, which bounds their number.
    fn reduce(&mut self) {
        let mut k = (self.basis.len() - 1).max(1);
        while k < self.basis.len() {
            self.shorten(k, k - 1);
            let swapped = &self.gram[k + 1] * &self.gram[k - 1] + self.overlap[k][k - 1].pow(2);
            if &swapped * 100 < self.gram[k].pow(2) * 99 {
                self.swap(k, swapped / &self.gram[k]);
                k = (k - 1).max(1);
            } else {
                (0..k - 1).rev().for_each(|j| self.shorten(k, j));
                k += 1;
            }
        }
    }

    /// Takes from vector `k` the nearest multiple of vector `j`.
    fn shorten(&mut self, k: usize, j: usize) {
        let twice = &self.overlap[k][j] << 1u8;
        let gram = &self.gram[j + 1];
        if twice.abs() <= *gram {
            return;
        }
        let times = (twice + gram).div_floor(&(gram << 1u8));
        self.overlap[k][j] -= &times * gram;
        self.first[j] = &self.first[j] + &times * &self.first[k];
        for rows in [&mut self.basis, &mut self.overlap] {
            let (earlier, later) = rows.split_at_mut(k);
            later[0].iter_mut().zip(&earlier[j]).for_each(|(x, y)| *x -= &times * y);
        }
    }

    /// Swaps vectors `k` − 1 and `k`, after which the determinant between them is `gram`.
    fn swap(&mut self, k: usize, gram: BigInt) {
        self.basis.swap(k - 1, k);
        self.first.swap(k - 1, k);
        let shared = self.overlap[k].remove(k - 1);
        self.overlap.swap(k - 1, k);
        for row in &mut self.overlap[k + 1..] {
            let old = row[k].clone();
            row[k] = (&self.gram[k + 1] * &row[k - 1] - &shared * &old) / &self.gram[k];
            row[k - 1] = (&gram * old + &shared * &row[k]) / &self.gram[k + 1];
        }
        self.overlap[k].push(shared);
        self.gram[k] = gram;
    }
}

pub fn dot(x: &[BigInt], y: &[BigInt]) -> BigInt {
    x.iter().zip(y).map(|(x, y)| x * y).sum()
}

/// Of numbers that may each be far outside the range of `f64`.
pub fn ratio(x: &BigInt, y: &BigInt) -> f64 {
    let (x, x_twos) = split(x);
    let (y, y_twos) = split(y);
    x / y * (x_twos - y_twos).exp2()
}

pub fn log2(x: &BigInt) -> f64 {
    let (head, twos) = split(x);
    head.log2() + twos
}

/// A float, and the power of two that it stands for multiples of.
fn split(x: &BigInt) -> (f64, f64) {
    let twos = x.bits().saturating_sub(512);
    ((x >> twos).to_f64().unwrap_or(f64::NAN), twos as f64)
}
