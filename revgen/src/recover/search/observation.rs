//! What each printed number says of a state.

use core::cmp::Ordering;
use core::ops::RangeInclusive;
use std::vec::Vec;

use super::space::StateSpace;
use crate::arithmetic::{Affine, mix};
use crate::recover::drawn::DrawnNumber;
use crate::recover::text::LoggedDraw;
use crate::recover::{LogSampler, Reading};
use crate::text::Number;

/// No more numbers than this become observations, nor more than tell this many times what a state holds.
const MOST_CLUES: usize = 256;
const MOST_STATES: f64 = 6.0;

/// The constraint that one printed number puts on the initial state.
#[derive(Clone)]
pub struct Observation {
    /// From the state that is sought to the one that this is about.
    pub map: Affine,
    pub test: Test,
    /// How much it tells.
    pub bits: f64,
    /// The draw that it is about.
    pub index: u64,
}

/// What an observation demands of the state that it is about.
#[derive(Clone)]
pub enum Test {
    /// The state's bits below the window's top are in this range.
    Within(RangeInclusive<u128>),
    Residue {
        of: u64,
        is: u128,
    },
}

impl Observation {
    pub fn new(space: &StateSpace, map: Affine, test: Test, index: u64) -> Self {
        let count = match &test {
            Test::Within(range) => {
                (space.last() as f64 + 1.0) / ((range.end() - range.start()) as f64 + 1.0)
            }
            Test::Residue { of, .. } => *of as f64,
        };
        Self { map, test, bits: count.log2(), index }
    }

    #[inline]
    pub fn passes(&self, space: &StateSpace, start: u128) -> bool {
        let seen = self.map.apply(start, &space.modulus) & space.mask();
        match &self.test {
            Test::Within(range) => range.contains(&seen),
            &Test::Residue { of, is } => (seen >> space.window.low) % u128::from(of) == is,
        }
    }
}

/// The observations, most telling first, and what a number tells on average. `None` if some number alone rules
/// out every state. The state that is sought comes just before the draw `first`.
pub fn gather(
    sampler: &mut LogSampler,
    space: &StateSpace,
    numbers: &[LoggedDraw],
    first: u64,
) -> Option<(Vec<Observation>, f64)> {
    // Among equals, scattered ones: with a small multiplier, neighbours say much the same. But a rejected
    // draw moves all that follow it, so there the first are best.
    let mut chosen = numbers.to_vec();
    let rejects = sampler.rejected() > 0;
    if !rejects {
        chosen.sort_by_cached_key(|seen| (-seen.number.places, mix(seen.index)));
    }
    let enough = space.bits() * if rejects { MOST_STATES / 2.0 } else { MOST_STATES } + 16.0;
    let mut observations = Vec::new();
    let mut information = 0.0;
    let mut count = 0.0;
    for seen in chosen.iter().take(MOST_CLUES) {
        let before = u128::from(seen.index - first) * u128::from(sampler.stride);
        for (steps, (turn, test)) in (before + 1..).zip(tests(sampler, space, seen.number)?) {
            let map = space.step.power(steps, &space.modulus);
            let map = Affine { add: space.modulus.sub(map.add, turn), ..map };
            let observation = Observation::new(space, map, test, seen.index);
            information += observation.bits;
            observations.push(observation);
        }
        count += 1.0;
        if information > enough && count >= 32.0 {
            break;
        }
    }
    observations.sort_by_cached_key(|observation| -observation.bits.round() as i64);
    Some((observations, information / count))
}

