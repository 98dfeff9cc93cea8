//! The most memory that a gradient through a long run ever holds: `cargo bench --bench memory`.

use peak_alloc::PeakAlloc;
use revgen::dynamics::{Adjoint, DynamicsError, Langevin};
use revgen::prelude::*;
use revgen::presets::Pcg64Dxsm;

#[global_allocator]
static HEAP: PeakAlloc = PeakAlloc;

const COORDINATES: usize = 1000;

fn spring(q: &[f64], force: &mut [f64]) {
    force.iter_mut().zip(q).for_each(|(force, q)| *force = -q);
}

fn main() -> Result<(), DynamicsError> {
    println!(
        "| Steps | History, MB | Peak, MB | Square-root checkpoints, MB | The whole path, MB |"
    );
    println!("|---|--:|--:|--:|--:|");
    for exponent in 4..=6 {
        HEAP.reset_peak_usage();
        let (steps, before, zeros) =
            (10u64.pow(exponent), HEAP.current_usage(), [0.0; COORDINATES]);
        let settings = Langevin::builder(0.01).friction(1.0).temperature(1.0).waypoints(100);
        let mut run = settings.build(&zeros, &zeros, Pcg64Dxsm::seed_from_u64(1))?;
        run.forward(steps, spring)?;
        let (history, mut adjoint) = (run.history_bytes(), Adjoint::new(COORDINATES));
        for _ in 0..steps / 100 {
            adjoint.positions_mut().copy_from_slice(run.positions());
            run.backward_adjoint(100, &mut adjoint, spring, |_, weights, out| {
                spring(weights, out)
            })?;
        }

        let (peak, state) = (HEAP.peak_usage() - before, 2 * size_of_val(&zeros));
        let row = [history, peak, 2 * steps.isqrt() as usize * state, steps as usize * state];
        let row = row.map(|bytes| format!("{:.2}", bytes as f64 / 1e6));
        println!("| 10^{exponent} | {} |", row.join(" | "));
    }
    Ok(())
}
