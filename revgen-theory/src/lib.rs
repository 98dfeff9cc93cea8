//! What revgen knows about a declaration before any number is drawn. Depend on `revgen` instead: the
//! crates pin each other's version, and nothing here is stable.
//!
//! [`spelling`] reads arguments, and [`check`] judges them with the help of [`numbers`]. The macro
//! brings tokens and everything else brings [`text`], so all share one wording of each [`Problem`].

#![expect(missing_docs, reason = "items are public only for revgen's other crates")]

pub mod check;
pub mod numbers;
mod problem;
pub mod spelling;
pub mod text;

pub use num_bigint::BigInt;
pub use problem::{Place, Problem, Result};
