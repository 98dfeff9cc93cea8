//! Any generator from its spelling, behind one type. The command and the Python package share it, so each
//! preset's calls are compiled once. Feature `catalog`, which is not public API.

mod calls;
mod kind;
mod seeds;
mod source;

pub use calls::{AnyGenerator, Fill, Generator};
pub use kind::Kind;
pub use source::named;

pub const PRESETS: &[&str] = crate::runtime::PRESETS;

/// Any error whose text is fit to show.
pub type Failure = std::boxed::Box<dyn core::error::Error + Send + Sync>;
