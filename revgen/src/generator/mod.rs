//! The public calls.

mod check_output;
mod iter;
mod reversible;
pub mod seed;
mod streams;
mod traits;

pub use check_output::check_max;
pub use iter::{IterNext, IterPrev};
pub use reversible::Reversible;
#[cfg(feature = "recover")]
pub use streams::has_room;
pub use streams::{Interleaved, StreamError};
pub use traits::{FromEngine, drive_copy, next_bytes, next_word};
