//! The loops that people write without revgen.

use rand::RngExt;
use rand_distr::StandardNormal;

const PRIME: u64 = u64::MAX - 58;
const PRIME_MUL: u64 = 13891176665706064842;

pub fn minstd(state: &mut u32) -> u32 {
    *state = (u64::from(*state) * 48271 % 2147483647) as u32;
    *state
}

pub fn drand48(state: &mut u64) -> f64 {
    *state = state.wrapping_mul(0x5_DEEC_E66D).wrapping_add(11) & ((1 << 48) - 1);
    *state as f64 / (1u64 << 48) as f64
}

pub fn randlc(state: &mut u64) -> f64 {
    *state = state.wrapping_mul(5u64.pow(13)) & ((1 << 46) - 1);
    *state as f64 / (1u64 << 46) as f64
}

pub fn clcg4(state: &mut [u64; 4]) -> f64 {
    const PARTS: [(u64, u64); 4] =
        [(45991, 2147483647), (207707, 2147483543), (138556, 2147483423), (49689, 2147483323)];
    let mut term = |part: usize| {
        let (mul, modulus) = PARTS[part];
        state[part] = state[part] * mul % modulus;
        state[part] as f64 * (1.0 / modulus as f64)
    };
    let mut sum = term(0) - term(1);
    sum += if sum < 0.0 { 1.0 } else { 0.0 };
    sum += term(2);
    sum -= if sum >= 1.0 { 1.0 } else { 0.0 };
    sum -= term(3);
    sum + if sum < 0.0 { 1.0 } else { 0.0 }
}

pub fn mrg32k3a(state: &mut [i64; 6]) -> f64 {
    const MODULI: [i64; 2] = [4294967087, 4294944443];
    let [x0, x1, x2, y0, y1, y2] = *state;
    let x = (1403580 * x1 - 810728 * x0).rem_euclid(MODULI[0]);
    let y = (527612 * y2 - 1370589 * y0).rem_euclid(MODULI[1]);
    *state = [x1, x2, x, y1, y2, y];
    (x - y + if x > y { 0 } else { MODULI[0] }) as f64 * (1.0 / (MODULI[0] + 1) as f64)
}

pub fn lagged((ring, oldest): &mut ([u32; 31], usize)) -> u32 {
    let sum =
        ring[*oldest].wrapping_add(ring[if *oldest < 3 { *oldest + 28 } else { *oldest - 3 }]);
    ring[*oldest] = sum;
    *oldest = if *oldest < 30 { *oldest + 1 } else { 0 };
    sum >> 1
}

pub fn prime64(state: &mut u64) -> u64 {
    *state = (u128::from(*state) * u128::from(PRIME_MUL) % u128::from(PRIME)) as u64;
    *state
}

/// BAOAB in `f64`, with unit masses, friction and temperature.
pub struct Baoab {
    dt: f64,
    positions: Vec<f64>,
    velocities: Vec<f64>,
    forces: Vec<f64>,
    rng: rand_pcg::Pcg64,
}

impl Baoab {
    pub fn new(dt: f64, count: usize) -> Self {
        let zeros = || vec![0.0; count];
        Self {
            dt,
            positions: zeros(),
            velocities: zeros(),
            forces: zeros(),
            rng: rand_pcg::Pcg64::new(1, 1),
        }
    }

    pub fn run(&mut self, steps: u64, force: impl Fn(&[f64], &mut [f64])) {
        let (half, decay) = (self.dt / 2.0, (-self.dt).exp());
        let noise = (1.0 - decay * decay).sqrt();
        for _ in 0..steps {
            for ((q, v), f) in self.positions.iter_mut().zip(&mut self.velocities).zip(&self.forces)
            {
                let kicked = *v + half * f;
                *v = decay * kicked + noise * self.rng.sample::<f64, _>(StandardNormal);
                *q += half * (kicked + *v);
            }
            force(&self.positions, &mut self.forces);
            self.velocities.iter_mut().zip(&self.forces).for_each(|(v, f)| *v += half * f);
        }
    }
}
