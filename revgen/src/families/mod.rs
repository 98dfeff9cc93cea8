//! The engines. Each family has a folder, and `linear` has what the last three share.

pub mod congruence;
pub mod linear;
pub mod recurrence;
pub mod twister;
pub mod xorshift;

use crate::cycle::StateError;
use crate::engine::Declared;
use crate::generator::Reversible;
use congruence::Parameters;
use linear::Facts;

/// A declared engine in plain numbers, for those who choose it by name.
#[cfg_attr(not(feature = "catalog"), expect(dead_code, reason = "it is for that feature"))]
pub trait Described: Declared {
    /// One of these two has an entry for each part.
    const CONGRUENCES: &'static [&'static Parameters] = &[];
    const STEPS: &'static [&'static Facts] = &[];

    /// Each congruence's state and increment, or else the words, and a Twister's position after them.
    fn to_numbers(&self) -> impl Iterator<Item = u128>;
    /// Undoes [`to_numbers`](Self::to_numbers), given the right count of them.
    fn try_from_numbers(numbers: &[u128]) -> Result<Self, StateError>;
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
