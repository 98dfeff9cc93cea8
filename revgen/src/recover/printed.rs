//! A log, with how its numbers were made.

use super::text::{Log, Selection};
use super::{Conventions, Reading, RecoverError};

/// The numbers that a program printed, in order.
///
/// The text can have labels, titles, footers, columns, brackets, quotes and `#` comments. `?` stands for a
/// draw that was not seen. Where it can be read in two ways, the generator decides, and
/// [`recover_with_notes`](super::recover_with_notes) says what came of that.
#[derive(Clone, Debug)]
pub struct Printed {
    pub(super) log: Log,
    pub(super) reading: Reading,
    pub(super) every: u64,
    pub(super) conventions: Conventions,
    first_line: usize,
}

impl Printed {
    /// Reads a string, or a file's bytes in UTF-8 or UTF-16.
    ///
    /// # Errors
    /// If the text is too large, has no numbers, or starts with what no generator gives under this reading.
    pub fn parse(text: impl AsRef<[u8]>, reading: Reading) -> Result<Self, RecoverError> {
        Self::select(text, reading, &Selection::default())
    }

    /// [`parse`](Self::parse), for one column or some lines.
    ///
    /// # Errors
    /// As for `parse`, and if there is no such column.
    pub fn select(
        text: impl AsRef<[u8]>,
        reading: Reading,
        selection: &Selection,
    ) -> Result<Self, RecoverError> {
        let log = Log::new(text.as_ref(), selection)?;
        let first_line = first_line(&log, reading.check()?)?;
        Ok(Self { log, reading, every: 1, conventions: Conventions::default(), first_line })
    }

    /// Takes each number to be from the first of so many steps.
    #[must_use]
    pub fn every(self, steps: u64) -> Self {
        Self { every: steps, ..self }
    }

    /// Takes the numbers to be a program's values or floats.
    #[doc(hidden)]
    #[must_use]
    pub fn with_conventions(self, conventions: Conventions) -> Self {
        Self { conventions, ..self }
    }

    /// The line of the first number that could be a draw, counted from 1. Those before it were passed over.
    #[must_use]
    pub fn first_line(&self) -> usize {
        self.first_line
    }
}

/// That of the first layout which the reading could have printed, or else the first fault.
fn first_line(log: &Log, reading: Reading) -> Result<usize, RecoverError> {
    let admits = |number| reading.admit(number, None).is_ok();
    let mut fault = None;
    for choices in [Log::choices, Log::reparsed_choices] {
        let choices = choices(log, reading.is_integer(), &admits);
        for layout in choices.iter().flat_map(|choice| &choice.layouts) {
            let checked = layout.head().and_then(|head| {
                for seen in head
                    .numbers
                    .iter()
                    .filter(|seen| !seen.number.is_negative || !reading.is_integer())
                {
                    let bad = |cause| RecoverError::BadText { line: seen.line, cause };
                    reading.admit(seen.number, None).map_err(bad)?;
                }
                Ok(head.numbers[0].line)
            });
            match checked {
                Ok(line) => return Ok(line),
                Err(error) => fault = fault.or(Some(error)),
            }
        }
    }
    Err(fault.unwrap_or(RecoverError::NoNumbers))
}
