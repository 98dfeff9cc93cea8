//! Draws and fills of a generator that was chosen by name. With `forward` false, each undoes itself.

use revgen::__private::{Below, KeyedDistribution, Noise, Normal};

use crate::Generator;
use crate::erased::VALUE_BLOCK;

/// A buffer, and what to fill it with.
pub enum Fill<'a> {
    /// The low 64 bits of each value.
    Values(&'a mut [u64]),
    /// `next_f64`.
    Floats(&'a mut [f64]),
    /// `next_f32`.
    Singles(&'a mut [f32]),
    /// `next_normal`.
    Normals(&'a mut [f64]),
    /// The bytes of `next_u64`, least significant first.
    Words(&'a mut [[u8; 8]]),
    /// `next_below`. A bound of 0 stands for 2^64.
    Below(u64, &'a mut [u64]),
    /// The same, where the buffer comes with a bound in each place.
    BelowEach(&'a mut [u64]),
}

/// Samples are drawn one by one below this count, and otherwise from blocks of keys.
const FEW_KEYS: usize = 96;

/// A block of keys, aligned for vector stores.
#[repr(align(64))]
struct Keys([[u8; 8]; 512]);

impl Generator {
    /// `next`.
    pub fn value(&mut self, forward: bool) -> u128 {
        self.0.value(forward)
    }

    /// `next_f64`.
    pub fn float(&mut self, forward: bool) -> f64 {
        self.0.float(forward)
    }

    /// `next_u32`.
    pub fn word32(&mut self) -> u32 {
        self.0.word32()
    }

    /// `next_normal`.
    pub fn normal(&mut self, forward: bool) -> f64 {
        Normal.one(self.0.word64(forward))
    }

    /// `next_below`. A bound of 0 stands for 2^64.
    pub fn below(&mut self, forward: bool, bound: u64) -> u64 {
        let key = self.0.word64(forward);
        if bound == 0 { key } else { Below::new(bound).one(key) }
    }

    /// Fills a buffer as single calls would.
    pub fn fill(&mut self, forward: bool, fill: Fill) {
        match fill {
            Fill::Values(items) => {
                in_order(forward, items.chunks_mut(VALUE_BLOCK), |block| {
                    self.fill_values(forward, block)
                });
            }
            Fill::Floats(items) => self.0.fill_floats(forward, items),
            Fill::Singles(items) => self.0.fill_singles(forward, items),
            Fill::Normals(items) => self.fill_keyed(forward, items, Normal),
            Fill::Words(items) => self.draw_bytes(forward, 8 * items.len(), |generator| {
                generator.0.fill_words(items.as_flattened_mut());
            }),
            Fill::Below(0, items) => {
                in_order(forward, items.iter_mut(), |item| *item = self.below(forward, 0));
            }
            Fill::Below(bound, items) => self.fill_keyed(forward, items, Below::new(bound)),
            Fill::BelowEach(items) => {
                in_order(forward, items.iter_mut(), |item| *item = self.below(forward, *item));
            }
        }
    }

    fn fill_values(&mut self, forward: bool, items: &mut [u64]) {
        if self.0.fill_values(forward, items) {
            return;
        }
        let width = self.0.scale().piece_bits as usize / 8;
        let mut bytes = vec![0; width * items.len()];
        self.draw_bytes(forward, bytes.len(), |generator| generator.0.fill_words(&mut bytes));
        if width == 8 {
            let words = bytes.as_chunks().0.iter().map(|&word| u64::from_le_bytes(word));
            items.iter_mut().zip(words).for_each(|(item, word)| *item = word);
        } else {
            let words = bytes.as_chunks().0.iter().map(|&word| u32::from_le_bytes(word));
            items.iter_mut().zip(words).for_each(|(item, word)| *item = word.into());
        }
    }

    fn fill_keyed<D: KeyedDistribution>(
        &mut self,
        forward: bool,
        items: &mut [D::Item],
        distribution: D,
    ) {
        if items.len() < FEW_KEYS {
            let draw = |item: &mut _| *item = distribution.one(self.0.word64(forward));
            return in_order(forward, items.iter_mut(), draw);
        }
        self.draw_bytes(forward, 8 * items.len(), |generator| {
            let Keys(keys) = &mut Keys([[0; 8]; _]);
            for block in items.chunks_mut(keys.len()) {
                let keys = &mut keys[..block.len()];
                generator.0.fill_words(keys.as_flattened_mut());
                distribution.many(keys, block);
            }
        });
    }

    /// Runs `draw`, which takes `count` random bytes. To undo it, this jumps back and runs it on a copy.
    fn draw_bytes(&mut self, forward: bool, count: usize, draw: impl FnOnce(&mut Self)) {
        if forward {
            return draw(self);
        }
        self.0.skip(false, 8 * count as u128 / u128::from(self.0.scale().piece_bits));
        draw(&mut self.clone());
    }
}

impl Noise for Generator {
    fn normals(&mut self, forward: bool, buffer: &mut [f64]) {
        self.fill(forward, Fill::Normals(buffer));
    }
}

/// Visits `items` in the order that draws them, or in the order that undoes them.
fn in_order<T>(forward: bool, items: impl DoubleEndedIterator<Item = T>, visit: impl FnMut(T)) {
    if forward { items.for_each(visit) } else { items.rev().for_each(visit) }
}
