//! The words that have flowed out of the coordinates' heads, streamed as a rANS coder does it.

use std::vec::Vec;

use super::friction::Friction;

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
        let end = friction.heads().end;
        for head in heads.iter_mut().filter(|head| **head >= end) {
            if *head as u32 != 0 || !self.0.is_empty() {
                self.0.push(*head as u32);
            }
            *head >>= 32;
        }
    }

    /// Undoes [`spill`](Self::spill) into `refilled`, and returns the length to
    /// [`truncate`](Self::truncate) to once the step has succeeded.
    pub fn refill(&self, heads: &[u64], refilled: &mut [u64]) -> usize {
        refilled.copy_from_slice(heads);
        let mut words = self.0.iter();
        for head in refilled.iter_mut().rev().filter(|head| **head >> 32 == 0) {
            *head = *head << 32 | u64::from(*words.next_back().unwrap_or(&0));
        }
        words.len()
    }

    pub fn truncate(&mut self, length: usize) {
        self.0.truncate(length);
        if self.0.capacity() > 4 * length + 1024 {
            self.0.shrink_to(2 * length);
        }
    }
}
