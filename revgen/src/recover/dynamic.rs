//! Generators as trait objects, so that recovery is compiled once and not for each of them.

use core::any::Any;

use crate::cycle::StateError;
use crate::draw::OutputRule;
use crate::engine::{Engine, Family, RecoveryModel};
use crate::families::state::{Codec, State};
use crate::generator::Reversible;
use crate::output::{OutputShape, Scale};

/// All that recovery asks of a generator. A call with `forward` steps either way.
pub trait DynGenerator {
    /// [`Engine::FAMILY`].
    fn family(&self) -> Family;
    /// How a value depends on the state.
    fn shape(&self) -> OutputShape;
    /// The range of the values.
    fn scale(&self) -> Scale;
    /// [`Engine::recovery_model`].
    fn recovery_model(&self, part: usize) -> RecoveryModel;
    /// [`Engine::set_state_unchecked`].
    fn set_state_unchecked(&mut self, numbers: &[u128]);
    /// `next` or `prev`.
    fn value(&mut self, forward: bool) -> u128;
    /// `next_f64` or `prev_f64`.
    fn float(&mut self, forward: bool) -> f64;
    /// `advance` or `rewind`.
    fn skip(&mut self, forward: bool, steps: u128);
}

impl<G: Reversible> DynGenerator for G {
    fn family(&self) -> Family {
        G::Engine::FAMILY
    }

    fn shape(&self) -> OutputShape {
        G::OutputRule::shape_of(&self.to_engine())
    }

    fn scale(&self) -> Scale {
        *G::OutputRule::scale_of(&self.to_engine())
    }

    fn recovery_model(&self, part: usize) -> RecoveryModel {
        self.to_engine().recovery_model(part)
    }

    fn set_state_unchecked(&mut self, numbers: &[u128]) {
        self.drive(|engine| engine.set_state_unchecked(numbers));
    }

    fn value(&mut self, forward: bool) -> u128 {
        if forward { self.next() } else { self.prev() }.into()
    }

    fn float(&mut self, forward: bool) -> f64 {
        if forward { self.next_f64() } else { self.prev_f64() }
    }

    fn skip(&mut self, forward: bool, steps: u128) {
        if forward { self.advance(steps) } else { self.rewind(steps) }
    }
}

/// A generator whose state can also be read and set, as a preset's and a run-time LCG's can.
pub trait DynState: DynGenerator + Any {
    /// [`Codec::encode`].
    fn state(&self) -> State;
    /// [`Codec::decode`].
    fn set_state(&mut self, state: &State) -> Result<(), StateError>;
}

impl<G: Reversible<Engine: Codec> + Any> DynState for G {
    fn state(&self) -> State {
        self.to_engine().encode()
    }

    fn set_state(&mut self, state: &State) -> Result<(), StateError> {
        self.drive(|engine| engine.decode(state))
    }
}
