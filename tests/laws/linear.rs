//! Xorshifts and MRGs that reach each way of stepping, undoing and filling.

use revgen::DistanceError;
use revgen::prelude::*;
use revgen::presets::{GlibcRandom, Mrg32k3a, Mt19937, Xoshiro256PlusPlus};

/// `$plain` is the step as plain Rust.
macro_rules! shapes {
    ($($module:ident: #[$attribute:meta] $fields:tt, |$state:pat_param| $plain:expr;)+) => {$(
        mod $module {
            use revgen::prelude::*;

            shapes!(@struct #[$attribute] $fields);
            crate::obeys_the_laws!(Shape);

            #[test]
            fn it_takes_the_declared_step() {
                let mut rng = Shape::seed_from_u64(1);
                for _ in 0..300 {
                    let before @ $state = rng.state();
                    rng.next();
                    assert_eq!([rng.state(), Shape::forward(before)], [$plain; 2]);
                    assert_eq!(Shape::backward(rng.state()), before);
                    assert_eq!(Shape::new(rng.state()), rng);
                }
            }
        }
    )+};
    (@struct #[$attribute:meta] ($($fields:tt)*)) => { #[$attribute] #[allow(deprecated, reason = "a period may be short")] struct Shape($($fields)*); };
    (@struct #[$attribute:meta] $fields:tt) => { #[$attribute] struct Shape $fields };
}

fn pushed<W: Copy, const K: usize>(mut words: [W; K], newest: W) -> [W; K] {
    words.rotate_left(1);
    words[K - 1] = newest;
    words
}

shapes! {
    marsaglia: #[reversible_xorshift(full_period, bits = 32.., step = { x ^= x << 13; x ^= x >> 7; x ^= x << 17; })] { x: u64 },
        |x| { let x = x ^ x << 13; let x = x ^ x >> 7; x ^ x << 17 };
    // No equation can be solved alone, and the cycles differ in length.
    by_the_matrix: #[reversible_xorshift(step = {
        let t = self.0 & 0x0F | self.1 & 0xF0;
        self.1 = self.1 & 0x0F | self.0 & 0xF0;
        self.0 = t ^ t << 1 ^ self.2;
        self.2 = self.2.rotate_right(3) ^ self.1 >> 2;
    })] (u8, u8, u8),
        |[a, b, c]| { let (t, u) = (a & 0x0F | b & 0xF0, b & 0x0F | a & 0xF0); [t ^ t << 1 ^ c, u, c.rotate_right(3) ^ u >> 2] };
    xoshiro512: #[reversible_xorshift(full_period, step = {
        let t = s[1] << 11;
        s[2] ^= s[0]; s[5] ^= s[1]; s[1] ^= s[2]; s[7] ^= s[3];
        s[3] ^= s[4]; s[4] ^= s[5]; s[0] ^= s[6]; s[6] ^= s[7];
        s[6] ^= t;
        s[7] = rotl(s[7], 21);
    })] { s: [u64; 8] },
        |[a, b, c, d, e, f, g, h]| [a ^ g, b ^ c ^ a, c ^ a, d ^ e, e ^ f ^ b, f ^ b, g ^ h ^ d ^ b << 11, (h ^ d).rotate_left(21)];
    composite: #[reversible_mrg(mul = [6, -1], modulus = 1000)] { x: [u32; 2] }, |[a, b]| [b, (6 * b + 1000 - a) % 1000];
    wide_prime: #[reversible_mrg(mul = [-3, 1 << 63], modulus = 2**64 - 59)] (),
        |[a, b]| { let m = (1 << 64) - 59; [b, (((u128::from(a) << 63) + 3 * (m - u128::from(b))) % m) as u64] };
    longest_lag: #[reversible_mrg(lags = [128, 127, 126, 121], mul = [1, -1, 1, 1], modulus = 1 << 16)] (),
        |x| super::pushed(x, (x[0] + x[2] + x[7]).wrapping_sub(x[1]) % 65536);
}

#[test]
fn the_inverse_is_a_constant() {
    #[reversible_mrg(mul = [0, 1403580, -810728], modulus = 4294967087, full_period)]
    struct Recurrence;

    const AFTER: [u32; 3] = Recurrence::forward([5, u32::MAX, 7]);
    let terms =
        Recurrence::INV_MUL.iter().zip(AFTER).map(|(&mul, x)| u128::from(mul) * u128::from(x));
    assert_eq!(terms.sum::<u128>() % Recurrence::MODULUS, 5);
    assert_eq!(Recurrence::PERIOD.get(), Some(Recurrence::MODULUS.pow(3) - 1));
}

#[test]
fn every_distance_below_2_to_36_is_found() {
    fn reaches<G: Reversible + SeedableRng>() {
        let start = G::seed_from_u64(1);
        for steps in [0, 4095, 4096, 1 << 24, (1 << 36) - 1] {
            assert_eq!(start.distance_to(&start.substream(1, steps)), Ok(steps));
        }
    }
    reaches::<Xoshiro256PlusPlus>();
    reaches::<Mrg32k3a>();
    reaches::<GlibcRandom>();
    reaches::<Mt19937>();
}

#[test]
fn short_cycles_agree_with_walking() {
    #[reversible_mrg(mul = [2, 0, 5], modulus = 12)]
    struct Small;

    let states = (1..12 * 12 * 12)
        .step_by(29)
        .filter_map(|n| Small::try_new([n % 12, n / 12 % 12, n / 144]).ok());
    let states = Vec::from_iter(states);
    for (start, count) in states.iter().zip([1, 2, 3, 5].into_iter().cycle()) {
        let start = start.interleaved(0, count);
        let walk = Vec::from_iter((0..12 * 12 * 12).map(|steps| start.substream(1, steps)));
        let length = 1 + walk[1..].iter().position(|state| *state == start).unwrap();
        assert_eq!(start.period().get(), Some(length as u128));
        for other in
            states.iter().map(|state| state.interleaved(0, count)).chain([walk[length - 1].clone()])
        {
            let steps = walk[..length].iter().position(|state| *state == other);
            assert_eq!(
                start.distance_to(&other),
                steps.map(|steps| steps as u128).ok_or(DistanceError::DifferentCycles)
            );
        }
    }
}
