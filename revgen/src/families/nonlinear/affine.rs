//! Jump-ahead for words whose step is x → A·x + b modulo 2^w, by repeated squaring.

use super::{StepCount, members};
use crate::families::words::Word;

/// The map on the words in `set`.
#[derive(Clone, Copy)]
struct AffineMap<W, const K: usize> {
    columns: [[W; K]; K],
    offset: [W; K],
    set: u64,
}

impl<W: Word, const K: usize> AffineMap<W, K> {
    /// Reads A and b off the step, at 0 and at each unit vector. The words outside the set are `start`'s.
    fn of(step: fn([W; K]) -> [W; K], start: [W; K], set: u64) -> Self {
        let mut origin = start;
        members(set).for_each(|word| origin[word] = W::ZERO);
        let mut map = Self { columns: [[W::ZERO; K]; K], offset: step(origin), set };
        for column in members(set) {
            let mut unit = origin;
            unit[column] = W::truncate(1);
            let image = step(unit);
            members(set)
                .for_each(|row| map.columns[column][row] = image[row].minus(map.offset[row]));
        }
        map
    }

    /// A·`vector` + `offset`.
    fn multiply_add(&self, vector: [W; K], mut offset: [W; K]) -> [W; K] {
        for column in members(self.set) {
            for row in members(self.set) {
                offset[row] = offset[row].plus(self.columns[column][row].times(vector[column]));
            }
        }
        offset
    }

    /// This map after `first`.
    fn after(&self, first: &Self) -> Self {
        let mut both = Self { offset: self.multiply_add(first.offset, self.offset), ..*self };
        for column in members(self.set) {
            both.columns[column] = self.multiply_add(first.columns[column], [W::ZERO; K]);
        }
        both
    }
}

/// The words in `set`, after so many calls of `step`.
pub fn jump<W: Word, const K: usize>(
    step: fn([W; K]) -> [W; K],
    start: [W; K],
    set: u64,
    steps: &StepCount,
) -> [W; K] {
    let one = AffineMap::of(step, start, set);
    let power = steps.bits().fold(AffineMap::of(|words| words, start, set), |power, is_set| {
        let square = power.after(&power);
        if is_set { one.after(&square) } else { square }
    });
    power.multiply_add(start, power.offset)
}
