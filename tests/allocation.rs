//! Fills, jumps and adjoint steps allocate nothing, and `distance_to` keeps to its stated bound.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::hint::black_box;

use revgen::dynamics::{Adjoint, Langevin};
use revgen::prelude::*;
use revgen::presets::{Clcg4, MinstdRand, Mrg32k3a, Mt19937, Pcg64, Xoshiro256PlusPlus};

thread_local! {
    static LARGEST: Cell<usize> = const { Cell::new(0) };
    static COUNT: Cell<usize> = const { Cell::new(0) };
}

struct Watcher;

// SAFETY: every call goes on, unchanged, to the system's allocator.
#[expect(unsafe_code, reason = "an allocator cannot be written without it")]
unsafe impl GlobalAlloc for Watcher {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        LARGEST.set(LARGEST.get().max(layout.size()));
        COUNT.set(COUNT.get() + 1);
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static WATCHER: Watcher = Watcher;

fn largest_allocation(work: impl FnOnce()) -> usize {
    LARGEST.set(0);
    work();
    LARGEST.get()
}

fn fill_and_jump<G: Reversible>(mut rng: G) {
    let (mut values, mut floats) = ([G::Value::default(); 1000], [0.0; 1000]);
    rng.fill_next(black_box(&mut values));
    rng.fill_prev_f64(black_box(&mut floats));
    rng.fill_next_normal(black_box(&mut floats));
    rng.jump(black_box(i128::MIN));
    black_box(rng.substream(u64::MAX, u128::MAX));
}

#[test]
fn fills_and_jumps_allocate_nothing() {
    let largest = largest_allocation(|| {
        fill_and_jump(Pcg64::seed_from_u64(1));
        fill_and_jump(Clcg4::seed_from_u64(1));
        fill_and_jump(Xoshiro256PlusPlus::seed_from_u64(1));
        fill_and_jump(Mrg32k3a::seed_from_u64(1));
        fill_and_jump(Mt19937::seed_from_u64(1));
        fill_and_jump(MinstdRand::seed_from_u64(1).interleaved(1, 3));
    });
    assert_eq!(largest, 0);
}

#[test]
fn the_hardest_distance_takes_16_mib() {
    #[reversible_lcg(mul = 3, modulus = (2**61 - 1) * (2**64 - 59))]
    struct Unknown;

    let largest =
        largest_allocation(|| assert!(Unknown::new(1).distance_to(&Unknown::new(2)).is_err()));
    assert_eq!(largest, 16 << 20);
}

#[test]
fn adjoint_steps_allocate_nothing() {
    let spring = |q: &[f64], out: &mut [f64]| out.iter_mut().zip(q).for_each(|(out, q)| *out = -q);
    let settings = Langevin::builder(0.01).friction(1.0).temperature(1.0).waypoints(10);
    let mut run = settings.build(&[0.0; 8], &[0.0; 8], Pcg64::seed_from_u64(1)).unwrap();
    let mut adjoint = Adjoint::new(8);
    run.forward(10_001, spring).unwrap();
    let mut allocations = |steps| {
        COUNT.set(0);
        run.backward_adjoint(steps, &mut adjoint, spring, |_, w, out| spring(w, out)).unwrap();
        COUNT.get()
    };
    assert_eq!([allocations(1), allocations(10_000)], [3, 0]);
}
