//! revgen's generators as citizens of rand.

use rand::prelude::*;
use revgen::prelude::*;
use revgen::presets::*;

fn assert_same_stream(mut ours: impl Rng, mut theirs: impl Rng) {
    for length in 0..40 {
        assert_eq!(ours.next_u32(), theirs.next_u32());
        assert_eq!(ours.next_u64(), theirs.next_u64());
        let (mut our_bytes, mut their_bytes) = (vec![0; length], vec![0; length]);
        ours.fill_bytes(&mut our_bytes);
        theirs.fill_bytes(&mut their_bytes);
        assert_eq!(our_bytes, their_bytes);
        assert_eq!(ours.random_range(0.0..1.0), theirs.random_range(0.0..1.0));
    }
}

macro_rules! same_as_rand_pcg {
    ($($test:ident: $name:ident, $word:ty;)+) => {$(
        #[test]
        fn $test() {
            use rand_pcg::$name as Theirs;

            let mut dice = Theirs::seed_from_u64(1);
            for seed in [0, 1, 42, u64::MAX] {
                assert_same_stream($name::seed_from_u64(seed), Theirs::seed_from_u64(seed));
                for bytes in [dice.random(), [seed as u8; _]] {
                    assert_same_stream($name::from_seed(bytes), Theirs::from_seed(bytes));
                }
                assert_same_stream($name::from_rng(&mut dice.clone()), Theirs::from_rng(&mut dice));
                assert_same_stream($name::try_from_rng(&mut dice.clone()).unwrap(), Theirs::try_from_rng(&mut dice).unwrap());

                let [state, stream, steps]: [$word; 3] = dice.random();
                let (mut ours, mut theirs) = ($name::seeded(state, stream), Theirs::new(state, stream));
                ours.advance(steps.into());
                theirs.advance(steps);
                assert_same_stream(ours.fork(), theirs.fork());
                assert_same_stream(ours, theirs);
            }
        }
    )+};
}

same_as_rand_pcg! {
    pcg32_is_rand_pcgs: Pcg32, u64;
    pcg64_is_rand_pcgs: Pcg64, u128;
    pcg64_dxsm_is_rand_pcgs: Pcg64Dxsm, u128;
}

/// Each bit must be set half the time, and change between words half the time, within 5σ.
fn assert_even_bits(words: impl Iterator<Item = u64>) {
    let words: Vec<_> = words.take(10_000).collect();
    for bit in 0..64 {
        let set = words.iter().filter(|word| *word >> bit & 1 == 1).count();
        let changed = words.windows(2).filter(|pair| (pair[0] ^ pair[1]) >> bit & 1 == 1).count();
        assert!(
            set.abs_diff(5000) < 250 && changed.abs_diff(5000) < 250,
            "bit {bit}: {set}, {changed}"
        );
    }
}

fn fills_all_bits<G: Reversible + SeedableRng>(steps_per_u64: u128) {
    let start = G::seed_from_u64(1);
    let mut rng = start.clone();
    assert_even_bits(std::iter::repeat_with(|| rng.next_u64()));
    assert_eq!(start.distance_to(&rng), Ok(10_000 * steps_per_u64));
    assert_even_bits((0..).map(|seed| G::seed_from_u64(seed).next_u64()));
}

#[test]
fn narrow_and_prime_generators_fill_all_bits_and_nearby_seeds_are_unrelated() {
    #[reversible_lcg(mul = 6364136223846793005 + 8, add = 74567, modulus = 3 * 2**56)]
    struct ThreeQuarters;
    #[reversible_lcg(mul = 5**55, modulus = 1 << 128)]
    struct Wide;

    fills_all_bits::<MsvcRand>(8);
    fills_all_bits::<Rund>(8);
    fills_all_bits::<MinstdRand>(4);
    fills_all_bits::<BsdRand>(4);
    fills_all_bits::<Ecuyer1988>(4);
    fills_all_bits::<NasRandlc>(4);
    fills_all_bits::<Mcnp2>(2);
    fills_all_bits::<ThreeQuarters>(2);
    fills_all_bits::<Wide>(1);
}

fn any_seed_moves<G: Reversible + SeedableRng + PartialEq>() {
    for byte in [0, 1, 0x7F, 0x80, 0xFF] {
        let mut seed = G::Seed::default();
        seed.as_mut().fill(byte);
        let rng = G::from_seed(seed);
        assert!(rng.substream(1, 1) != rng);
    }
}

#[test]
fn no_seed_stands_still() {
    #[reversible_lcg(mul = 2, modulus = 3, runtime_add)]
    struct Tiny;

    any_seed_moves::<Tiny>();
    any_seed_moves::<MinstdRand>();
    any_seed_moves::<Randu>();
    any_seed_moves::<Dlaran>();
    any_seed_moves::<WichmannHill>();
}
