//! The spectral test: how far apart the planes lie on which a generator's tuples fall.
//!
//! In d dimensions the widest spacing is 1 over the length of the shortest vector v ≠ 0 with
//! v₀ + v₁·a + … + v_(d−1)·a^(d−1) ≡ 0 (mod m). Those vectors form the dual lattice.

use num_bigint::BigInt;
use num_traits::{One, ToPrimitive, Zero};

use super::lattice::{Lattice, dot, ratio};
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
    let mut lattice = Lattice::default();
    lattice.extend(vec![modulus.clone()]);
    let mut power = BigInt::one();
    std::array::from_fn(|index| {
        power = &power * mul % modulus;
        let mut vector = vec![BigInt::ZERO; index + FIRST_DIMENSION];
        (vector[0], vector[index + 1]) = (-&power, BigInt::one());
        lattice.extend(vector);
        let mut shortest = dot(&lattice.basis[0], &lattice.basis[0]);
        search(&lattice, &mut vec![0; index + FIRST_DIMENSION], index + 1, 0.0, &mut shortest);
        shortest
    })
}

/// Tries every coefficient at `level` and below that could beat `shortest`. Floats only prune,
/// with room for their rounding; each candidate is measured exactly.
fn search(
    lattice: &Lattice,
    coefficients: &mut [i64],
    level: usize,
    used: f64,
    shortest: &mut BigInt,
) {
    let height = ratio(&lattice.gram[level + 1], &lattice.gram[level]);
    let later = level + 1..coefficients.len();
    let centre: f64 = later.map(|i| -coefficients[i] as f64 * lattice.overlap(i, level)).sum();
    let reach = ((float(shortest) * (1.0 + 1e-9) - used).max(0.0) / height).sqrt();
    for coefficient in (centre - reach).ceil() as i64..=(centre + reach).floor() as i64 {
        coefficients[level] = coefficient;
        if level > 0 {
            let used = used + (coefficient as f64 - centre).powi(2) * height;
            search(lattice, coefficients, level - 1, used, shortest);
            continue;
        }
        let entry = |axis: usize| {
            lattice
                .basis
                .iter()
                .zip(&*coefficients)
                .map(|(vector, &c)| &vector[axis] * c)
                .sum::<BigInt>()
        };
        let length: BigInt = (0..lattice.basis.len()).map(|axis| entry(axis).pow(2)).sum();
        if !length.is_zero() && length < *shortest {
            *shortest = length;
        }
    }
}

/// Squared lengths are at most m², and so far inside the range of `f64`.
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
