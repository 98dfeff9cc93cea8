//! Marks of the steps that a run has taken, and of those that it has undone and can replay.

use super::delta_stack::DeltaStack;

/// Marks are below this. One that has been set aside is stored as its distance from here, so those rise too.
pub const END: u64 = 1 << 62;

/// A rising sequence of integers, which is cut at the present step.
#[derive(Clone, Default)]
pub struct Tape {
    pub past: DeltaStack,
    pub future: DeltaStack,
}

impl Tape {
    pub fn bytes(&self) -> usize {
        self.past.bytes().len() + self.future.bytes().len()
    }

    /// Takes the marks from `first` on out of the past, and says whether there were any. They go to the future if `is_kept`.
    pub fn rewind(&mut self, first: u64, is_kept: bool) -> bool {
        if is_kept {
            self.past.visit(first, |mark| self.future.push(END - mark));
        }
        self.past.cut(first)
    }

    /// Brings the marks below `end` back from the future, and says whether there were any.
    pub fn replay(&mut self, end: u64) -> bool {
        self.future.visit(END + 1 - end, |mirrored| self.past.push(END - mirrored));
        self.future.cut(END + 1 - end)
    }
}
