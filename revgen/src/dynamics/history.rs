//! The stack for the bits that friction removes, streamed out of the coordinates' heads as in a rANS coder.

use std::vec::Vec;

use super::friction::Friction;
use crate::arithmetic::dispatch;

/// Few heads move a word in any one step, so they are searched this many at a time.
const STRETCH: usize = 64;

/// With no early exit, so that it vectorises.
#[inline(always)]
fn any(heads: &[u64], test: impl Fn(u64) -> bool) -> bool {
    heads.iter().fold(0, |found, &head| found | u64::from(test(head)).wrapping_neg()) != 0
}

/// A stack that rests on endless zeros. They are never stored, so that equal histories compare equal.
#[derive(Clone, Default, PartialEq)]
pub struct History(Vec<u32>);

impl History {
    #[cfg(feature = "serde")]
    pub fn from_words(words: Vec<u32>) -> Option<Self> {
        (words.first() != Some(&0)).then_some(Self(words))
    }

    pub fn words(&self) -> &[u32] {
        &self.0
    }

    /// Moves a word out of each head that has outgrown its range, which leaves it below 2^32.
    pub fn spill(&mut self, heads: &mut [u64], friction: Friction) {
        let end = (friction.heads().end >> 32) as i64;
        let is_full = |head: u64| (head >> 32) as i64 >= end;
        dispatch(
            heads,
            #[inline(always)]
            |heads, _| {
                for stretch in heads.chunks_mut(STRETCH) {
                    if !any(stretch, is_full) {
                        continue;
                    }
                    for head in stretch.iter_mut().filter(|head| is_full(**head)) {
                        if *head as u32 != 0 || !self.0.is_empty() {
                            self.0.push(*head as u32);
                        }
                        *head >>= 32;
                    }
                }
            },
        );
    }

    /// Undoes [`spill`](Self::spill) into `refilled`, and returns the length to
    /// [`truncate`](Self::truncate) to once the step has succeeded.
    pub fn refill(&self, heads: &[u64], refilled: &mut [u64]) -> usize {
        let is_low = |head: u64| head >> 32 == 0;
        let mut words = self.0.iter();
        dispatch(
            refilled,
            #[inline(always)]
            |refilled, _| {
                for (stretch, heads) in
                    refilled.chunks_mut(STRETCH).zip(heads.chunks(STRETCH)).rev()
                {
                    let mut found = 0;
                    for (copy, &head) in stretch.iter_mut().zip(heads) {
                        (*copy, found) = (head, found | u64::from(is_low(head)).wrapping_neg());
                    }
                    if found == 0 {
                        continue;
                    }
                    for head in stretch.iter_mut().rev().filter(|head| is_low(**head)) {
                        *head = *head << 32 | u64::from(*words.next_back().unwrap_or(&0));
                    }
                }
            },
        );
        words.len()
    }

    pub fn truncate(&mut self, length: usize) {
        self.0.truncate(length);
        if self.0.capacity() > 4 * length + 1024 {
            self.0.shrink_to(2 * length);
        }
    }
}
