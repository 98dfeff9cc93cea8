//! The normal draws that a run takes from its generator, and puts back if a step fails.

use crate::generator::Reversible;

/// Any [`Reversible`], or a generator that was chosen by name.
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not one of revgen's generators, so its noise cannot be undone"
)]
pub trait Noise {
    /// `fill_next_normal` or `fill_prev_normal`.
    fn normals(&mut self, forward: bool, buffer: &mut [f64]);
}

impl<G: Reversible> Noise for G {
    #[inline]
    fn normals(&mut self, forward: bool, buffer: &mut [f64]) {
        if forward { self.fill_next_normal(buffer) } else { self.fill_prev_normal(buffer) }
    }
}

/// A step's noise, which goes back into the generator unless it is kept.
pub struct NoiseGuard<'a, G: Noise, const FORWARD: bool> {
    generator: Option<&'a mut G>,
    /// The step can use it for anything, once it has read the noise.
    pub buffer: &'a mut [f64],
}

impl<'a, G: Noise, const FORWARD: bool> NoiseGuard<'a, G, FORWARD> {
    #[inline]
    pub fn from(mut generator: Option<&'a mut G>, buffer: &'a mut [f64]) -> Self {
        generator.iter_mut().for_each(|generator| generator.normals(FORWARD, buffer));
        Self { generator, buffer }
    }

    #[inline]
    pub fn keep(mut self) {
        self.generator = None;
    }
}

impl<G: Noise, const FORWARD: bool> Drop for NoiseGuard<'_, G, FORWARD> {
    #[inline]
    fn drop(&mut self) {
        if let Some(generator) = &mut self.generator {
            generator.normals(!FORWARD, self.buffer);
        }
    }
}
