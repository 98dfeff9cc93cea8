//! An error or a warning.

use std::fmt::{self, Display};
use std::ops::Range;

/// Which tokens are at fault, by index. An empty range blames the whole declaration.
pub type TokenRange = Range<usize>;

pub type Result<T> = std::result::Result<T, Diagnostic>;

/// An error or a warning about a declaration, with the tokens that it points at.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    pub place: TokenRange,
    /// The rule that was broken, with the numbers.
    pub cause: String,
    /// The ways out, likeliest first.
    pub help: Vec<String>,
}

impl Diagnostic {
    pub fn new(place: &TokenRange, cause: impl Display, help: impl Display) -> Self {
        Self { place: place.clone(), cause: cause.to_string(), help: vec![help.to_string()] }
    }

    /// Puts first among the help any numbers with two meanings, since they are the likely cause.
    #[must_use]
    pub fn with_likely_causes(mut self, warnings: &[Self]) -> Self {
        let suspects = warnings.iter().take(3).map(|warning| {
            format!("the likely cause is that {}; {}", warning.cause, warning.help.join("; "))
        });
        self.help.splice(..0, suspects);
        self
    }
}

impl Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.cause)?;
        self.help.iter().try_for_each(|help| write!(f, "\nhelp: {help}"))
    }
}
