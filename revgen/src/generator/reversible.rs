//! The trait through which every generator is used.

use rand_core::Rng;

use super::{Interleaved, IterNext, IterPrev, StreamError, streams};
use crate::arithmetic::Unsigned;
use crate::cycle::{DistanceError, Period};
use crate::draw::below::{Below, swap_each};
use crate::draw::conversion::{Floats, Singles, Values};
use crate::draw::keyed::{self, KeyedDistribution};
use crate::draw::normal::Normal;
#[cfg(feature = "rayon")]
use crate::draw::parallel;
use crate::draw::sample::SampleRng;
use crate::draw::{OutputRule, bytes, fill, single};
use crate::engine::Jump;

/// A generator that runs both ways.
///
/// **Every `next…` has a `prev…` that undoes it and returns the same result.** Calls of any kinds,
/// undone in the opposite order, leave the generator equal to what it was. Going back past the seed
/// is as good as going forward. Nothing is stored, and nothing is cached between calls.
///
/// ```
/// use revgen::prelude::*;
///
/// let mut rng = revgen::presets::Pcg64Dxsm::seed_from_u64(7);
/// let start = rng.clone();
/// let float = rng.next_f64();
/// let die = rng.next_below(6);
///
/// assert_eq!(rng.prev_below(6), die);
/// assert_eq!(rng.prev_f64(), float);
/// assert_eq!(rng, start);
/// ```
///
/// The macros implement this trait. It cannot be implemented by hand.
pub trait Reversible: Rng + Clone {
    /// What one step yields: the new state as one integer, unless `bits` or `output` says otherwise.
    type Value: Unsigned;

    #[doc(hidden)]
    type Engine: Jump;
    #[doc(hidden)]
    type OutputRule: OutputRule<Self::Engine, Item = Self::Value>
        + OutputRule<<Self::Engine as Jump>::Strided, Item = Self::Value>;
    /// A copy, for the calls that only look.
    #[doc(hidden)]
    fn to_engine(&self) -> Self::Engine;
    /// Runs `work` on the engine: in place if the struct holds one, and otherwise on a copy.
    #[doc(hidden)]
    fn drive<T>(&mut self, work: impl FnOnce(&mut Self::Engine) -> T) -> T;

    /// Takes one step, and returns its value.
    #[inline]
    fn next(&mut self) -> Self::Value {
        self.drive(single::next::<_, Self::OutputRule, Values>)
    }

    /// Undoes [`next`](Self::next).
    #[inline]
    fn prev(&mut self) -> Self::Value {
        self.drive(single::prev::<_, Self::OutputRule, Values>)
    }

    /// Takes one step, and returns its [`float`](crate::Output::float): in [0, 1), unless the output says
    /// otherwise.
    #[inline]
    fn next_f64(&mut self) -> f64 {
        self.drive(single::next::<_, Self::OutputRule, Floats>)
    }

    /// Undoes [`next_f64`](Self::next_f64).
    #[inline]
    fn prev_f64(&mut self) -> f64 {
        self.drive(single::prev::<_, Self::OutputRule, Floats>)
    }

    /// Takes one step, and returns its float in [0, 1): rounded if there are at most 2^24 values,
    /// and otherwise cut to its top 24 bits.
    #[inline]
    fn next_f32(&mut self) -> f32 {
        self.drive(single::next::<_, Self::OutputRule, Singles>)
    }

    /// Undoes [`next_f32`](Self::next_f32).
    #[inline]
    fn prev_f32(&mut self) -> f32 {
        self.drive(single::prev::<_, Self::OutputRule, Singles>)
    }

    /// Undoes [`Rng::next_u32`].
    #[inline]
    fn prev_u32(&mut self) -> u32 {
        self.drive(single::prev_word::<_, Self::OutputRule, 32>) as u32
    }

    /// Undoes [`Rng::next_u64`].
    #[inline]
    fn prev_u64(&mut self) -> u64 {
        self.drive(single::prev_word::<_, Self::OutputRule, 64>)
    }

    /// Undoes [`Rng::fill_bytes`] on a buffer of this length, and gives the same bytes.
    fn fill_prev_bytes(&mut self, bytes: &mut [u8]) {
        self.drive(|engine| bytes::prev::<_, Self::OutputRule>(engine, bytes));
    }

    /// Goes forward by any number of steps, in logarithmic time.
    ///
    /// # Panics
    /// A [`reversible_step`](crate::reversible_step) generator with no jump-ahead, such as SFC64, takes single steps.
    /// It panics at once if there are more than 2^32, and stays as it was. So do the calls that build on this one.
    #[inline]
    fn advance(&mut self, steps: u128) {
        self.drive(|engine| engine.advance(steps));
    }

