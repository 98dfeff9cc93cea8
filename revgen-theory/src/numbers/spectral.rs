//! The spectral test: how far apart the planes lie on which a generator's tuples fall.
//!
//! In d dimensions the widest spacing is 1 over the length of the shortest vector v ≠ 0 with
//! v₀ + v₁·a + … + v_(d−1)·a^(d−1) ≡ 0 (mod m). Those vectors form the dual lattice.

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::{Map, Ring};

pub const FIRST_DIMENSION: usize = 2;

/// Hermite's constant for each dimension d from 2 to 8, to the power d.
const HERMITE: [f64; 7] = [4.0 / 3.0, 2.0, 4.0, 8.0, 64.0 / 3.0, 64.0, 256.0];

/// For each dimension, the shortest vector's length over the greatest that any lattice could have.
pub fn figures_of_merit(map: Map, ring: Ring) -> [f64; 7] {
    let modulus = lattice_modulus(map, ring);
    let lengths = squared_lengths(map.mul, &modulus);
    std::array::from_fn(|index| {
        let dimension = (index + FIRST_DIMENSION) as f64;
        (float(&lengths[index]) / (HERMITE[index] * float(&modulus).powi(2)).powf(1.0 / dimension))
            .sqrt()
    })
}

/// With no increment, a cycle modulo 2^k keeps to a quarter of the states (Knuth, 3.3.4).
fn lattice_modulus(map: Map, ring: Ring) -> BigInt {
    let quarter = map.add == 0 && ring.is_power_of_two() && ring.max >= 7;
    BigInt::from(ring.modulus()) >> if quarter { 2 } else { 0 }
}

fn squared_lengths(mul: u128, modulus: &BigInt) -> [BigInt; 7] {
    let mut lattice = Lattice { basis: Vec::new(), gram: vec![BigInt::one()], overlap: Vec::new() };
    lattice.extend(vec![modulus.clone()]);
    let mut power = BigInt::one();
    std::array::from_fn(|index| {
        power = &power * mul % modulus;
        let mut vector = vec![BigInt::ZERO; index + FIRST_DIMENSION];
        (vector[0], vector[index + 1]) = (-&power, BigInt::one());
        lattice.extend(vector);
        lattice.reduce();
        let mut shortest = dot(&lattice.basis[0], &lattice.basis[0]);
        lattice.search(&mut vec![0; index + FIRST_DIMENSION], index + 1, 0.0, &mut shortest);
        shortest
    })
}

/// A basis with its Gram–Schmidt data, kept as exact integers (de Weger's form of LLL).
struct Lattice {
    basis: Vec<Vec<BigInt>>,
    /// `gram[i]` is the Gram determinant of the first i vectors.
    gram: Vec<BigInt>,
    /// `overlap[i][j]` / `gram[j + 1]` is vector i's coefficient along orthogonal vector j.
    overlap: Vec<Vec<BigInt>>,
}

impl Lattice {
    /// Adds a dimension, and a vector that reaches into it.
    fn extend(&mut self, vector: Vec<BigInt>) {
        let last = self.basis.len();
        self.basis.iter_mut().for_each(|earlier| earlier.push(BigInt::ZERO));
        self.basis.push(vector);
        self.overlap.push(Vec::new());
        for j in 0..=last {
            let mut entry = dot(&self.basis[last], &self.basis[j]);
            for i in 0..j {
                entry = (&self.gram[i + 1] * entry - &self.overlap[last][i] * &self.overlap[j][i])
                    / &self.gram[i];
            }
            if j < last { self.overlap[last].push(entry) } else { self.gram.push(entry) }
        }
    }

    /// LLL with δ = 0.99. Each swap shrinks a determinant by that factor, which bounds their number.
    fn reduce(&mut self) {
        let mut k = self.basis.len() - 1;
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
        let (twice, gram) = (&self.overlap[k][j] << 1u8, &self.gram[j + 1]);
        if twice.abs() <= *gram {
            return;
        }
        let times = (twice + gram).div_floor(&(gram << 1u8));
        self.overlap[k][j] -= &times * gram;
        for rows in [&mut self.basis, &mut self.overlap] {
            let (earlier, later) = rows.split_at_mut(k);
            later[0].iter_mut().zip(&earlier[j]).for_each(|(x, y)| *x -= &times * y);
        }
    }

