//! Jumps and distances of nonlinear generators.

use std::iter::successors;
use std::panic::{AssertUnwindSafe, catch_unwind};

use revgen::prelude::*;
use revgen::{DistanceError, StreamError, presets};

use crate::generators::*;

#[test]
fn affine_parts_jump_as_their_own_families_do() {
    #[reversible_xorshift(full_period, step = {
        let t = x ^ (x >> 2);
        (x, y, z, w) = (y, z, w, v);
        v = (v ^ (v << 4)) ^ (t ^ (t << 1));
    })]
    struct Linear {
        x: u32,
        y: u32,
        z: u32,
        w: u32,
        v: u32,
    }

    for steps in [100_003, u128::MAX - 12345] {
        let [linear @ .., counter] = Xorwow::new([1, 2, 3, 4, 5, 6]).substream(7, steps).state();
        assert_eq!(linear, Linear::new([1, 2, 3, 4, 5]).substream(7, steps).state());
        assert_eq!(counter, (steps as u32).wrapping_mul(7 * 362437).wrapping_add(6));

        let lcg = presets::Pcg32::with_increment(7, 23).substream(7, steps);
        assert_eq!(Pcg::new([7, 23]).substream(7, steps).state(), [lcg.state(), 23]);
    }
}

#[test]
fn a_step_that_xors_in_a_fixed_word_jumps_as_it_steps() {
    #[reversible_step(step = { x ^= x << 7 ^ key; x ^= x >> 9; x = !x; x })]
    struct Keyed {
        x: u64,
        key: u64,
    }

    let start = Keyed::new([1, 0xDEAD_BEEF]);
    let mut stepped = start.clone();
    (0..100_000).for_each(|_| _ = stepped.next());
    assert_eq!(start.substream(1, 100_000), stepped);
    stepped.rewind(100_000);
    assert_eq!(stepped, start);
}

#[test]
fn too_many_single_steps_fail_at_once_and_change_nothing() {
    let start = Jsf32::seed_from_u64(1);
    let calls: [fn(&mut Jsf32); 4] = [
        |rng| rng.advance((1 << 32) + 1),
        |rng| rng.jump(i128::MIN),
        |rng| _ = rng.substream(u64::MAX, u128::MAX),
        |rng| _ = rng.interleaved((1 << 40) - 1, 1 << 40).next(),
    ];
    for call in calls {
        let mut rng = start.clone();
        let panic = catch_unwind(AssertUnwindSafe(|| call(&mut rng))).unwrap_err();
        assert!(panic.downcast_ref::<String>().unwrap().contains("at most 2^32"));
        assert_eq!(rng, start);
    }
    assert_eq!(start.try_substream(1, 10), Err(StreamError::UnknownPeriod));
    assert!(StreamError::UnknownPeriod.to_string().contains("`substream`"));
}

#[test]
fn a_counter_gives_the_distance_and_stepping_checks_it() {
    let start = Sfc64::seed_from_u64(1);
    let mut end = start.substream(1, 5_000_000);
    assert_eq!(start.distance_to(&end), Ok(5_000_000));
    let [a, b, c, counter] = end.state();
    end = Sfc64::new([a ^ 1, b, c, counter]);
    assert!(matches!(start.distance_to(&end), Err(DistanceError::NotWithin { .. })));

    let far = (1 << 38) + 5;
    let xorwow = Xorwow::seed_from_u64(1);
    assert_eq!(xorwow.distance_to(&xorwow.substream(1, far)), Ok(far));
    assert_eq!(Wyrand::new(1).distance_to(&Wyrand::new(1).substream(1, far << 20)), Ok(far << 20));
    assert_eq!(
        Pcg::new([1, 3]).distance_to(&Pcg::new([1, 5])),
        Err(DistanceError::DifferentCycles)
    );
}

#[test]
fn a_state_that_is_a_little_behind_is_named_so() {
    fn is_behind<G: Reversible + SeedableRng>() {
        let start = G::seed_from_u64(1);
        let error = start.substream(1, 3).distance_to(&start).unwrap_err();
        assert!(matches!(error, DistanceError::Behind { steps: 3, .. }), "{error}");
        let stream = start.interleaved(0, 5);
        let error = stream.substream(1, 3).distance_to(&stream).unwrap_err();
        assert!(matches!(error, DistanceError::Behind { steps: 3, .. }), "{error}");
    }
    is_behind::<Sfc64>();
    is_behind::<RomuTrio>();
    is_behind::<Xorwow>();
    is_behind::<presets::Xoshiro256PlusPlus>();
    is_behind::<presets::Mt19937>();
}

#[test]
fn short_cycles_agree_with_walking() {
    #[reversible_step(step = { a = a.rotate_left(3).wrapping_add(b); b ^= a.wrapping_mul(a); })]
    struct Small {
        a: u8,
        b: u8,
    }

    for seed in 0..20 {
        let [start, other] = [seed, seed + 20].map(Small::seed_from_u64);
        let walk = successors(Some(start.state()), |&state| Some(Small::forward(state)));
        let steps = walk.take(1 << 16).position(|state| state == other.state());
        let steps = steps.map(|steps| steps as u128);
        assert_eq!(start.distance_to(&other), steps.ok_or(DistanceError::DifferentCycles));
    }
}
