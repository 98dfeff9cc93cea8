//! What must hold for every generator.

use std::fmt::Debug;
use std::sync::Mutex;

use revgen::__private::Jump;
use revgen::prelude::*;
use revgen::{DistanceError, InstructionSet, Period};
use serde::Serialize;
use serde::de::DeserializeOwned;

pub trait Subject: Reversible + Debug + PartialEq {}

impl<G: Reversible + Debug + PartialEq> Subject for G {}

/// Whether it can jump by more steps than a test could take one by one.
fn jumps_far<G: Reversible>() -> bool {
    G::Engine::LONGEST_JUMP.is_none()
}

/// Makes the call numbered `kind` in one direction, and describes its result.
fn call<G: Reversible>(rng: &mut G, kind: u64, size: u64, forward: bool) -> String {
    macro_rules! either {
        ($next:ident, $prev:ident $(, $argument:expr)*) => {
            format!("{:?}", if forward { rng.$next($($argument),*) } else { rng.$prev($($argument),*) })
        };
    }
    let (mut bytes, mut floats) = (vec![0; size as usize], vec![0.0; size as usize]);
    let (mut singles, mut numbers) = (vec![0.0; size as usize], vec![0; size as usize]);
    let result = match kind {
        0 => either!(next, prev),
        1 => either!(next_f64, prev_f64),
        2 => either!(next_f32, prev_f32),
        3 => either!(next_u32, prev_u32),
        4 => either!(next_u64, prev_u64),
        5 => either!(next_normal, prev_normal),
        6 => either!(next_below, prev_below, size + 1),
        7 => either!(next_sample, prev_sample, &rand_distr::Exp::new(1.0).unwrap()),
        8 => either!(fill_bytes, fill_prev_bytes, &mut bytes),
        9 => either!(fill_next_f64, fill_prev_f64, &mut floats),
        10 => either!(fill_next_normal, fill_prev_normal, &mut floats),
        11 => either!(fill_next_f32, fill_prev_f32, &mut singles),
        12 => either!(fill_next_below, fill_prev_below, size + 1, &mut numbers),
        _ => either!(advance, rewind, u128::from(size).pow(if jumps_far::<G>() { 19 } else { 1 })),
    };
    format!("{result} {bytes:?} {floats:?} {singles:?} {numbers:?}")
}

pub fn calls_are_undone<G: Subject>(seeded: fn(u64) -> G) {
    let mut dice = fastrand::Rng::with_seed(1);
    let mut rng = seeded(1);
    // Going back first passes the seed.
    for first in [true, false] {
        let mut trail = Vec::new();
        for _ in 0..200 {
            let (before, kind, size) = (rng.clone(), dice.u64(0..14), dice.u64(0..100));
            trail.push((before, kind, size, call(&mut rng, kind, size, first)));
        }
        for (before, kind, size, result) in trail.into_iter().rev() {
            assert_eq!(call(&mut rng, kind, size, !first), result, "call {kind}");
            assert_eq!(rng, before, "call {kind}");
        }
    }
}

pub fn jumps_are_steps<G: Subject>(seeded: fn(u64) -> G) {
    let start = seeded(2);
    let mut stepped = start.clone();
    for steps in 0..300 {
        let mut jumped = start.clone();
        jumped.jump(steps);
        assert_eq!(jumped, stepped);
        let value = stepped.next();
        assert_eq!(start.clone().iter_next().nth(steps as usize), Some(value));
        jumped.jump(-steps);
        assert_eq!(jumped, start);
    }
    let mut latest_first: Vec<_> = start.clone().iter_next().take(300).collect();
    latest_first.reverse();
    assert_eq!(stepped.clone().iter_prev().nth(123), Some(latest_first[123]));
    assert_eq!(stepped.iter_prev().take(300).collect::<Vec<_>>(), latest_first);

    let farthest = if jumps_far::<G>() { i128::MAX } else { 1 << 20 };
    stepped.jump(-farthest - 1);
    stepped.jump(farthest);
    stepped.next();
    assert_eq!(stepped, start);
}

type Fill<G, T> = fn(&mut G, &mut [T]);

fn fill_is_single_calls<G: Subject, T: Copy + Debug + Default + PartialEq>(
    start: &G,
    single: fn(&mut G) -> T,
    [fill_next, fill_prev]: [Fill<G, T>; 2],
) {
    /// The choice of instruction set is global.
    static TURN: Mutex<()> = Mutex::new(());

    // The last few take one round of jumped lanes, several, and stripes of their own length.
    let lengths =
        Vec::from_iter((0..=270).chain(508..=530).chain([1024, 1301, 2048, 4096, 8300, 24_601]));
    let (mut rng, mut values, mut ends) = (start.clone(), Vec::new(), Vec::new());
    for &length in &lengths {
        values.resize_with(length, || single(&mut rng));
        ends.push(rng.clone());
    }
    let mut memory = vec![T::default(); values.len() + 17];
    let _turn = TURN.lock().unwrap_or_else(std::sync::PoisonError::into_inner);
    for set in InstructionSet::available() {
        assert!(set.select() && InstructionSet::current() == set);
        for (&length, end) in lengths.iter().zip(&ends) {
            // The offset varies the buffer's alignment.
            let buffer = &mut memory[length % 17..][..length];
            let mut rng = start.clone();
            for (fill, end) in [(fill_next, end), (fill_prev, start)] {
                buffer.fill(T::default());
                fill(&mut rng, buffer);
                assert_eq!(*buffer, values[..length], "{length} values with {set}");
                assert_eq!(rng, *end, "{length} values with {set}");
            }
        }
    }
}

