//! An error or a warning.

use std::fmt::{self, Display};
use std::ops::Range;

/// Which tokens are guilty, by index. An empty range blames the whole declaration.
pub type Place = Range<usize>;

pub type Result<T> = std::result::Result<T, Problem>;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Problem {
    pub place: Place,
    /// The rule that was broken, with the numbers.
    pub cause: String,
    /// The ways out, likeliest first.
    pub help: Vec<String>,
}

impl Problem {
    pub fn new(place: &Place, cause: impl Display, help: impl Display) -> Self {
        Self { place: place.clone(), cause: cause.to_string(), help: vec![help.to_string()] }
    }

    /// Puts first among the help any numbers with two meanings, since they are the likely cause.
    #[must_use]
    pub fn suspecting(mut self, doubts: &[Self]) -> Self {
        let suspects = doubts.iter().take(3).map(|doubt| {
            format!("the likely cause is that {}; {}", doubt.cause, doubt.help.join("; "))
        });
        self.help.splice(..0, suspects);
        self
    }
}

impl Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.cause)?;
        self.help.iter().try_for_each(|help| write!(f, "\nhelp: {help}"))
    }
}
