//! Many logs, and large ones. They take minutes, so only `.ci/run` asks for them.

use std::ops::ControlFlow;

use peak_alloc::PeakAlloc;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256StarStar;
use rayon::prelude::*;
use revgen::presets::Rand48;
use revgen::recover::*;

#[global_allocator]
static HEAP: PeakAlloc = PeakAlloc;

/// Short logs are the ones that fit by chance, so these tell about as much as a state holds.
#[test]
fn no_chance_fit_is_offered_for_a_thousand_logs_of_a_good_generator() {
    let offered = (0..1000).into_par_iter().filter_map(|seed| {
        let mut dice = Xoshiro256StarStar::seed_from_u64(!seed << 8);
        let bound = [6u64, 10, 100, 1000, 1 << 15, 1 << 31, 1 << 32][dice.random_range(..7usize)];
        let (decimals, bits) = (dice.random_range(2..16), dice.random_range(20.0..80.0));
        let each = if seed % 2 == 0 { (bound as f64).log2() } else { decimals as f64 * 3.3 };
        let log = String::from_iter((0..=(bits / each) as usize).map(|_| match seed % 2 {
            0 => format!("{}\n", dice.random_range(0..bound)),
            _ => format!("{:.decimals$}\n", dice.random::<f64>()),
        }));
        // The price of a seed follows their number, so a few test it as well as many.
        let found = match seed % 50 {
            0 | 1 => identify(&log, &Selection::default()),
            _ => identify_among_seeds(&log, &Selection::default(), 0..1024, |_| {
                ControlFlow::Continue(())
            }),
        };
        match found {
            Err(RecoverError::Unidentified { .. }) => None,
            other => Some((log, other)),
        }
    });
    assert_eq!(offered.collect::<Vec<_>>(), []);
}

#[test]
fn the_largest_log_takes_under_500_mb() {
    for line in ["1\n", "?\n"] {
        let text = line.repeat(MAX_BYTES / line.len());
        let found = Printed::parse(text, Reading::Value).and_then(|printed| {
            recover_with_notes(&Rand48::new(0), &printed, |_| ControlFlow::Continue(()))
        });
        assert!(matches!(found, Err(RecoverError::NoState | RecoverError::NoNumbers)), "{found:?}");
    }
    assert!(HEAP.peak_usage() < 500_000_000, "{} bytes", HEAP.peak_usage());
}
