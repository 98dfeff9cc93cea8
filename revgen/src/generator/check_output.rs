//! A debug build's check that a user's output function has the `MAX` that its floats need.

use core::sync::atomic::{AtomicBool, Ordering};

use super::Reversible;
use crate::arithmetic::Unsigned;
use crate::engine::{Declared, Engine};
use crate::output::{Output, OutputShape, Scale};

/// Warns once, on the standard error, if `O` has the default `MAX` and the default float, and its floats for
/// pseudorandom states of `G` are all below 1/2.
#[inline]
pub fn check_max<G, O>(is_checked: &AtomicBool)
where
    G: Reversible<Engine: Declared>,
    O: Output<State = <G::Engine as Engine>::State>,
{
    if const { matches!(O::SHAPE, OutputShape::Unknown) && O::MAX == O::Value::LARGEST }
        && !is_checked.load(Ordering::Relaxed)
    {
        let is_low = |seed: u8| {
            let state = G::Engine::from_seed(&[seed]).state();
            let float = O::float(state);
            float < 0.5 && float == Scale::new(O::MAX).float(O::value(state).into())
        };
        if (0..64).all(is_low) {
            #[cfg(feature = "std")]
            std::eprintln!(
                "warning: the values of `{}` stay in the lower half of their type, so its floats do \
                 not spread over [0, 1): set its `MAX` to its largest value",
                core::any::type_name::<O>()
            );
        }
        is_checked.store(true, Ordering::Relaxed);
    }
}