fn below_is_single_calls<G: Subject, const BOUND: u64>(start: &G) {
    let next: Fill<G, u64> = |rng, buffer| rng.fill_next_below(BOUND, buffer);
    let prev: Fill<G, u64> = |rng, buffer| rng.fill_prev_below(BOUND, buffer);
    fill_is_single_calls(start, |rng| rng.next_below(BOUND), [next, prev]);
}

fn bytes_are_words<G: Subject>(start: &G) {
    let next: Fill<G, [u8; 8]> = |rng, buffer| rng.fill_bytes(buffer.as_flattened_mut());
    let prev: Fill<G, [u8; 8]> = |rng, buffer| rng.fill_prev_bytes(buffer.as_flattened_mut());
    fill_is_single_calls(start, |rng| rng.next_u64().to_le_bytes(), [next, prev]);
}

pub fn fills_are_single_calls<G: Subject>(seeded: fn(u64) -> G) {
    let start = seeded(3);
    fill_is_single_calls(&start, G::next, [G::fill_next, G::fill_prev]);
    fill_is_single_calls(&start, G::next_f64, [G::fill_next_f64, G::fill_prev_f64]);
    fill_is_single_calls(&start, G::next_normal, [G::fill_next_normal, G::fill_prev_normal]);
    fill_is_single_calls(&start, G::next_f32, [G::fill_next_f32, G::fill_prev_f32]);
    // The second bound redraws half of the time.
    below_is_single_calls::<G, 6>(&start);
    below_is_single_calls::<G, { (1 << 63) + 1 }>(&start);
    bytes_are_words(&start);
    let stream = start.interleaved(2, 7);
    fill_is_single_calls(&stream, Reversible::next, [Reversible::fill_next, Reversible::fill_prev]);
}

pub fn streams_pick_values<G: Subject>(seeded: fn(u64) -> G) {
    let start = seeded(4);
    let values: Vec<_> = start.clone().iter_next().take(200).collect();
    for (index, count) in [(0, 1), (0, 4), (3, 4), (2, 5)] {
        let mut stream = start.interleaved(index as u64, count as u64);
        for &value in values[index..].iter().step_by(count).take(20) {
            assert_eq!(stream.next(), value);
        }
        assert_eq!(stream.prev(), values[index + 19 * count]);
        stream.rewind(19);
        assert_eq!(stream, start.interleaved(index as u64, count as u64));
        assert_eq!(stream.interleaved(1, 3).iter_next().nth(2), Some(values[index + 7 * count]));
        assert_eq!(start.substream(index as u64, 30).next(), values[index * 30]);
    }
    let mut far = start.clone();
    let stride = if jumps_far::<G>() { u128::MAX - 1 } else { 1000 };
    (0..5).for_each(|_| far.advance(stride));
    assert_eq!(start.substream(5, stride), far);
}

pub fn distance_and_period_agree_with_jumps<G: Subject>(seeded: fn(u64) -> G, longest: Period) {
    let mut dice = fastrand::Rng::with_seed(5);
    for seed in 0..8 {
        let start = seeded(seed);
        assert_eq!(start.period(), longest, "seeds land on a longest cycle");
        if let Some(period) = longest.get() {
            assert_eq!(start.substream(1, period), start);
        }
        // One distance is from the whole range, and may be too hard. Short ones never are.
        let steps = if seed == 0 && jumps_far::<G>() {
            dice.u128(..)
        } else {
            dice.u128(..1 << (2 * seed))
        };
        match start.distance_to(&start.substream(1, steps)) {
            Err(DistanceError::TooHard | DistanceError::NotWithin { .. }) if seed == 0 => {}
            // The way may be shorter by whole cycles of a length that is unknown.
            Ok(found) if seed == 0 && longest.get().is_none() => {
                assert!(found <= steps && start.substream(1, found) == start.substream(1, steps));
            }
            found => assert_eq!(found, Ok(longest.get().map_or(steps, |period| steps % period))),
        }
    }
}

pub fn saving_loses_nothing<G: Subject + Serialize + DeserializeOwned>(seeded: fn(u64) -> G) {
    let rng = seeded(6);
    assert_eq!(serde_json::from_str::<G>(&serde_json::to_string(&rng).unwrap()).unwrap(), rng);
    assert_eq!(toml::from_str::<G>(&toml::to_string(&rng).unwrap()).unwrap(), rng);
    assert_eq!(postcard::from_bytes::<G>(&postcard::to_stdvec(&rng).unwrap()).unwrap(), rng);
}
