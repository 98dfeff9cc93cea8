//! Kinds of fault that other libraries have had, each with a small input and the right answer.
//! The one that is a compile error is tests/ui/largest_u64_as_modulus.rs.

use revgen::prelude::*;
use revgen::presets::{BsdRand, Dlaran, MinstdRand, NasRandlc, Pcg32};
use revgen::{DistanceError, StateError};

#[reversible_lcg(mul = 6364136223846793005, add = 1, modulus = 1 << 64)]
struct Plain64;

#[reversible_lcg(mul = 0x2360ED051FC65DA44385DF649FCCF645, add = 1, modulus = 1 << 128)]
struct Plain128;

fn stepped<G: Reversible>(mut rng: G, steps: usize) -> G::Value {
    (0..steps).map(|_| rng.next()).fold(G::Value::default(), |_, value| value)
}

#[test]
fn an_even_modulus_does_not_wrap_as_a_power_of_two() {
    #[reversible_lcg(mul = 402653185, add = 74567, modulus = 3 * 2**56)]
    struct Even;

    assert_eq!(stepped(Even::new(1), 3), 108176466184989142);
}

#[test]
fn reductions_stay_right_and_exact() {
    assert_eq!(stepped(MinstdRand::new(1), 5), 2078669041);
    assert_eq!(stepped(BsdRand::new(0), 3), 654583775);
}

#[test]
fn distances_keep_all_their_bits_and_their_sign() {
    let mut rng = Plain128::new(0);
    rng.advance(1 << 64);
    assert_eq!(rng.state(), 0x3A26E876B461C97F0000000000000000);
    let mut rng = Plain128::new(1);
    rng.jump(-1);
    assert_eq!(rng.state(), 0);
}

#[test]
fn rewinding_goes_no_step_too_far() {
    let mut rng = Plain64::new(1);
    rng.rewind(0);
    assert_eq!(rng.state(), 1);
    rng.rewind(1);
    assert_eq!(rng.state(), 0);
}

#[test]
fn skipping_is_not_stepping() {
    assert_eq!(MinstdRand::new(1).substream(1, 2147483652).state(), 407355683);
    assert_eq!(MinstdRand::new(1).iter_next().nth(2147483651), Some(407355683));
    // By steps, this one would take centuries.
    assert_eq!(Plain64::new(7).iter_next().nth(usize::MAX), Some(7));
}

#[test]
fn a_jump_does_not_divide_by_mul_less_one() {
    assert_eq!(revgen::presets::MsvcRand::new(0).substream(1, 1_000_000_000).state(), 3624147456);
}

#[test]
fn inverses_are_derived() {
    #[reversible_lcg(mul = 0x41C64E6D, add = 0x6073, modulus = 1 << 32)]
    struct Handheld;

    assert_eq!((Handheld::INV_MUL, Handheld::INV_ADD), (0xEEB9EB65, 0x0A3561A1));
}

#[test]
fn a_seed_that_never_moves_is_refused() {
    #[reversible_lcg(mul = 75, add = 74, modulus = 65537)]
    struct Sinclair;

    assert_eq!(Sinclair::try_new(65536), Err(StateError::NeverMoves { state: 65536 }));
    assert_eq!(Sinclair::from_seed(65536u64.to_le_bytes()).state(), 0);
    assert_eq!(MinstdRand::try_new(0), Err(StateError::NeverMoves { state: 0 }));
    assert_eq!(NasRandlc::try_new(1 << 44), Err(StateError::NeverMoves { state: 1 << 44 }));
}

#[test]
fn a_seed_on_a_shorter_cycle_shows_it() {
    let (even, odd) = (NasRandlc::new(1066), NasRandlc::new(1067));
    assert_eq!((even.period().get(), odd.period().get()), (Some(1 << 43), Some(1 << 44)));
    assert_eq!(even.distance_to(&odd), Err(DistanceError::DifferentCycles));
    assert_eq!(odd.distance_to(&even), Err(DistanceError::DifferentCycles));
}

#[test]
fn a_float_never_rounds_up_to_one() {
    let state: u64 = 281474970208757;
    let mut rng =
        Dlaran::new(Dlaran::backward([0, 12, 24, 36].map(|shift| (state >> shift) as u16 % 4096)));
    assert_eq!(rng.clone().next(), state);
    assert_eq!(rng.next_f32(), 1.0f32.next_down());
}

#[test]
fn low_bits_are_not_handed_out() {
    #[reversible_lcg(mul = 0x5DEECE66D, add = 11, modulus = 1 << 48)]
    struct Bare;

    let mut rng = Bare::new(1);
    let repeats = (0..1000).filter(|_| rng.next_u32() & 1 == rng.next_u32() & 1).count();
    assert!((430..570).contains(&repeats), "{repeats}");
}

#[test]
fn no_normal_is_cached() {
    let mut rng = Pcg32::seed_from_u64(1);
    let first = rng.next_normal();
    assert_eq!([rng.prev_normal(), rng.next_normal()], [first; 2]);
}

#[test]
fn a_large_state_is_saved_as_a_string() {
    let saved = serde_json::to_value(Plain64::new(7806831264735756412)).unwrap();
    assert_eq!(saved["parts"][0]["state"], "7806831264735756412");
}
