//! The pasted generators against their originals, forward and backward.

use revgen::prelude::*;
use revgen::presets;

use crate::generators::*;

/// `expected` has the first three values and the thousandth.
fn gives<G: Reversible + PartialEq + std::fmt::Debug>(start: G, expected: [u128; 4]) {
    let mut rng = start.clone();
    let values = Vec::from_iter(rng.iter_next().take(1000).map(Into::into));
    assert_eq!([0, 1, 2, 999].map(|index| values[index]), expected);
    assert!(rng.iter_prev().take(1000).map(Into::into).eq(values.into_iter().rev()));
    assert_eq!(rng, start);
}

fn follows(mut peer: impl FnMut() -> u128) -> [u128; 4] {
    let values = Vec::from_iter((0..1000).map(|_| peer()));
    [0, 1, 2, 999].map(|index| values[index])
}

/// From the authors' C, compiled by GCC 12.
#[test]
fn they_give_what_their_c_gives() {
    gives(
        Jsf32::new([0xF1EA_5EED, 0, 0, 0]).substream(1, 20),
        [446393351, 2589264021, 4046186614, 3444829195],
    );
    gives(
        RomuTrio::new([1, 2, 3]),
        [1, 8829794706857985505, 14228190636816728064, 3966642466338003095],
    );
    gives(
        Xorwow::new([123456789, 362436069, 521288629, 88675123, 5783321, 6615241]),
        [246875399, 3690007200, 1264581005, 1090561119],
    );
    gives(Mulberry32::new(1), [2693262067, 11749833, 2265367787, 531143739]);
}

#[test]
fn they_give_what_their_peers_give() {
    let mut fastrand = fastrand::Rng::with_seed(7);
    gives(Wyrand::new(7), follows(|| fastrand.u64(..).into()));

    // The preset has NumPy's values in vectors.txt.
    let mut sfc = presets::Sfc64::seeded(7);
    gives(Sfc64::new(sfc.state()), follows(|| sfc.next().into()));

    let mut pcg = rand_pcg::Pcg32::from_state(7, 11);
    gives(Pcg::new([7, 23]), follows(|| pcg.next_u32().into()));
}

#[test]
fn one_drives_langevin_dynamics() {
    let spring = |positions: &[f64], forces: &mut [f64]| {
        forces.iter_mut().zip(positions).for_each(|(force, position)| *force = -position);
    };
    let builder = revgen::dynamics::Langevin::builder(0.05).friction(1.0).temperature(1.0);
    let mut run = builder.build(&[1.0; 100], &[0.0; 100], Jsf32::seed_from_u64(1)).unwrap();
    run.forward(200, spring).unwrap();
    assert_ne!(run.positions(), [1.0; 100]);
    run.backward(200, spring).unwrap();
    assert_eq!(run.positions(), [1.0; 100]);
}
