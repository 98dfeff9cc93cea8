//! What revgen knows about a declaration before any number is drawn. Depend on `revgen` instead: the
//! crates pin each other's version, and nothing here is stable.
//!
//! [`parse`] reads arguments. [`lcg`] judges those of an LCG, with the help of [`numbers`]. With the feature
//! `macros`, `step` and `mrg` judge those of their families. The macros bring tokens and everything else
//! brings [`text`], so all share one wording of each [`Diagnostic`].

#![expect(missing_docs, reason = "items are public only for revgen's other crates")]

mod diagnostic;
pub mod lcg;
#[cfg(any(feature = "macros", test))]
pub mod mrg;
pub mod numbers;
pub mod parse;
#[cfg(any(feature = "macros", test))]
pub mod step;
pub mod text;

pub use diagnostic::{Diagnostic, Result, TokenRange};
pub use num_bigint::BigInt;
pub use num_integer::Integer;

pub fn least_common_multiple(numbers: &[BigInt]) -> BigInt {
    numbers.iter().fold(1.into(), |joint, number| joint.lcm(number))
}
