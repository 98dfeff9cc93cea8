//! Single steps, and rand_core's words built from them.

use crate::Output;
use crate::arithmetic::Modulus;
use crate::engine::Engine;

/// Steps forward, and applies `read` to the state that the output reports on.
#[inline(always)]
pub fn next<O: Output, T>(
    engine: &mut impl Engine<State = O::State>,
    read: impl Fn(O::State) -> T,
) -> T {
    let before = engine.state();
    // The order changes only the schedule. A narrow step is the critical path and is best issued
    // first; a wide one would keep the multiplier from the output.
    if O::BEFORE_STEP && size_of::<O::State>() >= 16 {
        let result = read(before);
        engine.forward();
        return result;
    }
    engine.forward();
    read(if O::BEFORE_STEP { before } else { engine.state() })
}

/// Undoes [`next`].
#[inline(always)]
pub fn prev<O: Output, T>(
    engine: &mut impl Engine<State = O::State>,
    read: impl Fn(O::State) -> T,
) -> T {
    let after = engine.state();
    engine.backward();
    read(if O::BEFORE_STEP { engine.state() } else { after })
}

/// How an output's values make up a word of 32 or 64 bits, least significant piece first.
#[derive(Clone, Copy)]
pub struct Pieces {
    /// The steps that a word takes.
    pub count: u32,
    /// The bits that each gives.
    pub bits: u32,
    /// Whether the value is a whole `u32` or `u64`, which rand_pcg hands out from the low end.
    whole: bool,
    range: Modulus,
}

impl Pieces {
    pub const fn new(max: u128, word_bits: u32) -> Self {
        let range = Modulus::above(max);
        let whole = max == u32::MAX as u128 || max == u64::MAX as u128;
        // The low third of a value is left out: modulo 2^k it has a short period, and modulo
        // anything else it would make some pieces likelier than others.
        let usable = if whole { range.bits() } else { max.saturating_add(1).ilog2() * 2 / 3 };
        let (count, bits) = if usable >= word_bits {
            (1, word_bits)
        } else {
            // A `u64` is two `u32`s, so pieces never straddle its middle.
            let per_u32 = 32u32.div_ceil(if usable == 0 { 1 } else { usable }).next_power_of_two();
            (per_u32 * word_bits / 32, 32 / per_u32)
        };
        Self { count, bits, whole, range }
    }

    /// The bits that `value` gives to a word.
    #[inline(always)]
    pub fn piece(&self, value: u128) -> u64 {
        (if self.whole { value } else { self.range.leading_bits(value, self.bits) }) as u64
    }
}

/// A word of `BITS` bits, in the low end of the result.
#[inline(always)]
pub fn next_word<O: Output, const BITS: u32>(engine: &mut impl Engine<State = O::State>) -> u64 {
    let pieces = const { &Pieces::new(O::MAX, BITS) };
    let mut word = 0;
    for index in 0..pieces.count {
        word |= pieces.piece(next::<O, _>(engine, O::value).into()) << (index * pieces.bits);
    }
    word
}

/// Undoes [`next_word`].
#[inline(always)]
pub fn prev_word<O: Output, const BITS: u32>(engine: &mut impl Engine<State = O::State>) -> u64 {
    let pieces = const { &Pieces::new(O::MAX, BITS) };
    let mut word = 0;
    for index in (0..pieces.count).rev() {
        word |= pieces.piece(prev::<O, _>(engine, O::value).into()) << (index * pieces.bits);
    }
    word
}

/// Bytes come from `u64`s if one step gives that much, and otherwise from `u32`s.
const fn bytes_per_word(max: u128) -> usize {
    if Pieces::new(max, 64).count == 1 { 8 } else { 4 }
}

#[inline]
pub fn next_bytes<O: Output>(engine: &mut impl Engine<State = O::State>, bytes: &mut [u8]) {
    use core::convert::Infallible;
    use rand_core::utils::fill_bytes_via_next_word as fill;

    let Ok(()) = if const { bytes_per_word(O::MAX) } == 8 {
        fill(bytes, || Ok::<_, Infallible>(next_word::<O, 64>(engine)))
    } else {
        fill(bytes, || Ok(next_word::<O, 32>(engine) as u32))
    };
}

/// Undoes [`next_bytes`].
pub fn prev_bytes<O: Output>(engine: &mut impl Engine<State = O::State>, bytes: &mut [u8]) {
    let words = bytes.len().div_ceil(const { bytes_per_word(O::MAX) });
    engine.rewind(words as u128 * u128::from(const { Pieces::new(O::MAX, 32).count }));
    next_bytes::<O>(&mut { *engine }, bytes);
}
