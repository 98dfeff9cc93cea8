//! Declarations with no `std`, no prelude, no `use`, a renamed revgen and every warning denied.

#![no_std]
#![no_implicit_prelude]
#![forbid(unsafe_code)]
#![deny(warnings, missing_docs, unreachable_pub, unused_qualifications, unused_results)]
#![deny(trivial_numeric_casts, clippy::pedantic, clippy::nursery)]

/// A unit struct.
#[::renamed::reversible_lcg(mul = 1029, add = 1731, modulus = 2048, full_period, spectral, crate = ::renamed)]
pub struct Toy;

/// Words with carry, beside a derive.
#[::renamed::reversible_lcg(mul = [1029, 1536], add = 1731, modulus = 2048, crate = ::renamed)]
#[derive(Clone, Copy)]
pub struct Rund {
    intx: u16,
    inty: u16,
}

/// The widest state, with its own increment.
#[::renamed::reversible_lcg(mul = 5**55, modulus = 1 << 128, runtime_add, bits = 64.., crate = ::renamed)]
pub struct Wide(u128);

/// The rule of [`Twins`].
pub struct Xor;

impl ::renamed::Output for Xor {
    type State = [u32; 2];
    type Value = u32;
    const MAX: u128 = 2047;

    fn value([first, second]: [u32; 2]) -> u32 {
        first ^ second
    }
}

/// A combined generator.
#[::renamed::combined_lcg(output = Xor, crate = ::renamed)]
pub struct Twins(Toy, Toy);

/// An xorshift.
#[::renamed::reversible_xorshift(crate = ::renamed, full_period, step = { x ^= x << 13; x ^= x >> 17; x ^= x << 5; })]
pub struct Shifts {
    x: u32,
}

/// A nonlinear step, with a part of each kind that jumps ahead.
#[::renamed::reversible_step(crate = ::renamed, step = {
    x ^= x << 7;
    x ^= x >> 9;
    count = count.wrapping_mul(5).wrapping_add(1);
    x.wrapping_add(count)
})]
pub struct Mixed {
    x: u64,
    count: u64,
}

/// Jumps it ahead, and measures the way back.
#[must_use]
pub fn jump_ahead(rng: &Mixed, steps: u128) -> bool {
    let ahead = ::renamed::Reversible::substream(rng, 1, steps);
    ::renamed::Reversible::distance_to(rng, &ahead).is_ok()
}

/// An MRG that keeps a ring.
#[::renamed::reversible_mrg(lags = [24, 55], mul = [1, 1], modulus = 1 << 64, bits = 32.., crate = ::renamed)]
#[derive(Copy)]
pub struct Lagged;

/// Measures a distance with a Mersenne Twister, and jumps back by it with the other families.
#[must_use]
pub fn go_back(
    from: &::renamed::presets::Mt19937,
    to: &::renamed::presets::Mt19937,
) -> (Shifts, Lagged) {
    let steps = ::renamed::Reversible::distance_to(from, to).unwrap_or(0);
    let (mut shifts, mut lagged) = (Shifts::new(1), Lagged::new([1; 55]));
    ::renamed::Reversible::rewind(&mut shifts, steps);
    ::renamed::Reversible::rewind(&mut lagged, steps);
    (shifts, lagged)
}

/// Fills, jumps and measures with a generator that is declared inside a function.
#[must_use]
pub fn round_trip(buffer: &mut [f64]) -> bool {
    #[::renamed::reversible_lcg(mul = 48271, modulus = 2**31 - 1, crate = ::renamed)]
    struct Local;

    let mut rng = Local::new(1);
    ::renamed::Reversible::fill_next_f64(&mut rng, buffer);
    let distance = ::renamed::Reversible::distance_to(&Local::new(1), &rng);
    ::renamed::Reversible::rewind(&mut rng, distance.unwrap_or(0));
    rng.state() == 1
}

#[panic_handler]
fn halt(_: &::core::panic::PanicInfo) -> ! {
    loop {
        ::core::hint::spin_loop();
    }
}
