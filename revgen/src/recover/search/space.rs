//! A generator as one LCG, on the states that its numbers can tell apart.

use std::vec;
use std::vec::Vec;

use super::FoundState;
use crate::arithmetic::{Affine, Modulus, mix};
use crate::engine::RecoveryModel;
use crate::output::{OutputShape, Window};
use crate::recover::{LogSampler, Reading, RecoverError};

/// The states to search: a single LCG that is equivalent to the generator, as far as its outputs can show.
pub struct StateSpace {
    /// The generator's largest state.
    pub max: u128,
    /// The generator's own, or a power of two that divides it.
    pub modulus: Modulus,
    pub step: Affine,
    /// A value grows with the state's bits below the top of this.
    pub window: Window,
    /// By how many states that order can be out.
    pub slack: u128,
    parts: Vec<SpacePart>,
}

/// One LCG of the generator, and how its state follows from the equivalent LCG's.
#[derive(Clone)]
struct SpacePart {
    modulus: Modulus,
    map: Affine,
    /// The part's own state is the whole one's times this.
    factor: u128,
}

impl StateSpace {
    pub fn of(sampler: &mut LogSampler) -> Result<Self, RecoverError> {
        let parts =
            Vec::from_iter((0..).map_while(|part| match sampler.generator.recovery_model(part) {
                RecoveryModel::Affine { modulus, map, .. } => {
                    Some(SpacePart { modulus, map, factor: 1 })
                }
                _ => None,
            }));
        let is_residue = matches!(sampler.base, Reading::Mod(_));
        let (
            &[SpacePart { modulus: whole, map, .. }],
            OutputShape::Bits(mut window) | OutputShape::Ordered(mut window),
        ) = (&parts[..], sampler.shape)
        else {
            let mut signs = (0..1 << parts.len()).filter(|_| parts.len() > 1);
            let space = signs.find_map(|signs| Self::joined(&parts, signs)?.if_ordered(sampler));
            return match (space, sampler.base) {
                (None, _) => Err(RecoverError::Mixed),
                _ if is_residue || sampler.base.steps() > 1 => {
                    Err(RecoverError::TooWideForResidues)
                }
                (Some(space), _) => Ok(space),
            };
        };
        match sampler.base {
            // Modulo 2^k, a residue of 2^n leaves out the state's bits above it, as a window does.
            Reading::Mod(n @ 2..) if n.is_power_of_two() && whole.is_power_of_two() => {
                window.high = window.high.min(window.low + n.ilog2());
            }
            Reading::JavaInt(_) => window.low += 1,
            _ => {}
        }
        let low_bits = Window { low: 0, ..window }.mask();
        let divides = whole.max() & low_bits == low_bits;
        let modulus = if divides { Modulus::above(low_bits) } else { whole };
        if is_residue && modulus.bits() > 32 && low_bits < modulus.max() {
            return Err(RecoverError::TooWideForResidues);
        }
        let step = Affine { mul: modulus.reduce(map.mul), add: modulus.reduce(map.add) };
        Ok(Self { max: whole.max(), step, parts, ..Self::bare(modulus, window) })
    }

    /// For a search that is part of another. It stands for no generator.
    pub fn bare(modulus: Modulus, window: Window) -> Self {
        Self {
            max: modulus.max(),
            modulus,
            step: Affine::IDENTITY,
            window,
            slack: 0,
            parts: Vec::new(),
        }
    }

    /// By the Chinese remainder theorem, the sum of ±state / modulus over coprime parts is, but for a whole
    /// number, one state over the product of the moduli. Each bit of `signs` negates a part.
    fn joined(parts: &[SpacePart], signs: u32) -> Option<Self> {
        let size = |part: &SpacePart| part.modulus.max().checked_add(1);
        let product =
            parts.iter().try_fold(1u128, |product, part| product.checked_mul(size(part)?))?;
        let modulus = Modulus::above(product - 1);
        let mut space = Self::bare(modulus, Window { low: 0, high: modulus.bits() });
        space.step.mul = 0;
        for (index, part) in parts.iter().enumerate() {
            let rest = product / size(part)?;
            let weight = if signs >> index & 1 == 1 { product - rest } else { rest };
            let residue =
                Some(part.modulus.reduce(weight)).filter(|&x| part.modulus.gcd(x) == 1)?;
            let factor = part.modulus.invert(residue);
            let mul = modulus.mul(weight, part.modulus.mul(factor, part.map.mul));
            space.step.mul = modulus.add(space.step.mul, mul);
            space.step.add = modulus.add(space.step.add, modulus.mul(weight, part.map.add));
            space.parts.push(SpacePart { factor, ..*part });
        }
        Some(space)
    }

    /// Itself, if at 256 scattered states the generator's float and value are the state's share of the modulus.
    fn if_ordered(mut self, sampler: &mut LogSampler) -> Option<Self> {
        let size = self.max as f64 + 1.0;
        let values = sampler.scale.range.max() as f64 + 1.0;
        let mut worst: f64 = 0.0;
        for probe in 1..=256 {
            let state = self.modulus.reduce(u128::from(mix(probe)) << 64 | u128::from(mix(!probe)));
            let gap = |share: f64| 0.5 - ((share - state as f64 / size).abs() - 0.5).abs();
            self.start(state).put(sampler.generator);
            worst = worst.max(gap(sampler.generator.float(false)));
            if worst.max(gap(sampler.generator.value(true) as f64 / values) - 1.0 / values) > 1e-6 {
                return None;
            }
        }
        self.slack = ((2.0 * worst + 4.0 * f64::EPSILON) * size) as u128 + 1;
        Some(self)
    }

    pub fn start(&self, state: u128) -> FoundState {
        let own = |part: &SpacePart| part.modulus.mul(part.modulus.reduce(state), part.factor);
        FoundState(
            if self.parts.len() == 1 { vec![state] } else { self.parts.iter().map(own).collect() },
            0,
        )
    }

    /// Whether no part stands still.
    pub fn moves(&self, start: &FoundState) -> bool {
        self.parts
            .iter()
            .zip(&start.0)
            .all(|(part, &own)| part.map.apply(own, &part.modulus) != own)
    }

    /// The bits of a state that its value depends on.
    pub fn mask(&self) -> u128 {
        Window { low: 0, ..self.window }.mask()
    }

    /// The largest that those bits can be.
    pub fn last(&self) -> u128 {
        self.mask().min(self.modulus.max())
    }

    pub fn bits(&self) -> f64 {
        (self.modulus.max() as f64 + 1.0).log2()
    }
}
