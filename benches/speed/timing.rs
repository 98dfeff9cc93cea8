//! Times contestants in alternate turns, and keeps the best turn of each.

use std::time::{Duration, Instant};

/// Long enough to dwarf the clock's cost, and short enough for many turns to go undisturbed.
const TURN: Duration = Duration::from_micros(200);

/// Seconds per call of each contestant. The whole contest takes about `budget`.
pub fn race<const N: usize>(budget: Duration, mut contestants: [&mut dyn FnMut(); N]) -> [f64; N] {
    let time = |contestant: &mut dyn FnMut(), calls: u32| {
        let start = Instant::now();
        (0..calls).for_each(|_| contestant());
        start.elapsed()
    };
    let calls = contestants.each_mut().map(|contestant| {
        contestant();
        (0..30)
            .map(|doublings| 1 << doublings)
            .find(|&calls| time(contestant, calls) >= TURN)
            .unwrap_or(1)
    });

    let (start, mut best, mut rounds) = (Instant::now(), [f64::INFINITY; N], 0);
    while rounds < 3 || start.elapsed() < budget {
        for (index, contestant) in contestants.iter_mut().enumerate() {
            best[index] = best[index]
                .min(time(contestant, calls[index]).as_secs_f64() / f64::from(calls[index]));
        }
        rounds += 1;
    }
    best
}