    /// Undoes [`advance`](Self::advance), at the same cost.
    #[inline]
    fn rewind(&mut self, steps: u128) {
        self.drive(|engine| engine.rewind(steps));
    }

    /// Advances if `steps` is positive, and rewinds if it is negative.
    #[inline]
    fn jump(&mut self, steps: i128) {
        if steps < 0 {
            self.rewind(steps.unsigned_abs())
        } else {
            self.advance(steps.unsigned_abs())
        }
    }

    /// Fills `buffer` as calls of [`next`](Self::next) would, with SIMD.
    #[inline]
    fn fill_next(&mut self, buffer: &mut [Self::Value]) {
        self.drive(|engine| fill::next::<_, Self::OutputRule, Values>(engine, buffer));
    }

    /// Undoes [`fill_next`](Self::fill_next), and gives the same buffer in the same order.
    #[inline]
    fn fill_prev(&mut self, buffer: &mut [Self::Value]) {
        self.drive(|engine| fill::prev::<_, Self::OutputRule, Values>(engine, buffer));
    }

    /// Fills `buffer` as calls of [`next_f64`](Self::next_f64) would, with SIMD.
    #[inline]
    fn fill_next_f64(&mut self, buffer: &mut [f64]) {
        self.drive(|engine| fill::next::<_, Self::OutputRule, Floats>(engine, buffer));
    }

    /// Undoes [`fill_next_f64`](Self::fill_next_f64), and gives the same buffer in the same order.
    #[inline]
    fn fill_prev_f64(&mut self, buffer: &mut [f64]) {
        self.drive(|engine| fill::prev::<_, Self::OutputRule, Floats>(engine, buffer));
    }

    /// Fills `buffer` as calls of [`next_f32`](Self::next_f32) would, with SIMD.
    #[inline]
    fn fill_next_f32(&mut self, buffer: &mut [f32]) {
        self.drive(|engine| fill::next::<_, Self::OutputRule, Singles>(engine, buffer));
    }

    /// Undoes [`fill_next_f32`](Self::fill_next_f32), and gives the same buffer in the same order.
    #[inline]
    fn fill_prev_f32(&mut self, buffer: &mut [f32]) {
        self.drive(|engine| fill::prev::<_, Self::OutputRule, Singles>(engine, buffer));
    }

    /// [`fill_next`](Self::fill_next) on any number of threads. Feature `rayon`.
    #[cfg(feature = "rayon")]
    fn par_fill_next(&mut self, buffer: &mut [Self::Value]) {
        self.drive(|engine| {
            parallel::next(engine, buffer, 1, fill::next::<_, Self::OutputRule, Values>)
        });
    }

    /// [`fill_prev`](Self::fill_prev) on any number of threads. Feature `rayon`.
    #[cfg(feature = "rayon")]
    fn par_fill_prev(&mut self, buffer: &mut [Self::Value]) {
        self.drive(|engine| {
            parallel::prev(engine, buffer, 1, fill::next::<_, Self::OutputRule, Values>)
        });
    }

    /// [`fill_next_f64`](Self::fill_next_f64) on any number of threads. Feature `rayon`.
    #[cfg(feature = "rayon")]
    fn par_fill_next_f64(&mut self, buffer: &mut [f64]) {
        self.drive(|engine| {
            parallel::next(engine, buffer, 1, fill::next::<_, Self::OutputRule, Floats>)
        });
    }

    /// [`fill_prev_f64`](Self::fill_prev_f64) on any number of threads. Feature `rayon`.
    #[cfg(feature = "rayon")]
    fn par_fill_prev_f64(&mut self, buffer: &mut [f64]) {
        self.drive(|engine| {
            parallel::prev(engine, buffer, 1, fill::next::<_, Self::OutputRule, Floats>)
        });
    }

