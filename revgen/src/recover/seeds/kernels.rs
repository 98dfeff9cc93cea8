//! The first values from many seeds at once, in vector lanes, for the generators whose seeding is slow.
//!
//! A Mersenne Twister's value n depends only on the words n, n + 1 and n + 397 of its seeded state.

use core::array::from_fn;

use crate::arithmetic::dispatch;
use crate::families::twister::block::{Twist, temper, twisted};
use crate::families::words::Word;
use crate::presets::{Mt19937, Mt19937_64, Narrow, Wide};

/// Enough to hide the latency of a vector product.
pub const LANES: usize = 64;
/// The most values that a kernel gives.
pub const MAX_VALUES: usize = 128;

/// One value for each seed.
pub type Row = [u64; LANES];

/// A seeding that has a vector form, for seeds below 2^32.
#[derive(Clone, Copy)]
pub enum Kernel {
    Twister,
    WideTwister,
    PythonTwister,
    RTwister,
    Lammps,
}

impl Kernel {
    /// Fills `values` with the first ones from each seed.
    pub fn run(self, seeds: &[u32; LANES], values: &mut [Row]) {
        dispatch(
            values,
            #[inline(always)]
            |values, _| match self {
                Self::Twister => twister::<Narrow, 624>(values, *seeds, |word, index| {
                    stretch(word, index, Mt19937::SEEDING)
                }),
                Self::WideTwister => {
                    twister::<Wide, 312>(values, seeds.map(u64::from), |word, index| {
                        stretch(word, index, Mt19937_64::SEEDING)
                    })
                }
                Self::RTwister => {
                    let step = |word: u32, _| word.wrapping_mul(69069).wrapping_add(1);
                    let (mul, add) = (0..52)
                        .fold((1u32, 0), |(mul, add), _| (mul.wrapping_mul(69069), step(add, 0)));
                    twister::<Narrow, 624>(
                        values,
                        seeds.map(|seed| seed.wrapping_mul(mul).wrapping_add(add)),
                        step,
                    );
                }
                Self::PythonTwister => python(seeds, values),
                Self::Lammps => lammps(seeds, values),
            },
        );
    }
}

#[inline(always)]
fn stretch<W: Word>(word: W, index: usize, factor: W) -> W {
    (word ^ word >> (W::BITS - 2)).times(factor).plus(W::truncate(index as u128))
}

/// For a seeding in which each word follows from the one before, and from its own index.
#[inline(always)]
fn twister<T: Twist<N>, const N: usize>(
    values: &mut [Row],
    mut words: [T::Word; LANES],
    next: impl Fn(T::Word, usize) -> T::Word,
) {
    let mut early = [words; MAX_VALUES + 1];
    for index in 1..T::MIDDLE + values.len() {
        for word in &mut words {
            *word = next(*word, index);
        }
        if index <= values.len() {
            early[index] = words;
        }
        if let Some(place) = index.checked_sub(T::MIDDLE) {
            tempered::<T, N>([&early[place], &early[place + 1], &words], &mut values[place]);
        }
    }
}

#[inline(always)]
fn tempered<T: Twist<N>, const N: usize>(
    [first, second, middle]: [&[T::Word; LANES]; 3],
    values: &mut Row,
) {
    for lane in 0..LANES {
        values[lane] =
            temper::<T, N>(middle[lane] ^ twisted::<T, N>(first[lane], second[lane])).into() as u64;
    }
}

/// `init_by_array`, with a key of one word.
#[inline(always)]
fn python(seeds: &[u32; LANES], values: &mut [Row]) {
    let mut base = 19_650_218;
    let mut state = [[base; LANES]; 624];
    let mut last = state[0];
    for round in 0..624 + 623 {
        let place = round % 623 + 1;
        let words = &mut state[place];
        if round < 623 {
            base = stretch(base, place, Mt19937::SEEDING);
            *words = [base; LANES];
        }
        for lane in 0..LANES {
            let folded = last[lane] ^ last[lane] >> 30;
            last[lane] = match round {
                ..624 => (words[lane] ^ folded.wrapping_mul(1_664_525)).wrapping_add(seeds[lane]),
                _ => (words[lane] ^ folded.wrapping_mul(1_566_083_941)).wrapping_sub(place as u32),
            };
        }
        *words = last;
    }
    state[0] = [1 << 31; LANES];
    for (place, values) in values.iter_mut().enumerate() {
        tempered::<Narrow, 624>(
            [&state[place], &state[place + 1], &state[place + Narrow::MIDDLE]],
            values,
        );
    }
}

/// RANMAR's seeding, in lanes of 16 bits. LAMMPS drops the first value.
#[inline(always)]
fn lammps(seeds: &[u32; LANES], values: &mut [Row]) {
    let part = |part: fn(u32, u32) -> u32| {
        seeds.map(|seed| part(seed.wrapping_sub(1) / 30082, seed.wrapping_sub(1) % 30082) as u16)
    };
    let mut oldest = part(|ij, _| ij / 177 % 177 + 2);
    let mut older = part(|ij, _| ij % 177 + 2);
    let mut newest = part(|_, kl| kl / 169 % 178 + 1);
    let mut congruential = part(|_, kl| kl % 169);
    let mut lagged = [[0u32; LANES]; 97 + MAX_VALUES + 1];
    for word in lagged[..97].iter_mut().rev() {
        for _ in 0..2 {
            let mut half = [0u16; LANES];
            for _ in 0..12 {
                for lane in 0..LANES {
                    let product = (oldest[lane] * older[lane] % 179) * newest[lane] % 179;
                    (oldest[lane], older[lane], newest[lane]) =
                        (older[lane], newest[lane], product);
                    congruential[lane] = (53 * congruential[lane] + 1) % 169;
                    half[lane] = half[lane] << 1 | (congruential[lane] * product) >> 5 & 1;
                }
            }
            *word = from_fn(|lane| word[lane] << 12 | u32::from(half[lane]));
        }
    }
    let mut counter = 362_436u32;
    for step in 0..=values.len() {
        lagged[step + 97] =
            from_fn(|lane| lagged[step][lane].wrapping_sub(lagged[step + 64][lane]));
        counter = (counter + 16_777_213 - 7_654_321) % 16_777_213;
        if let Some(place) = step.checked_sub(1) {
            values[place] =
                lagged[step + 97].map(|word| (word.wrapping_sub(counter) & 0xFF_FFFF).into());
        }
    }
}
