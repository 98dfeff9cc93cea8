//! The engines. Each family has a folder, and `linear` has what xorshifts, MRGs and Mersenne Twisters share.

pub mod lcg;
pub mod linear;
pub mod mrg;
pub mod nonlinear;
#[cfg(feature = "recover")]
pub mod state;
pub mod step;
pub mod twister;
pub mod words;
pub mod xorshift;

use crate::engine::{Declared, Engine, Family};
use crate::generator::Reversible;
use lcg::Parameters;
use linear::StepProperties;

/// A declared engine's parameters as plain data, for those who choose it by name.
pub trait Described: Declared {
    /// One entry for each LCG in it.
    const LCGS: &'static [&'static Parameters] = &[];
    /// One entry for each part of another family.
    const STEPS: &'static [&'static StepProperties] = &[];
}

/// An engine that can step together with others of its family.
#[diagnostic::on_unimplemented(
    message = "this cannot be a part of a combined generator",
    note = "declare each part with `reversible_lcg`, or each with `reversible_mrg`"
)]
#[expect(missing_docs, reason = "it is hidden")]
pub trait Part {
    /// The engine for a tuple of parts.
    type Joined<Parts>;

    fn join<Parts>(parts: Parts) -> Self::Joined<Parts>;
    fn split<Parts>(joined: Self::Joined<Parts>) -> Parts;
}

/// A part's family, and the size of its state.
pub const fn kind_of<G: Reversible>() -> (Family, usize) {
    (G::Engine::FAMILY, size_of::<<G::Engine as Engine>::State>())
}

/// Why parts of these kinds cannot step together, if they cannot.
pub const fn mismatch(kinds: &[(Family, usize)]) -> Option<&'static str> {
    let (first, size) = kinds[0];
    let mut index = 0;
    while index < kinds.len() {
        return Some(match (first, kinds[index].0) {
            (Family::Lcg, Family::Lcg) | (Family::Mrg, Family::Mrg) if kinds[index].1 == size => {
                index += 1;
                continue;
            }
            (Family::Lcg, Family::Lcg) | (Family::Mrg, Family::Mrg) => {
                "the parts of a combined generator must have one state type\n\
                 help: give them fields of the same type, or write the whole step in `#[reversible_step]`"
            }
            (Family::Lcg, Family::Mrg) | (Family::Mrg, Family::Lcg) => {
                "the parts of a combined generator must be all LCGs or all MRGs\n\
                 help: RANMAR is the preset `Ranmar`; write another mixture as one `#[reversible_step]`"
            }
            _ => {
                "a part of a combined generator must be an LCG or an MRG\n\
                 help: for a mixture such as KISS, write the whole step in `#[reversible_step]`"
            }
        });
    }
    None
}

/// Gives a type back, if a constant that checks the parts for a [`mismatch`] has a value.
///
/// The macro names the parts through this. After a failure rustc then has no type to report on, and so gives one error.
pub trait Checked<const IS_VALID: bool> {
    /// The type itself.
    type Type;
}

impl<T> Checked<true> for T {
    type Type = T;
}

/// The parts of a combined generator.
pub trait Combination {
    /// Theirs, joined.
    type Engine;
}

/// Calls `$each` with the count of a tuple's parts, and a name and an index for each.
macro_rules! for_each_tuple {
    ($each:ident) => {
        $each!(2: A 0, B 1);
        $each!(3: A 0, B 1, C 2);
        $each!(4: A 0, B 1, C 2, D 3);
        $each!(5: A 0, B 1, C 2, D 3, E 4);
        $each!(6: A 0, B 1, C 2, D 3, E 4, F 5);
        $each!(7: A 0, B 1, C 2, D 3, E 4, F 5, G 6);
        $each!(8: A 0, B 1, C 2, D 3, E 4, F 5, G 6, H 7);
    };
}

pub(crate) use for_each_tuple;

macro_rules! combination {
    ($count:literal: $($part:ident $index:tt),+) => {
        impl<$($part: Reversible<Engine: Part>),+> Combination for ($($part,)+) {
            type Engine = <A::Engine as Part>::Joined<($($part::Engine,)+)>;
        }
    };
}

for_each_tuple!(combination);
