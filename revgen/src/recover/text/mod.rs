//! Decides which of a log's numbers could be the draws.
//!
//! `scanner` gives each number a label and a position on its line. `table` sorts them into *fields*: all the
//! numbers with one label and position. `regions` finds the fields of the log's body, `choices` lists the
//! subsets of those that could be the draws, and a `layout` reads one. The generator then decides which fits.

mod choices;
mod fields;
mod layout;
mod log;
mod regions;
mod scanner;
mod table;

pub use choices::Choice;
pub use fields::FieldSet;
pub use layout::{Entry, Layout, LoggedDraw};
pub use log::{Log, Selection};
