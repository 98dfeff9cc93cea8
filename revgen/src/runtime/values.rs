//! The loops that make a run-time LCG's values, one for each kind of modulus.

use super::shared::Tables;
use crate::arithmetic::{Affine, InstructionSet, Modulus, Unsigned, dispatch_up_to};
use crate::engine::LANES;
use crate::families::lcg::{BlockStart, LaneFormula, LaneTable};
use crate::output::Window;

/// What the fill loops need of a run-time LCG.
#[derive(Clone, Copy)]
pub struct Lanes<'a> {
    pub tables: &'a Tables,
    pub table: &'a LaneTable,
    pub shape: LaneFormula,
    pub map: Affine,
}

/// The narrowest word that holds the values.
pub trait Word: Unsigned {
    /// Fills `values` from `state` on, and returns the state that this leads to.
    fn make(lanes: Lanes, state: u128, values: &mut [Self]) -> u128;
}

macro_rules! words {
    ($($word:ty: $($bits:literal $state:ty),+;)+) => {$(
        impl Word for $word {
            #[inline]
            fn make(lanes: Lanes, state: u128, values: &mut [Self]) -> u128 {
                match lanes.tables.parameters.modulus.word_bits() {
                    $($bits => make::<$state, Self>(lanes, state, values),)+
                    _ => unreachable!("a value is no wider than its state"),
                }
            }
        }
    )+};
}

words! {
    u32: 32 u32, 64 u64, 128 u128;
    u64: 64 u64, 128 u128;
    u128: 128 u128;
}

fn make<State: Unsigned, W: Unsigned>(lanes: Lanes, mut state: u128, values: &mut [W]) -> u128 {
    let own = &lanes.tables.parameters.modulus;
    dispatch_up_to(
        own.best_set(),
        values,
        #[inline(always)]
        |values, set| {
            own.unswitch::<State>(
                // Unoptimised, the copies would only take up time and stack.
                #[cfg_attr(not(debug_assertions), inline(always))]
                |modulus| {
                    let modulus = match (modulus.is_power_of_two(), modulus.word_bits()) {
                        (false, _) => modulus,
                        // The window's mask does all that reducing modulo 2^k would.
                        (true, 128) => const { &Modulus::above(u128::MAX) },
                        (true, _) => unreachable!("a smaller power of two has a fill of its own"),
                    };
                    state = match lanes.shape {
                        LaneFormula::General => {
                            lanes.walk(LaneFormula::General, modulus, set, state, values)
                        }
                        LaneFormula::Multiplicative => {
                            lanes.walk(LaneFormula::Multiplicative, modulus, set, state, values)
                        }
                        LaneFormula::Additive => {
                            lanes.walk(LaneFormula::Additive, modulus, set, state, values)
                        }
                    };
                },
            );
        },
    );
    // Where a word holds the whole state, the value is nearly always all of it. So the loop leaves the window out.
    let window = lanes.tables.window;
    let largest = if own.is_power_of_two() { State::LARGEST } else { own.max() };
    if size_of::<W>() == size_of::<State>() && window.max(largest) < largest {
        for word in values {
            *word = W::truncate(value((*word).into(), window, 8 * size_of::<W>() as u32));
        }
    }
    own.reduce(state)
}

impl Lanes<'_> {
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn walk<W: Unsigned>(
        self,
        shape: LaneFormula,
        modulus: &Modulus,
        set: InstructionSet,
        mut state: u128,
        values: &mut [W],
    ) -> u128 {
        let table = self.table;
        let window = self.tables.window;
        let word_bits = modulus.word_bits();
        let holds_state = 8 * size_of::<W>() as u32 == word_bits;
        for block in values.chunks_mut(LANES) {
            let block_start =
                &BlockStart::new(state, self.map.apply(state, modulus), shape, modulus);
            state =
                table.ahead(block_start, block.len() - 1, InstructionSet::Portable, shape, modulus);
            for lane in 0..block.len().min(LANES) {
                let state = table.ahead(block_start, lane, set, shape, modulus);
                block[lane] =
                    W::truncate(if holds_state { state } else { value(state, window, word_bits) });
            }
        }
        state
    }
}

#[inline(always)]
fn value(state: u128, window: Window, word_bits: u32) -> u128 {
    let low = window.low;
    let mask = window.mask();
    match word_bits {
        32 => (state as u32 >> (low % 32) & mask as u32).into(),
        64 => (state as u64 >> (low % 64) & mask as u64).into(),
        // Vectors have no shift of 128 bits.
        _ => {
            let high = (state >> 64) as u64;
            let shift = low % 64;
            let (upper, lower) = if low < 64 { (high, state as u64) } else { (0, high) };
            let bottom = (lower >> shift | upper << 1 << (63 - shift)) & mask as u64;
            u128::from(upper >> shift & (mask >> 64) as u64) << 64 | u128::from(bottom)
        }
    }
}
