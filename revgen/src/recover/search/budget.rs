//! The count of steps that bounds a search, and its progress reports.

use core::ops::ControlFlow;

use crate::recover::RecoverError;

pub type Progress<'a> = dyn FnMut(f64) -> ControlFlow<()> + 'a;

/// Takes a state that may fit, and says whether it does.
pub type Visit<'a> = dyn FnMut(u128, &mut Budget) -> Result<bool, RecoverError> + 'a;

/// Steps between two reports: some hundredths of a second.
const STRETCH: u64 = 1 << 19;

/// Limits the work of a search. Its unit is one step of the lattice enumeration, and all other work is counted as so many of those.
pub struct Budget<'a> {
    /// Whether one state will do, and a rare miss is allowed.
    pub is_quick: bool,
    /// What the numbers tell past the state. A second one fits by chance once in 2 to this power.
    pub spare: f64,
    /// Whether a search has left out unlikely states.
    pub is_partial: bool,
    pub spent: u64,
    pub limit: u64,
    /// What `spent` is at each end of the progress bar.
    span: [u64; 2],
    next_report: u64,
    progress: &'a mut Progress<'a>,
}

impl<'a> Budget<'a> {
    pub fn new(limit: u64, is_quick: bool, progress: &'a mut Progress<'a>) -> Self {
        let spare = 0.0;
        let is_partial = false;
        let span = [0, limit];
        Self { is_quick, spare, is_partial, spent: 0, limit, span, next_report: 0, progress }
    }

    pub fn left(&self) -> f64 {
        self.limit.saturating_sub(self.spent) as f64
    }

    /// Starts the progress bar again, for a search that should take `steps`.
    pub fn expect(&mut self, steps: f64) {
        if steps > 4.0 * STRETCH as f64 {
            self.span = [self.spent, self.spent + steps.min(self.left()) as u64 + 1];
        }
    }

    #[inline]
    pub fn spend(&mut self, steps: u64) -> Result<(), RecoverError> {
        self.spent += steps;
        if self.spent >= self.next_report {
            self.next_report = self.spent + STRETCH;
            let [from, to] = self.span;
            if (self.progress)(((self.spent - from) as f64 / (to - from) as f64).min(1.0))
                .is_break()
            {
                return Err(RecoverError::Stopped);
            }
        }
        if self.spent > self.limit { Err(RecoverError::TooHard) } else { Ok(()) }
    }
}
