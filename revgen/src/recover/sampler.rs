//! Draws from a generator in a given output format, as the program that wrote a log did.

use std::format;

use super::drawn::DrawnNumber;
use super::programs::Conventions;
use super::reading::bad;
use super::{DynGenerator, Reading, RecoverError};
use crate::engine::{Family, RecoveryModel};
use crate::output::{OutputShape, Scale, Window};
use crate::presets::{JavaRandom, java_bounded, java_double, java_long};

/// A generator, and an output format that suits it.
pub struct LogSampler<'a> {
    pub(super) generator: &'a mut dyn DynGenerator,
    pub(super) reading: Reading,
    /// The reading without its scale and offset.
    pub(super) base: Reading,
    /// The steps from one number to the next, if none is drawn again.
    pub(super) stride: u64,
    /// Those that a number itself takes.
    steps: u64,
    pub(super) conventions: Conventions,
    pub(super) family: Family,
    pub(super) shape: OutputShape,
    pub(super) scale: Scale,
}

impl<'a> LogSampler<'a> {
    /// A number comes from the first of each `every` steps.
    pub fn new(
        generator: &'a mut dyn DynGenerator,
        reading: Reading,
        every: u64,
    ) -> Result<Self, RecoverError> {
        let base = reading.check()?.base();
        let family = generator.family();
        let shape = generator.shape();
        let scale = generator.scale();
        let is_rand48 = matches!(generator.recovery_model(0), RecoveryModel::Affine { modulus, map, .. }
            if modulus.max() == JavaRandom::MODULUS - 1 && map.mul == JavaRandom::MUL.into());
        let is_java = is_rand48 && shape == OutputShape::Bits(Window { low: 16, high: 48 });
        let max = scale.range.max();
        let is_c = is_rand48 && matches!(shape, OutputShape::Ordered(_));
        let cause = match base {
            _ if every == 0 => "`every` must be at least 1".into(),
            Reading::JavaDouble | Reading::JavaLong if max != u32::MAX.into() => {
                format!("`{base}` needs values of 32 bits, and this generator's go up to {max}")
            }
            Reading::JavaInt(_) if !is_java => {
                format!("`{base}` is for the generator `JavaRandom`")
            }
            Reading::Mrand48 if !is_java && !is_c => {
                "`mrand48` is for the generator `Rand48`".into()
            }
            _ => {
                let steps = base.steps();
                let (stride, conventions) = (every.max(steps), Conventions::default());
                return Ok(Self {
                    generator,
                    reading,
                    base,
                    stride,
                    steps,
                    conventions,
                    family,
                    shape,
                    scale,
                });
            }
        };
        Err(bad(cause))
    }

    /// Takes values and floats as a program does.
    #[must_use]
    pub fn with_conventions(mut self, conventions: Conventions) -> Self {
        self.conventions = conventions;
        if self.reads_floats() {
            self.steps = conventions.float.steps(self.max());
            self.stride = self.stride.max(self.steps);
        }
        self
    }

    /// The largest value.
    pub(super) fn max(&self) -> u128 {
        self.scale.range.max() >> self.conventions.dropped_bits
    }

    pub(super) fn reads_floats(&self) -> bool {
        matches!(
            self.base,
            Reading::Float | Reading::Float32 | Reading::Below(_) | Reading::Mrand48
        )
    }

    fn value(&mut self, forward: bool) -> u128 {
        self.generator.value(forward) >> self.conventions.dropped_bits
    }

    fn float(&mut self, forward: bool) -> f64 {
        let (Conventions { float, dropped_bits }, max) = (self.conventions, self.max());
        float.draw(self.generator, forward, max, dropped_bits)
    }

    /// Makes one number with the steps that follow it, or undoes those.
    pub fn draw(&mut self, forward: bool) -> DrawnNumber {
        let unused = u128::from(self.stride - self.steps);
        if unused > 0 && !forward {
            self.generator.skip(false, unused);
        }
        let drawn = self.read(forward);
        if unused > 0 && forward {
            self.generator.skip(true, unused);
        }
        drawn
    }

    /// Makes or undoes one number alone.
    pub(super) fn read(&mut self, forward: bool) -> DrawnNumber {
        let base = self.base;
        let mut pair = || {
            let one = self.value(forward) as u32;
            let other = self.value(forward) as u32;
            if forward { [one, other] } else { [other, one] }
        };
        match base {
            Reading::JavaDouble => DrawnNumber::Double(java_double(pair())),
            Reading::JavaLong => DrawnNumber::Signed(java_long(pair())),
            Reading::JavaInt(n) => DrawnNumber::Integer(self.java_int(forward, n as i32) as u128),
            Reading::Mod(n) => DrawnNumber::Integer(self.value(forward) % u128::from(n)),
            Reading::Ratio => DrawnNumber::Ratio(self.value(forward) as f64 / self.max() as f64),
            Reading::Float => DrawnNumber::Double(self.float(forward)),
            Reading::Below(n) => {
                DrawnNumber::Integer(((n as f64 * self.float(forward)) as u64).into())
            }
            Reading::Mrand48 => {
                DrawnNumber::Signed(((self.float(forward) * 2f64.powi(32)) as u32 as i32).into())
            }
            Reading::Float32 => {
                let float = self.float(forward);
                DrawnNumber::Single { cut: self.scale.single(float), rounded: float as f32 }
            }
            Reading::Value | Reading::Scaled(_) => DrawnNumber::Integer(self.value(forward)),
        }
    }

    /// Going back, it takes every rejected draw before the accepted one to be its own.
    fn java_int(&mut self, forward: bool, bound: i32) -> i32 {
        let mut accepted = |forward| loop {
            if let Some(int) = java_bounded(self.generator.value(forward) as u32, bound) {
                break int;
            }
        };
        let int = accepted(forward);
        if !forward {
            accepted(false);
            self.generator.value(true);
        }
        int
    }

    /// How many of Java's 2^31 draws this reading rejects.
    pub(super) fn rejected(&self) -> u128 {
        if let Reading::JavaInt(n) = self.base { (1 << 31) % u128::from(n) } else { 0 }
    }

    /// Goes past `count` numbers.
    pub(super) fn pass(&mut self, count: u64) {
        if self.rejected() > 0 {
            (0..count).for_each(|_| _ = self.draw(true));
        } else if count > 0 {
            self.generator.skip(true, u128::from(count) * u128::from(self.stride));
        }
    }
}
