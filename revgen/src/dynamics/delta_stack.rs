//! A stack of rising numbers, at little more than a byte each where they lie some 128 apart.

use std::vec::Vec;

/// A gap is written as a byte below this, and then as many higher ones as the rest of it needs.
const LOW: u64 = 224;
const HIGH: u64 = 256 - LOW;

/// A stack of increasing integers, stored as the variable-length differences between them.
#[derive(Clone, Default, PartialEq)]
pub struct DeltaStack {
    bytes: Vec<u8>,
    /// One more than the last mark.
    end: u64,
}

/// The last gap in `bytes`, and the bytes before it.
fn last_gap(bytes: &[u8]) -> Option<(u64, &[u8])> {
    let start = bytes.iter().rposition(|&byte| u64::from(byte) < LOW)?;
    let more = |rest: u64, &byte| rest.checked_mul(HIGH)?.checked_add(u64::from(byte) - LOW + 1);
    let rest = bytes[start + 1..].iter().rev().try_fold(0, more)?;
    Some((rest.checked_mul(LOW)?.checked_add(bytes[start].into())?, &bytes[..start]))
}

impl DeltaStack {
    /// `None` unless the bytes encode integers, all below `limit`.
    #[cfg(feature = "serde")]
    pub fn from_bytes(bytes: Vec<u8>, limit: u64) -> Option<Self> {
        let mut end = 0u64;
        let mut unread = &bytes[..];
        while !unread.is_empty() {
            let (gap, earlier) = last_gap(unread)?;
            (end, unread) = (end.checked_add(gap)?.checked_add(1)?, earlier);
        }
        (end <= limit).then_some(Self { bytes, end })
    }

    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// `mark` must be above all the others.
    pub fn push(&mut self, mark: u64) {
        let gap = mark - self.end;
        self.bytes.push((gap % LOW) as u8);
        let mut rest = gap / LOW;
        while rest > 0 {
            self.bytes.push((LOW + (rest - 1) % HIGH) as u8);
            rest = (rest - 1) / HIGH;
        }
        self.end = mark + 1;
    }

    /// Visits the marks from `first` on, the last one first. Returns `end` and the length without them.
    pub fn visit(&self, first: u64, mut each: impl FnMut(u64)) -> (u64, usize) {
        let mut end = self.end;
        let mut unread = &self.bytes[..];
        while let Some((gap, earlier)) = (end > first).then(|| last_gap(unread)).flatten() {
            each(end - 1);
            (end, unread) = (end - 1 - gap, earlier);
        }
        (end, unread.len())
    }

    /// Drops the marks from `first` on, and says whether there were any.
    pub fn cut(&mut self, first: u64) -> bool {
        let had_any = self.end > first;
        let (end, length) = self.visit(first, |_| {});
        self.bytes.truncate(length);
        self.end = end;
        had_any
    }
}

#[cfg(test)]
mod tests {
    use std::vec::Vec;

    use crate::arithmetic::mix;

    #[test]
    fn gaps_of_every_size_come_back() {
        let mut delta_stack = super::DeltaStack::default();
        let mut all = Vec::new();
        let mut next = 0;
        for gap in (0..8000).chain((0..1000).map(|n| mix(n) >> (12 + n % 52))) {
            delta_stack.push(next + gap);
            all.push(next + gap);
            next += gap + 1;
        }
        for mark in all.into_iter().rev() {
            let mut seen = Vec::new();
            delta_stack.visit(mark, |mark| seen.push(mark));
            assert_eq!(seen, [mark]);
            assert!(!delta_stack.cut(mark + 1) && delta_stack.cut(mark));
        }
        assert!(delta_stack == super::DeltaStack::default());
    }
}