    /// Swaps vectors `k` − 1 and `k`, after which the determinant between them is `gram`.
    fn swap(&mut self, k: usize, gram: BigInt) {
        self.basis.swap(k - 1, k);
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

    /// Tries every coefficient at `level` and below that could beat `shortest`. Floats only prune,
    /// with room for their rounding; each candidate is measured exactly.
    fn search(&self, coefficients: &mut [i64], level: usize, used: f64, shortest: &mut BigInt) {
        let ratio = |x: &BigInt, y: &BigInt| float(x) / float(y);
        let height = ratio(&self.gram[level + 1], &self.gram[level]);
        let later = level + 1..coefficients.len();
        let centre: f64 = later
            .map(|i| {
                -coefficients[i] as f64 * ratio(&self.overlap[i][level], &self.gram[level + 1])
            })
            .sum();
        let reach = ((float(shortest) * (1.0 + 1e-9) - used).max(0.0) / height).sqrt();
        for coefficient in (centre - reach).ceil() as i64..=(centre + reach).floor() as i64 {
            coefficients[level] = coefficient;
            if level > 0 {
                let used = used + (coefficient as f64 - centre).powi(2) * height;
                self.search(coefficients, level - 1, used, shortest);
                continue;
            }
            let entry = |axis: usize| {
                self.basis
                    .iter()
                    .zip(&*coefficients)
                    .map(|(vector, &c)| &vector[axis] * c)
                    .sum::<BigInt>()
            };
            let length: BigInt = (0..self.basis.len()).map(|axis| entry(axis).pow(2)).sum();
            if !length.is_zero() && length < *shortest {
                *shortest = length;
            }
        }
    }
}

fn dot(x: &[BigInt], y: &[BigInt]) -> BigInt {
    x.iter().zip(y).map(|(x, y)| x * y).sum()
}

/// Determinants are at most m², and so far inside the range of `f64`.
fn float(x: &BigInt) -> f64 {
    x.to_f64().unwrap_or(f64::INFINITY)
}

#[cfg(test)]
mod tests {
    use super::{BigInt, Map, Ring, figures_of_merit, lattice_modulus, squared_lengths};

    #[test]
    fn it_matches_fplll() {
        for row in
            include_str!("spectral_reference.txt").lines().filter(|row| !row.starts_with('#'))
        {
            let columns: Vec<Vec<_>> =
                row.split('|').map(|column| column.split_whitespace().collect()).collect();
            let number = |index: usize| columns[1][index].parse::<BigInt>().unwrap();
            let map =
                Map { mul: number(0).try_into().unwrap(), add: number(1).try_into().unwrap() };
            let ring = Ring { max: (number(2) - 1u8).try_into().unwrap() };
            assert_eq!(
                figures_of_merit(map, ring).map(|merit| format!("{merit:.6}"))[..],
                columns[2],
                "{row}"
            );
            assert_eq!(
                squared_lengths(map.mul, &lattice_modulus(map, ring)).map(|n| n.to_string())[..],
                columns[3]
            );
        }
    }

    #[test]
    fn it_matches_brute_force_in_three_dimensions() {
        for modulus in [2i64, 16, 61, 100] {
            for mul in 1..modulus {
                let axis = || -6..=6i64;
                let vectors =
                    axis().flat_map(|x| axis().flat_map(move |y| axis().map(move |z| [x, y, z])));
                let dual =
                    vectors.filter(|&[x, y, z]| (x + y * mul + z * mul * mul) % modulus == 0);
                let shortest = dual.map(|[x, y, z]| x * x + y * y + z * z).filter(|&n| n > 0).min();
                assert_eq!(
                    Some(squared_lengths(mul as u128, &modulus.into())[1].clone()),
                    shortest.map(BigInt::from)
                );
            }
        }
    }
}