/// For each of the number's steps, a test of the state less some turn. A range that runs past the modulus needs that.
fn tests(
    sampler: &mut LogSampler,
    space: &StateSpace,
    number: Number,
) -> Option<Vec<(u128, Test)>> {
    let reading = sampler.reading;
    let StateSpace { modulus, window, .. } = space;
    let among = |last: u128, drawn: &dyn Fn(u128) -> DrawnNumber| {
        let (first, beyond) = bounds(last, &mut |n| reading.order(number, drawn(n)));
        (first < beyond).then(|| (first, beyond - 1))
    };
    // The states whose bits from `shift` up are from `first` to `last`.
    let spread = |first: u128, last: u128, shift: u32| {
        (0, Test::Within(first << shift..=(last << shift | ((1 << shift) - 1)).min(space.last())))
    };
    // The same for values of 32 bits, counted from the most negative.
    let signed = |first: u128, last: u128, shift: u32| match (first ^ last) >> 31 {
        0 if first <= last => Some(spread(first ^ 1 << 31, last ^ 1 << 31, shift)),
        _ => None,
    };
    Some(match sampler.base {
        Reading::JavaInt(n) if n.is_power_of_two() => {
            let (first, last) = among((n - 1).into(), &DrawnNumber::Integer)?;
            [spread(first, last, window.high - n.ilog2())].into()
        }
        Reading::Mod(of) | Reading::JavaInt(of) => {
            let most = space.last() >> window.low;
            match among(most.min((of - 1).into()), &DrawnNumber::Integer)? {
                (first, last) if u128::from(of) > most => [spread(first, last, window.low)].into(),
                (is, last) if is == last => [(0, Test::Residue { of, is })].into(),
                _ => Vec::new(),
            }
        }
        // Its 53 bits are the top 26 of one value, and the top 27 of the next.
        Reading::JavaDouble => {
            let (first, last) =
                among((1 << 53) - 1, &|n| DrawnNumber::Double(n as f64 / (1u64 << 53) as f64))?;
            let high = spread(first >> 27, last >> 27, window.low + 6);
            let low = (first >> 27 == last >> 27)
                .then(|| spread(first % (1 << 27), last % (1 << 27), window.low + 5));
            [high].into_iter().chain(low).collect()
        }
        // Its second value is signed, and borrows from the first.
        Reading::JavaLong => {
            let (first, last) =
                among(u64::MAX.into(), &|n| DrawnNumber::Signed((n as i64) ^ i64::MIN))?;
            let high = |n: u128| ((n + (1 << 31)) >> 32) % (1 << 32);
            let low =
                (first == last).then(|| spread(first % (1 << 32), first % (1 << 32), window.low));
            signed(high(first), high(last), window.low)
                .map_or(Vec::new(), |high| [high].into_iter().chain(low).collect())
        }
        Reading::Mrand48 => {
            let (first, last) =
                among(u32::MAX.into(), &|n| DrawnNumber::Signed(n as i64 + i64::from(i32::MIN)))?;
            signed(first, last, 16).into_iter().collect()
        }
        _ => {
            // A step back reports on the state that it leaves.
            let mut order = |state| {
                space.start(state).put(sampler.generator);
                reading.order(number, sampler.read(false))
            };
            let (first, beyond) = bounds(space.last(), &mut order);
            let is_last = beyond == u128::MAX && order(beyond).is_eq();
            if space.slack > 0 {
                let length = beyond.saturating_sub(first).saturating_add(2 * space.slack);
                [(
                    modulus.sub(first.min(space.max), space.slack),
                    Test::Within(0..=length.min(space.max)),
                )]
                .into()
            } else {
                let last = if is_last { beyond } else { beyond.checked_sub(1)? };
                (first <= last && order(first).is_eq())
                    .then(|| [(0, Test::Within(first..=last))].into())?
            }
        }
    })
}

/// The first number up to `last` for which `order`, which never falls, is not `Less`, and the first for which it
/// is `Greater`. Where there is none, it is one more than `last`, as far as that fits.
fn bounds(last: u128, order: &mut dyn FnMut(u128) -> Ordering) -> (u128, u128) {
    let mut first_where = |least: Ordering, mut low: u128| {
        let mut high = last.saturating_add(1);
        while low < high {
            let middle = low + (high - low) / 2;
            if order(middle) >= least { high = middle } else { low = middle + 1 }
        }
        low
    };
    let first = first_where(Ordering::Equal, 0);
    (first, first_where(Ordering::Greater, first))
}
