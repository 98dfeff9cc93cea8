//! The fill of a run-time LCG whose modulus is a power of two up to 2^64. Its step is so cheap that a second
//! loop would double the time, so one loop both makes and converts the values.

use super::values::Lanes;
use crate::arithmetic::{InstructionSet, Modulus, Unsigned, dispatch};
use crate::draw::conversion::Conversion;
use crate::engine::{LANES, unaligned_prefix};
use crate::families::lcg::{BlockStart, LaneFormula};

/// Fills `buffer` from `state` on, and returns the state that this leads to. `State` is the word that holds a state,
/// and `Value` the one that holds a value.
#[inline(never)]
pub fn fill<State: Unsigned, Value: Unsigned, V: Unsigned, K: Conversion<V>>(
    lanes: Lanes,
    mut state: u128,
    buffer: &mut [K::Item],
) -> u128 {
    let Lanes { tables, table, shape, map } = lanes;
    dispatch(
        buffer,
        #[inline(always)]
        |mut buffer, set| {
            let word = const { &Modulus::above(State::LARGEST) };
            let scale = &tables.scale.as_power_of_two::<Value>();
            // With the window moved to the top of the word, one shift cuts it out.
            let up = (word.bits() - tables.window.high) % word.bits();
            let down = (up + tables.window.low) % word.bits();
            let mut length = unaligned_prefix(buffer).unwrap_or(LANES);
            while !buffer.is_empty() {
                let block;
                (block, buffer) = buffer.split_at_mut(length.min(buffer.len()));
                // Each formula is a base, plus a factor times the table's entry.
                let (base, factor) = match shape {
                    LaneFormula::General => (state, word.sub(map.apply(state, word), state)),
                    LaneFormula::Multiplicative => (0, state),
                    LaneFormula::Additive => (state, 1),
                };
                let general = LaneFormula::General;
                let next = word.add(base, factor);
                let start = &BlockStart::new(base, next, general, word);
                state =
                    table.ahead(start, block.len() - 1, InstructionSet::Portable, general, word);
                let moved = &BlockStart::new(base << up, next << up, general, word);
                for lane in 0..block.len().min(LANES) {
                    let top = table.ahead(moved, lane, set, general, word) as u64;
                    let value =
                        if word.bits() == 32 { u64::from(top as u32 >> down) } else { top >> down };
                    block[lane] = K::of_value(Value::truncate(value.into()).into(), scale);
                }
                length = LANES;
            }
        },
    );
    tables.parameters.modulus.reduce(state)
}
