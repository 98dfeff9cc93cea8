//! Every preset's fills beside loops of its own single calls, on each instruction set: `cargo bench --bench loops`.
//!
//! `-- Pcg` times only the presets that match.

#[path = "speed/timing.rs"]
mod timing;

use std::cell::RefCell;
use std::hint::black_box;
use std::time::Duration;

use revgen::InstructionSet;
use revgen::prelude::*;

const LENGTH: usize = 4096;
const BUDGET: Duration = Duration::from_millis(60);

/// The state is a local, as it would be in a user's loop.
#[inline(never)]
fn looped<G: Clone, T>(rng: &mut G, buffer: &mut [T], call: impl Fn(&mut G) -> T) {
    let mut local = rng.clone();
    buffer.iter_mut().for_each(|slot| *slot = call(&mut local));
    *rng = local;
}

/// The fills' speeds over the loops', forward and backward.
fn ratios<G: SeedableRng, T: Clone + Default>(calls: [fn(&mut G, &mut [T]); 4]) -> String {
    let buffer = &RefCell::new(vec![T::default(); LENGTH]);
    let [mut next, mut prev, mut fill_next, mut fill_prev] = calls.map(|call| {
        let mut rng = G::seed_from_u64(1);
        move || call(black_box(&mut rng), black_box(&mut buffer.borrow_mut()))
    });
    let times = timing::race(BUDGET, [&mut next, &mut prev, &mut fill_next, &mut fill_prev]);
    format!(" {:.2} / {:.2} |", times[0] / times[2], times[1] / times[3])
}

fn row<G: Reversible + SeedableRng>(name: &str) {
    print!("| `{name}` |");
    for set in InstructionSet::available() {
        assert!(set.select());
        let values = ratios::<G, _>([
            |rng, buffer| looped(rng, buffer, G::next),
            |rng, buffer| looped(rng, buffer, G::prev),
            G::fill_next,
            G::fill_prev,
        ]);
        let floats = ratios::<G, _>([
            |rng, buffer| looped(rng, buffer, G::next_f64),
            |rng, buffer| looped(rng, buffer, G::prev_f64),
            G::fill_next_f64,
            G::fill_prev_f64,
        ]);
        print!("{values}{floats}");
    }
    println!();
}

macro_rules! rows {
    ($($module:ident::$name:ident $origin:literal $seeding:tt;)+) => {
        [$((stringify!($name), row::<revgen::presets::$name> as fn(&str))),+]
    };
}

fn main() {
    let filter =
        std::env::args().skip(1).find(|argument| !argument.starts_with('-')).unwrap_or_default();
    let heads = InstructionSet::available().map(|set| format!(" Values, {set} | Floats, {set} |"));
    println!("| Preset |{}", String::from_iter(heads));
    for (name, row) in revgen::__revgen_presets!(rows) {
        if name.contains(&filter) {
            row(name);
        }
    }
}
