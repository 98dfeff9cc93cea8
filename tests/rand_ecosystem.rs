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

/// Checks the seeding traits and the checkpoints, from a pair in the same state.
macro_rules! same_traits {
    ($name:ident, $ours:expr, $theirs:expr) => {{
        use rand_pcg::$name as Theirs;

        #[derive(Debug, PartialEq, serde::Serialize, serde::Deserialize)]
        struct Kept(#[serde(with = "revgen::presets::rand_pcg_format")] $name);

        let (mut ours, mut theirs): ($name, Theirs) = ($ours, $theirs);
        let (text, binary) =
            (serde_json::to_string(&theirs).unwrap(), postcard::to_stdvec(&theirs).unwrap());
        assert_eq!(serde_json::from_str::<$name>(&text).unwrap(), ours);
        assert_eq!(postcard::from_bytes::<Kept>(&binary).unwrap().0, ours);
        assert_eq!(postcard::to_stdvec(&Kept(ours.clone())).unwrap(), binary);
        assert_eq!(serde_json::to_string(&Kept(ours.clone())).unwrap(), text);

        assert_same_stream(ours.fork(), theirs.fork());
        assert_same_stream(ours.try_fork().unwrap(), theirs.try_fork().unwrap());
        for seed in [0, 1, 42, u64::MAX] {
            assert_same_stream($name::seed_from_u64(seed), Theirs::seed_from_u64(seed));
            for bytes in [theirs.clone().random(), [seed as u8; _]] {
                assert_same_stream($name::from_seed(bytes), Theirs::from_seed(bytes));
            }
            assert_same_stream($name::from_rng(&mut ours), Theirs::from_rng(&mut theirs));
        }
        assert_same_stream(ours, theirs);
    }};
}

macro_rules! same_as_rand_pcg {
    ($($test:ident: $name:ident, $alias:ident, $word:ty;)+) => {$(
        #[test]
        fn $test() {
            let mut dice = rand_pcg::Pcg32::seed_from_u64(1);
            for _ in 0..8 {
                let [state, stream, steps]: [$word; 3] = dice.random();
                let (mut ours, mut theirs) = ($alias::seeded(state, stream), rand_pcg::$alias::new(state, stream));
                ours.advance(steps.into());
                theirs.advance(steps);
                assert_eq!((ours.state(), ours.stream()), (theirs.state(), theirs.stream()));
                assert_eq!($name::from_state(ours.state(), ours.stream()), ours);
                same_traits!($name, ours, theirs);
                same_traits!($name, $name::from_state(state, stream), rand_pcg::$name::from_state(state, stream));
            }
        }
    )+};
}

same_as_rand_pcg! {
    pcg32_is_rand_pcgs: Pcg32, Lcg64Xsh32, u64;
    pcg64_is_rand_pcgs: Pcg64, Lcg128Xsl64, u128;
    pcg64_dxsm_is_rand_pcgs: Pcg64Dxsm, Lcg128CmDxsm64, u128;
}

#[test]
fn pcg64_mcg_is_rand_pcgs() {
    for seed in [0, 1, 42, 1 << 127, u128::MAX] {
        let (mut ours, mut theirs) = (Mcg128Xsl64::new(seed), rand_pcg::Mcg128Xsl64::new(seed));
        assert_eq!((ours.state(), &ours), (theirs.state(), &Pcg64Mcg::seeded(seed)));
        ours.advance(!seed);
        theirs.advance(!seed);
        same_traits!(Pcg64Mcg, ours, theirs);
    }
}

#[test]
fn checkpoints_load_from_any_text_and_bad_ones_are_named() {
    let expected = Pcg32::with_increment(1753877967969059832, 109);
    assert_eq!(
        toml::from_str::<Pcg32>("increment = 109\nstate = 1753877967969059832").unwrap(),
        expected
    );
    for (text, cause) in [
        (r#"{"state":1,"increment":2}"#, "the increment 2 is unusable"),
        (r#"{"state":1}"#, "missing field `increment`"),
        (r#"{"state":1,"increment":1,"format":1}"#, "mix"),
        (r#"{"state":1,"inc":1}"#, "unknown field `inc`"),
    ] {
        let error = serde_json::from_str::<Pcg32>(text).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
    assert!(serde_json::from_str::<Pcg64Mcg>(r#"{"state":1,"increment":1}"#).is_err());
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

/// Every seeding call, with the seeds that are special to either, and the floats that agree.
macro_rules! same_as_peer {
    ($($test:ident: $ours:ident, $theirs:ty, $($float:ident: $type:ty),*;)+) => {$(
        #[test]
        fn $test() {
            let (mut ours, mut theirs) = ($ours::seed_from_u64(7), <$theirs>::seed_from_u64(7));
            assert_same_stream(ours.fork(), theirs.fork());
            assert_same_stream(ours.try_fork().unwrap(), theirs.try_fork().unwrap());
            for seed in [0, 1, 0x61C8_8646_80B5_83EB, u64::MAX] {
                assert_same_stream($ours::seed_from_u64(seed), <$theirs>::seed_from_u64(seed));
                for bytes in [theirs.clone().random(), [seed as u8; _]] {
                    assert_same_stream($ours::from_seed(bytes), <$theirs>::from_seed(bytes));
                }
                assert_same_stream($ours::from_rng(&mut ours), <$theirs>::from_rng(&mut theirs));
                $(assert_eq!(ours.$float(), theirs.random::<$type>());)*
            }
        }
    )+};
}

same_as_peer! {
    xoshiro256_plus_plus: Xoshiro256PlusPlus, rand_xoshiro::Xoshiro256PlusPlus, next_f64: f64, next_f32: f32;
    xoshiro256_star_star: Xoshiro256StarStar, rand_xoshiro::Xoshiro256StarStar, next_f64: f64, next_f32: f32;
    xoroshiro128_plus: Xoroshiro128Plus, rand_xoshiro::Xoroshiro128Plus, next_f64: f64, next_f32: f32;
    xoroshiro128_plus_plus: Xoroshiro128PlusPlus, rand_xoshiro::Xoroshiro128PlusPlus, next_f64: f64;
    xorshift128: Xorshift128, rand_xorshift::XorShiftRng, next_f32: f32;
}

#[test]
fn jumps_are_rand_xoshiros() {
    macro_rules! jumps {
        ($($name:ident.$jump:ident = $index:literal, $bits:literal;)+) => {$(
            let mut theirs = rand_xoshiro::$name::seed_from_u64(1);
            theirs.$jump();
            assert_same_stream($name::seeded(1).substream($index, 1 << $bits), theirs);
        )+};
    }
    jumps! {
        Xoshiro256PlusPlus.jump = 2, 127;
        Xoshiro256StarStar.jump = 2, 127;
        Xoroshiro128Plus.jump = 1, 64;
        Xoroshiro128Plus.long_jump = 1, 96;
        Xoroshiro128PlusPlus.jump = 1, 64;
        Xoroshiro128PlusPlus.long_jump = 1, 96;
    }
}