    /// Calls [`next`](Self::next) without end. `nth` and `skip` jump.
    fn iter_next(&mut self) -> IterNext<'_, Self> {
        IterNext(self)
    }

    /// Calls [`prev`](Self::prev) without end. `nth` and `skip` jump.
    fn iter_prev(&mut self) -> IterPrev<'_, Self> {
        IterPrev(self)
    }

    /// A copy that is `index` × `stride` steps on. The product may be above 2^128.
    ///
    /// Modulo 2^k, take an odd `stride`. With a multiple of a large power of two, the copies' states
    /// agree in their low bits, and their values are related unless the output mixes very well.
    #[must_use]
    fn substream(&self, index: u64, stride: u128) -> Self {
        let mut stream = self.clone();
        stream.drive(|engine| streams::advance_by_strides(engine, index, stride));
        stream
    }

    /// [`substream`](Self::substream), if substreams 0 to `index` of `stride` values do not overlap.
    ///
    /// Values repeat sooner than states do if they leave out the state's top bits, as `MsvcRand`'s do.
    ///
    /// # Errors
    /// If they wrap round the period of this state's values, if that is unknown, or if `stride` is 0.
    fn try_substream(&self, index: u64, stride: u128) -> Result<Self, StreamError> {
        if stride == 0 {
            return Err(StreamError::ZeroStride);
        }
        streams::has_room(self, index, stride)?;
        Ok(self.substream(index, stride))
    }

    /// A generator of this one's values number `index`, `index` + `count`, `index` + 2·`count` and so
    /// on, counting from 0. This is also called leapfrogging.
    ///
    /// An LCG's multiplier is raised to the power `count`, which can make a poor one. Modulo 2^k, an
    /// even `count` also shortens the period and holds low bits still. In the other families each
    /// value costs `count` steps or a jump, so prefer [`substream`](Self::substream).
    ///
    /// # Panics
    /// If `index` is not below `count`.
    #[must_use]
    #[track_caller]
    fn interleaved(&self, index: u64, count: u64) -> Interleaved<Self> {
        match Interleaved::new(self, index, count) {
            Ok(stream) => stream,
            Err(error) => panic!("{error}"),
        }
    }

    /// [`interleaved`](Self::interleaved), if `count` streams of `length` values do not overlap.
    ///
    /// # Errors
    /// If they wrap round the period of this state's values, if that is unknown, or if `index` is not below `count`.
    fn try_interleaved(
        &self,
        index: u64,
        count: u64,
        length: u128,
    ) -> Result<Interleaved<Self>, StreamError> {
        let stream = Interleaved::new(self, index, count)?;
        streams::has_room(self, count - 1, length)?;
        Ok(stream)
    }

    /// The length of the cycle that this state is on, which can be shorter than `PERIOD`.
    fn period(&self) -> Period {
        self.to_engine().period()
    }

    /// The fewest steps forward from this generator to `other`.
    ///
    /// An LCG modulo a power of two takes one round per bit. Any other is solved if the period's prime
    /// factors are below 2^40, or if the distance is, in at most 16 MiB and two million steps per
    /// factor. Without the feature `std` those bounds are 2^29 and 8 KiB of stack.
    ///
    /// An xorshift, an MRG or a Mersenne Twister is searched up to 2^36 steps, with a table of at most
    /// 768 KiB, or without `std` 12 KiB of stack. Those are the steps of the generator itself, even if it is interleaved.
    /// [`reversible_step`](crate::reversible_step) gives the bounds for a nonlinear generator.
    ///
    /// # Errors
    /// If there is no such distance, or if it cannot be found within the bounds. If a search finds that `other` is
    /// a little behind, the error is [`Behind`](DistanceError::Behind), and has the distance.
    fn distance_to(&self, other: &Self) -> Result<u128, DistanceError> {
        self.to_engine().distance_to(&other.to_engine(), u64::MAX)
    }

    /// Runs `sampler` on a temporary generator keyed by one [`next_u64`](Rng::next_u64), so that it
    /// takes the same number of steps however many draws the sampler makes.
    ///
    /// A sample therefore has at most 2^64 outcomes, and differs from what the sampler would give if
    /// it drew from this generator directly.
    #[inline]
    fn next_with<T>(&mut self, sampler: impl FnOnce(&mut SampleRng) -> T) -> T {
        self.drive(|engine| single::with_key::<_, Self::OutputRule, _>(engine, true, sampler))
    }

    /// Undoes [`next_with`](Self::next_with), and runs `sampler` on the same draws.
    #[inline]
    fn prev_with<T>(&mut self, sampler: impl FnOnce(&mut SampleRng) -> T) -> T {
        self.drive(|engine| single::with_key::<_, Self::OutputRule, _>(engine, false, sampler))
    }

    /// A sample of any distribution, as [`next_with`](Self::next_with) would give it. Feature `rand`.
    ///
    /// If the distribution panics, its key stays drawn, and [`prev_u64`](Self::prev_u64) puts it back.
    /// `next_with` does that itself, at some cost in speed.
    #[cfg(feature = "rand")]
    #[inline(always)]
    fn next_sample<T>(&mut self, distribution: &impl rand::distr::Distribution<T>) -> T {
        // With a closure or any clean-up here, rustc would not inline the sampler as it does a
        // direct call.
        distribution.sample(&mut SampleRng::new(super::next_word::<Self, 64>(self)))
    }

    /// Undoes [`next_sample`](Self::next_sample). Feature `rand`.
    ///
    /// If the distribution panics, its key stays undone.
    #[cfg(feature = "rand")]
    #[inline(always)]
    fn prev_sample<T>(&mut self, distribution: &impl rand::distr::Distribution<T>) -> T {
        distribution.sample(&mut SampleRng::new(self.prev_u64()))
    }

    /// A standard normal, from one [`next_u64`](Rng::next_u64). It has the same bits on every platform.
    #[inline]
    fn next_normal(&mut self) -> f64 {
        Normal.one(self.next_u64())
    }

    /// Undoes [`next_normal`](Self::next_normal).
    #[inline]
    fn prev_normal(&mut self) -> f64 {
        Normal.one(self.prev_u64())
    }

    /// Fills `buffer` as calls of [`next_normal`](Self::next_normal) would.
    #[inline]
    fn fill_next_normal(&mut self, buffer: &mut [f64]) {
        self.drive(|engine| keyed::next::<_, Self::OutputRule, _>(engine, buffer, Normal));
    }

    /// Undoes [`fill_next_normal`](Self::fill_next_normal), and gives the same buffer in the same order.
    #[inline]
    fn fill_prev_normal(&mut self, buffer: &mut [f64]) {
        self.drive(|engine| keyed::prev::<_, Self::OutputRule, _>(engine, buffer, Normal));
    }

    /// [`fill_next_normal`](Self::fill_next_normal) on any number of threads. Feature `rayon`.
    #[cfg(feature = "rayon")]
    fn par_fill_next_normal(&mut self, buffer: &mut [f64]) {
        self.drive(|engine| parallel::next_keyed::<_, Self::OutputRule, _>(engine, buffer, Normal));
    }

    /// [`fill_prev_normal`](Self::fill_prev_normal) on any number of threads. Feature `rayon`.
    #[cfg(feature = "rayon")]
    fn par_fill_prev_normal(&mut self, buffer: &mut [f64]) {
        self.drive(|engine| parallel::prev_keyed::<_, Self::OutputRule, _>(engine, buffer, Normal));
    }

    /// An unbiased integer in `0..bound`, from one [`next_u64`](Rng::next_u64).
    ///
    /// # Panics
    /// If `bound` is 0. The generator is then unchanged.
    #[inline]
    #[track_caller]
    fn next_below(&mut self, bound: u64) -> u64 {
        Below::new(bound).one(self.next_u64())
    }

    /// Undoes [`next_below`](Self::next_below).
    ///
    /// # Panics
    /// If `bound` is 0. The generator is then unchanged.
    #[inline]
    #[track_caller]
    fn prev_below(&mut self, bound: u64) -> u64 {
        Below::new(bound).one(self.prev_u64())
    }

    /// Fills `buffer` as calls of [`next_below`](Self::next_below) would, with SIMD.
    ///
    /// # Panics
    /// If `bound` is 0. The generator and the buffer are then unchanged.
    #[inline]
    #[track_caller]
    fn fill_next_below(&mut self, bound: u64, buffer: &mut [u64]) {
        let below = Below::new(bound);
        self.drive(|engine| keyed::next::<_, Self::OutputRule, _>(engine, buffer, below));
    }

    /// Undoes [`fill_next_below`](Self::fill_next_below), and gives the same buffer in the same order.
    ///
    /// # Panics
    /// If `bound` is 0. The generator and the buffer are then unchanged.
    #[inline]
    #[track_caller]
    fn fill_prev_below(&mut self, bound: u64, buffer: &mut [u64]) {
        let below = Below::new(bound);
        self.drive(|engine| keyed::prev::<_, Self::OutputRule, _>(engine, buffer, below));
    }

    /// Shuffles `items`, from one [`next_u64`](Rng::next_u64).
    ///
    /// There are at most 2^64 outcomes, so some orders of more than 20 items never come up.
    fn next_shuffle<T>(&mut self, items: &mut [T]) {
        swap_each(self.next_u64(), 1..items.len(), items);
    }

    /// Undoes [`next_shuffle`](Self::next_shuffle), and puts `items` back in the order they had.
    fn prev_shuffle<T>(&mut self, items: &mut [T]) {
        swap_each(self.prev_u64(), (1..items.len()).rev(), items);
    }
}
