//! The EP kernel of the NAS Parallel Benchmarks, class S, over MPI: forward, and back to the seed.
//!
//! Build it with `cargo build --release`, and run `mpirun -n 3 target/release/nas-ep`.

use std::process::ExitCode;

use mpi::collective::SystemOperation;
use mpi::traits::{Communicator, CommunicatorCollectives};
use revgen::prelude::*;
use revgen::presets::NasRandlc;

const SEED: u64 = 271_828_183;
const PAIRS: usize = 1 << 24;
const PAIRS_PER_BATCH: usize = 2048;

/// NASA's sums for class S, and their relative tolerance.
const REFERENCE: [f64; 2] = [-3.247_834_652_034_74e3, -6.958_407_078_382_297e3];
const TOLERANCE: f64 = 1e-8;

/// Sums the Gaussian deviates of batches of these sizes, whose uniforms come from `fill`.
fn sums(batches: impl Iterator<Item = usize>, mut fill: impl FnMut(&mut [f64])) -> [f64; 2] {
    let mut buffer = [0.0; 2 * PAIRS_PER_BATCH];
    let mut sums = [0.0; 2];
    for pairs in batches {
        fill(&mut buffer[..2 * pairs]);
        for pair in buffer[..2 * pairs].chunks_exact(2) {
            let x = 2.0 * pair[0] - 1.0;
            let y = 2.0 * pair[1] - 1.0;
            let t = x * x + y * y;
            if t <= 1.0 {
                let scale = (-2.0 * t.ln() / t).sqrt();
                sums = [sums[0] + x * scale, sums[1] + y * scale];
            }
        }
    }
    sums
}

fn main() -> ExitCode {
    let universe = mpi::initialize().expect("MPI is initialised only here");
    let world = universe.world();
    let rank = world.rank() as usize;
    let ranks = world.size() as usize;

    let share = PAIRS.div_ceil(ranks);
    let pairs = share.min(PAIRS.saturating_sub(rank * share));
    let batches = (0..pairs).step_by(PAIRS_PER_BATCH).map(|done| PAIRS_PER_BATCH.min(pairs - done));
    let seed = NasRandlc::seeded(SEED);
    let stride = 2 * share as u128;
    let mut rng = seed.try_substream(rank as u64, stride).expect("2^25 values fit in the period");

    let forward = sums(batches.clone(), |buffer| rng.fill_next_f64(buffer));
    let backward = sums(batches.rev(), |buffer| rng.fill_prev_f64(buffer));
    rng.rewind(rank as u128 * stride);

    let mut verified = true;
    for (direction, own) in [("forward", forward), ("backward", backward)] {
        let mut total = [0.0f64; 2];
        world.all_reduce_into(&own[..], &mut total[..], SystemOperation::sum());
        verified &=
            total.iter().zip(REFERENCE).all(|(sum, nasa)| (sum / nasa - 1.0).abs() <= TOLERANCE);
        if rank == 0 {
            println!("{direction:>8}: sx = {:.15e}, sy = {:.15e}", total[0], total[1]);
        }
    }
    let mut returned = 0;
    world.all_reduce_into(&i32::from(rng == seed), &mut returned, SystemOperation::sum());
    verified &= returned == world.size();
    if rank == 0 {
        println!(
            "{returned} of {ranks} ranks are back at the seed: {}",
            if verified { "verified" } else { "FAILED" }
        );
    }
    if verified { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}
