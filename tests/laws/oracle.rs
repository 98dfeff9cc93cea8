//! A generator in num-bigint, which shares no arithmetic with revgen's.

use num_bigint::BigUint;

use crate::laws::Subject;

pub struct Oracle {
    pub mul: BigUint,
    pub add: BigUint,
    pub modulus: BigUint,
}

impl Oracle {
    pub fn step(&self, state: u128) -> u128 {
        ((&self.mul * state + &self.add) % &self.modulus).try_into().unwrap()
    }

    /// The closed form: mulⁿ·x + add·(mulⁿ − 1) / (mul − 1), dividing before it reduces.
    fn jump(&self, state: u128, steps: u128) -> u128 {
        let less = &self.mul - 1u8;
        let moved = if less == BigUint::ZERO {
            &self.add * steps + state
        } else {
            let wider = &self.modulus * &less;
            let power = self.mul.modpow(&steps.into(), &wider);
            &power * state + (power + wider - 1u8) / less * &self.add
        };
        (moved % &self.modulus).try_into().unwrap()
    }

    fn float(&self, state: u128) -> f64 {
        match u64::try_from(&self.modulus) {
            Ok(modulus) if modulus <= 1 << 53 => state as f64 / modulus as f64,
            _ => {
                u64::try_from((BigUint::from(state) << 53) / &self.modulus).unwrap() as f64
                    / 2f64.powi(53)
            }
        }
    }

    /// States at both ends of the range, where reductions go wrong, and some from the middle.
    pub fn states(&self) -> Vec<u128> {
        let (max, mut dice) =
            (u128::try_from(&self.modulus - 1u8).unwrap(), fastrand::Rng::with_seed(7));
        let ends = (0..=max.min(20)).flat_map(|gap| [gap, max - gap]);
        ends.chain((0..2000).map(|_| dice.u128(..=max))).collect()
    }

    /// For a generator whose value is its state.
    pub fn check<G: Subject>(&self, start: impl Fn(u128) -> Option<G>) {
        let mut dice = fastrand::Rng::with_seed(8);
        for (number, state) in self.states().into_iter().enumerate() {
            let Some(mut rng) = start(state) else {
                assert_eq!(self.step(state), state, "only a state that never moves is refused");
                continue;
            };
            assert_ne!(self.step(state), state);
            assert_eq!(rng.clone().next().into(), self.step(state));
            assert_eq!(rng.clone().prev_f64(), self.float(state));
            let single = rng.clone().prev_f32();
            assert!(
                single < 1.0 && (f64::from(single) - self.float(state)).abs() <= 2f64.powi(-24)
            );
            if number < 256 {
                let steps = dice.u128(..) >> (number % 128);
                let mut back = rng.clone();
                rng.advance(steps);
                back.rewind(steps);
                assert_eq!(rng.prev().into(), self.jump(state, steps));
                assert_eq!(self.jump(back.prev().into(), steps), state);
            }
        }
    }
}
