//! From arbitrary bytes to a good state: the rules behind `SeedableRng`.

use rand_core::{SeedableRng, TryRng};

use super::FromEngine;
use crate::arithmetic::hash;
use crate::engine::Declared;

/// `SeedableRng::from_seed`.
pub fn from_seed<G: FromEngine>(seed: &[u8]) -> G {
    G::from_engine(G::Engine::from_seed(seed))
}

/// `SeedableRng::try_from_rng`, and with it `fork`.
pub fn try_from_rng<G: FromEngine + SeedableRng, R: TryRng + ?Sized>(
    rng: &mut R,
) -> Result<G, R::Error> {
    let mut seed = G::Seed::default();
    rng.try_fill_bytes(seed.as_mut())?;
    if echoes_its_parent::<G>() {
        let plain = seed.clone();
        for (index, half) in seed.as_mut().chunks_mut(16).enumerate() {
            half.copy_from_slice(&hash(plain.as_ref(), index).to_le_bytes()[..half.len()]);
        }
    }
    Ok(G::from_seed(seed))
}

/// Whether a child that is seeded with a parent's bytes goes on much as the parent does, as happens
/// when those bytes are the parent's state.
///
/// An output can be any function, so this tries it on fixed parents. It looks for one lag at which
/// the child's first float is always close to the parent's. Most generators are cleared by the first.
fn echoes_its_parent<G: FromEngine + SeedableRng>() -> bool {
    let mut lags = u16::MAX;
    (0..32).all(|probe| {
        let mut parent = G::seed_from_u64(probe);
        let mut seed = G::Seed::default();
        parent.fill_bytes(seed.as_mut());
        let first = G::from_seed(seed).next_f64();
        parent.rewind(12);
        for lag in 0..u16::BITS {
            let gap = (parent.next_f64() - first).abs();
            lags &= !(u16::from((1.0 / 32.0..31.0 / 32.0).contains(&gap)) << lag);
        }
        lags != 0
    })
}
