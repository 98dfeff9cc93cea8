//! Matsumoto and Nishimura's Mersenne Twisters.

use core::array::from_fn;
use core::fmt;

use super::engine_generator;
use crate::arithmetic::dispatch;
use crate::cycle::{LONG_PERIOD, Period, StateError, refuse};
use crate::families::twister::{MersenneTwister, Tempered, Twist};
use crate::generator::Reversible;

/// Declares a Mersenne Twister, and what the attributes would give it.
macro_rules! twister {
    ($(#[$doc:meta])* $preset:ident: [$word:ty; $count:literal], $numbers:ident { $($items:item)+ }, $seeding:literal) => {
        pub struct $numbers;

        impl Twist<$count> for $numbers {
            type Word = $word;
            $($items)+
        }

        $(#[$doc])*
        ///
        /// Two are equal if they will give the same values, wherever their blocks start.
        #[derive(Clone, PartialEq, Eq, Hash)]
        pub struct $preset(MersenneTwister<$numbers, $count>);

        impl $preset {
            /// The one cycle: 2^19937 − 1.
            pub const PERIOD: Period = LONG_PERIOD;
            pub(crate) const SEEDING: $word = $seeding;

            /// As the C++ constructor.
            #[must_use]
            pub fn seeded(seed: $word) -> Self {
                Self::new(Self::stretched(seed))
            }

            fn stretched(seed: $word) -> [$word; $count] {
                let mut next = seed;
                from_fn(|index| {
                    let word = next;
                    next = (word ^ word >> (<$word>::BITS - 2)).wrapping_mul(Self::SEEDING).wrapping_add(index as $word + 1);
                    word
                })
            }

            /// Starts from the last words of the recurrence, oldest first, as the C++ standard prints a state.
            /// Only the first one's bits from 31 up count.
            ///
            /// # Panics
            /// Where [`try_new`](Self::try_new) errs.
            #[must_use]
            #[track_caller]
            pub fn new(state: [$word; $count]) -> Self {
                match Self::try_new(state) {
                    Ok(generator) => generator,
                    Err(error) => refuse(error),
                }
            }

            /// [`new`](Self::new), for a state that nobody has checked.
            ///
            /// # Errors
            /// If all the bits that count are 0.
            pub fn try_new(state: [$word; $count]) -> Result<Self, StateError> {
                Self::from_block(state, $count)
            }

            /// The present state, as [`new`](Self::new) takes it.
            #[must_use]
            pub fn state(&self) -> [$word; $count] {
                self.0.past()
            }

            /// Starts from a block and the position of the next word in it, as libstdc++, Python, NumPy and R
            /// keep a state.
            ///
            /// # Errors
            /// If the position is past the block's end, or all the bits that count are 0.
            pub fn from_block(words: [$word; $count], position: usize) -> Result<Self, StateError> {
                MersenneTwister::new(words, position as u128).map(Self)
            }

            /// The present block and position, as [`from_block`](Self::from_block) takes them. The first
            /// word's low 31 bits are those that the recurrence implies, which a seed's are not.
            #[must_use]
            pub fn block(&self) -> ([$word; $count], usize) {
                self.0.block()
            }

            /// The length of the cycle that this state is on, which is [`PERIOD`](Self::PERIOD).
            #[must_use]
            pub fn period(&self) -> Period {
                Self::PERIOD
            }
        }

        engine_generator!($preset: $word, MersenneTwister<$numbers, $count>, Tempered<$numbers, $count>);

        /// It shows the next three values.
        impl fmt::Debug for $preset {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                let mut ahead = self.clone();
                let next: [_; 3] = from_fn(|_| ahead.next());
                f.debug_struct(stringify!($preset)).field("next", &next).finish_non_exhaustive()
            }
        }
    };
}

twister! {
    /// MT19937, the generator of C++, Python, NumPy's `RandomState`, PyTorch on the CPU and R. For replay only.
    ///
    /// Its values are linear, and any 624 in a row give its state away. Each program has a seeding and a float of its own:
    ///
    /// | Original | Here |
    /// |---|---|
    /// | libstdc++ 12: `std::mt19937 g(seed)`; `g()`; `g.discard(n)` | `seeded(seed)`; `next`; `advance(n)` |
    /// | CPython 3.11: `random.seed(n)`; `getrandbits(32)`; `random()` | [`seeded_as_python(n)`](Self::seeded_as_python); `next`; [`next_double`](Self::next_double) |
    /// | NumPy 2.4: `RandomState(seed)`, `np.random.seed(seed)`; `random_sample()` | `seeded(seed)`; `next_double` |
    /// | NumPy 2.4: `MT19937(seed)`; `random_raw()`; `Generator`'s `random()` | [`seeded_as_numpy(seed)`](Self::seeded_as_numpy); `next`; `next_double` |
    /// | PyTorch 2: `manual_seed(seed)` | `seeded`, of its low 32 bits |
    /// | R 4.2: `set.seed(n)`; `runif(1)` | [`seeded_as_r(n)`](Self::seeded_as_r); `next_f64` |
    ///
    /// Once in 2^32 draws the value is 0, and R then gives 1.16e-10. PyTorch's float is the value's low 24 bits, and is
    /// not `next_f32`. `next_u64` has its first value low, where NumPy and rand_mt have it high. NumPy's `jumped` is
    /// no fixed number of steps, and has no match.
    Mt19937: [u32; 624], Narrow {
        const MIDDLE: usize = 397;
        const MATRIX: u32 = 0x9908_B0DF;
        const TEMPERING: [(u32, u32); 4] = [(11, !0), (7, 0x9D2C_5680), (15, 0xEFC6_0000), (18, !0)];
    }, 1812433253
}

twister! {
    /// MT19937-64. For replay only.
    ///
    /// Its values are linear, and any 312 in a row give its state away.
    ///
    /// | libstdc++ 12 | Here |
    /// |---|---|
    /// | `std::mt19937_64 g(seed)` | `seeded(seed)` |
    /// | `g()`, `g.discard(n)` | `next`, `advance(n)` |
    ///
    /// `next_f64` is the value's top 53 bits. C++'s distributions give other numbers.
    Mt19937_64: [u64; 312], Wide {
        const MIDDLE: usize = 156;
        const MATRIX: u64 = 0xB502_6F5A_A966_19E9;
        const TEMPERING: [(u32, u64); 4] =
            [(29, 0x5555_5555_5555_5555), (17, 0x71D6_7FFF_EDA6_0000), (37, 0xFFF7_EEE0_0000_0000), (43, !0)];
    }, 6364136223846793005
}

impl Mt19937 {
    /// As Python's `random.seed`, for an integer. For a negative one give its magnitude, as Python takes it.
    #[must_use]
    pub fn seeded_as_python(seed: u128) -> Self {
        Self::seeded_by_words(seed, (u128::BITS - seed.leading_zeros()).div_ceil(32).max(1))
    }

    /// The original's `init_by_array`, of so many of the seed's words, the least significant first.
    pub(crate) fn seeded_by_words(seed: u128, length: u32) -> Self {
        let mut words = Self::stretched(19650218);
        let mut place = 1;
        // One pass stirs the seed's words in, and another stirs again.
        for round in 0..624 + 623 {
            let before = words[place - 1] ^ words[place - 1] >> 30;
            let piece = round % length;
            words[place] = if round < 624 {
                let stirred = words[place] ^ before.wrapping_mul(1664525);
                stirred.wrapping_add((seed >> (32 * piece)) as u32).wrapping_add(piece)
            } else {
                (words[place] ^ before.wrapping_mul(1566083941)).wrapping_sub(place as u32)
            };
            place += 1;
            if place == 624 {
                (words[0], place) = (words[623], 1);
            }
        }
        words[0] = 1 << 31;
        Self::new(words)
    }

    /// As R's `set.seed`. `i32::MIN` is R's `NA`, which it refuses.
    #[must_use]
    pub fn seeded_as_r(seed: i32) -> Self {
        let step = |word: &u32| Some(word.wrapping_mul(69069).wrapping_add(1));
        // R drops 50 words, and writes the position over the next.
        let mut words = core::iter::successors(Some(seed.cast_unsigned()), step).skip(52);
        Self::new(from_fn(|_| words.next().unwrap_or_default()))
    }

    /// Python's `random()`: 53 bits, in two steps.
    #[inline]
    pub fn next_double(&mut self) -> f64 {
        double([self.next(), self.next()])
    }

    /// Undoes [`next_double`](Self::next_double).
    #[inline]
    pub fn prev_double(&mut self) -> f64 {
        let second = self.prev();
        double([self.prev(), second])
    }

    /// Fills `buffer` as calls of [`next_double`](Self::next_double) would, with SIMD.
    #[inline]
    pub fn fill_next_double(&mut self, buffer: &mut [f64]) {
        self.fill_doubles(buffer.chunks_mut(PAIRS), Self::fill_next);
    }

    /// Undoes [`fill_next_double`](Self::fill_next_double), and gives the same buffer in the same order.
    #[inline]
    pub fn fill_prev_double(&mut self, buffer: &mut [f64]) {
        self.fill_doubles(buffer.rchunks_mut(PAIRS), Self::fill_prev);
    }

    fn fill_doubles<'a>(
        &mut self,
        blocks: impl Iterator<Item = &'a mut [f64]>,
        fill: impl Fn(&mut Self, &mut [u32]),
    ) {
        let mut pairs = [[0; 2]; PAIRS];
        for block in blocks {
            let pairs = &mut pairs[..block.len()];
            fill(self, pairs.as_flattened_mut());
            dispatch(
                block,
                #[inline(always)]
                |block, _| {
                    block.iter_mut().zip(&*pairs).for_each(|(item, &pair)| *item = double(pair))
                },
            );
        }
    }
}

/// The doubles that are made at once.
const PAIRS: usize = 1024;

/// The top 27 bits of one value, and the top 26 of the next.
#[inline(always)]
pub(crate) fn double([first, second]: [u32; 2]) -> f64 {
    let [high, low] = [first >> 5, second >> 6].map(|bits| f64::from(bits.cast_signed()));
    (high * f64::from(1 << 26) + low) / (1u64 << 53) as f64
}
