//! The ways to write a declaration, and what each emits.

use revgen::prelude::*;
use revgen::{Period, StateError};

macro_rules! multiplier {
    ($($tokens:tt)+) => {{
        #[reversible_lcg(mul = $($tokens)+, add = 1, modulus = 2**127 - 1)]
        struct Spelled;
        Spelled::MUL
    }};
}

#[test]
#[rustfmt::skip]
fn numbers_are_read_as_papers_write_them() {
    assert_eq!(multiplier!(0x5DEE_CE66D), 25214903917);
    assert_eq!(multiplier!(25214903917u64), 25214903917);
    assert_eq!(multiplier!(0b101 + 0o17), 20);
    assert_eq!(multiplier!(5**19), 5u128.pow(19));
    assert_eq!(multiplier!(2**3**2), 512);
    assert_eq!(multiplier!(7 - 2 - 1 + 3 * 2**4), 52);
    assert_eq!(multiplier!(3 * 1 << 56), 3 << 56);
    assert_eq!(multiplier!((1 << 61) - 1), (1 << 61) - 1);
    assert_eq!(multiplier!(1 << (31 - 1)), 1 << 30);
    assert_eq!(multiplier!(-1), (1 << 127) - 2);
    assert_eq!(multiplier!(-2**2), (1 << 127) - 5);
    assert_eq!(multiplier!(1 << 1000), 1 << (1000 % 127));
}

#[test]
#[rustfmt::skip]
fn fragments_of_macro_rules_work() {
    macro_rules! declare {
        ($name:ident, $mul:expr, $add:literal, $modulus:expr, $bits:expr, $word:ty, $flag:ident) => {
            #[reversible_lcg(mul = 3 * $mul, add = $add, modulus = $modulus, bits = $bits, $flag)]
            struct $name($word);
        };
    }
    declare!(Declared, 3 + 4, -1, 2**16, 8..=15, u16, full_period);

    assert_eq!((Declared::MUL, Declared::ADD, Declared::MODULUS), (21, 65535, 65536));
    assert_eq!(Declared::new(100).next(), (21 * 100 - 1) >> 8);
}

#[test]
fn every_kind_of_struct_holds_the_state() {
    #[reversible_lcg(mul = 5, add = 1, modulus = 1 << 32)]
    struct Narrow;
    #[reversible_lcg(mul = 5, add = 1, modulus = (1 << 32) + 1)]
    struct Wider {}
    #[reversible_lcg(mul = 5, add = 1, modulus = 256)]
    struct Named {
        seed: u8,
    }
    #[reversible_lcg(mul = [1029, 1536], add = 1731 + 2048, modulus = 2048)]
    struct Pair(u16, u16);
    #[reversible_lcg(mul = [1029, 0], modulus = 2048)]
    struct Array {
        words: [u64; 2],
    }

    assert_eq!((Narrow::new(3).0, Wider::new(3).0), (3u32, 3u64));
    assert_eq!((Named::new(3).seed, Named::new(3).next()), (3, 16u8));
    assert_eq!((Pair::ADD, Pair::new([1, 2])), ([1731, 1], Pair(1, 2)));
    assert_eq!((Array::MUL, Array::new([1, 2]).words), ([1029, 0], [1, 2]));
    assert_eq!(Array::new([1, 0]).next(), 1029u32);
}

#[test]
fn own_derives_stand_beside_the_emitted_ones() {
    #[reversible_lcg(mul = 5, add = 1, modulus = 16)]
    #[derive(Clone, Copy, std::fmt::Debug, PartialOrd, serde::Serialize)]
    #[repr(transparent)]
    struct Derived(u8);

    let rng = Derived::new(1);
    assert!(rng < Derived::new(2));
    assert_eq!(std::collections::HashSet::from([rng, rng]).len(), 1);
    assert_eq!(serde_json::to_string(&rng).unwrap(), "1");
}

#[test]
fn traits_can_be_left_to_the_user() {
    #[reversible_lcg(mul = 5, add = 1, modulus = 16, without(Debug, serde::Serialize, Hash))]
    struct Own;
    struct Sum;
    impl Output for Sum {
        type State = [u32; 2];
        type Value = u8;
        fn value([first, second]: [u32; 2]) -> u8 {
            (first + second) as u8
        }
    }
    #[combined_lcg(output = Sum, without(Debug, Serialize, Hash))]
    struct Both(Own, Own);

    macro_rules! by_hand {
        ($($name:ident),+) => {$(
            impl std::fmt::Debug for $name {
                fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                    f.write_str("secret")
                }
            }
            impl serde::Serialize for $name {
                fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                    self.state().serialize(serializer)
                }
            }
        )+};
    }
    by_hand!(Own, Both);

    let pair = (Own::new(3), Both::new([4, 5]));
    assert_eq!(format!("{pair:?}"), "(secret, secret)");
    assert_eq!(serde_json::to_string(&pair).unwrap(), "[3,[4,5]]");
}

#[test]
fn the_pair_and_the_constructors_are_const() {
    use revgen::presets::{Clcg4, Pcg32, Rund};

    const BACK: [u16; 2] = Rund::backward(Rund::forward([5, 6]));
    const INCREMENT: u64 = Pcg32::seeded(42, 54).increment();
    const PARTS: [u32; 4] = Clcg4::new([1, 2, 3, 4]).state();
    assert_eq!((BACK, INCREMENT, PARTS), ([5, 6], 109, [1, 2, 3, 4]));
}

#[test]
fn bad_states_and_increments_are_refused() {
    use revgen::presets::{Clcg4, MinstdRand, Pcg32, Rund};

    let out_of_range = MinstdRand::try_new(u32::MAX).unwrap_err();
    assert_eq!(
        out_of_range.to_string(),
        "the state 4294967295 is out of range: the largest is 2147483646"
    );
    assert_eq!(Rund::try_new([2048, 0]), Err(StateError::OutOfRange { state: 2048, max: 2047 }));
    assert_eq!(Clcg4::try_new([1, 1, 0, 1]), Err(StateError::NeverMoves { state: 0 }));
    assert_eq!(
        Pcg32::try_with_increment(1, 2),
        Err(StateError::UnusableIncrement { increment: 2 })
    );
}

#[test]
#[should_panic(expected = "never moves")]
fn new_panics_with_the_cause() {
    let _ = revgen::presets::Randu::new(0);
}

#[test]
fn runtime_add_finds_or_adds_its_field() {
    #[reversible_lcg(mul = 21, modulus = 100, runtime_add)]
    struct Own {
        x: u8,
        c: u8,
    }
    #[reversible_lcg(mul = 21, add = 7, modulus = 100, runtime_add)]
    struct Added {
        x: u8,
    }

    assert_eq!((Own::new(5), Own::with_increment(5, 9)), (Own { x: 5, c: 1 }, Own { x: 5, c: 9 }));
    assert_eq!((Added::new(5).increment(), Added::with_increment(5, 9).next()), (7, 14));
    for increment in [0, 15, 101] {
        assert_eq!(
            Own::try_with_increment(5, increment),
            Err(StateError::UnusableIncrement { increment: increment.into() })
        );
    }
}

#[test]
fn bits_set_the_value_and_the_float() {
    #[reversible_lcg(mul = 1, add = 1, modulus = 1 << 16, bits = 4..=7)]
    struct Middle;
    #[reversible_lcg(mul = 1, add = 1, modulus = 1000, bits = 4..)]
    struct Top;

    assert_eq!((Middle::new(0xABCD).prev(), Middle::new(0xABCD).prev_f64()), (0xC, 0.75));
    assert_eq!((Top::new(999).prev(), Top::new(999).prev_f64()), (62, 62.0 / 63.0));
}

#[test]
fn an_output_can_be_generic_and_read_before_the_step() {
    struct Shifted<const BY: u32, Marker>(Marker);
    impl<const BY: u32, Marker> Output for Shifted<BY, Marker> {
        type State = u32;
        type Value = u8;
        const BEFORE_STEP: bool = true;
        fn value(state: u32) -> u8 {
            (state >> BY) as u8
        }
    }
    #[reversible_lcg(output = Shifted<4, ()>, mul = 5, add = 1, modulus = 4096)]
    struct Custom;

    assert_eq!((Custom::new(0x400).next(), Custom::new(0x400).next_f64()), (0x40, 0.25));
}

#[test]
fn a_generator_can_be_its_own_output() {
    #[reversible_lcg(mul = 5, add = 1, modulus = 4096, output = Self)]
    struct Own;

    impl Output for Own {
        type State = u32;
        type Value = u8;
        fn value(state: u32) -> u8 {
            (state >> 4) as u8
        }
    }

    assert_eq!(Own::new(16).next(), 5);
}

mod library {
    use revgen::prelude::*;

    struct Top;

    impl Output for Top {
        type State = u32;
        type Value = u8;
        fn value(state: u32) -> u8 {
            (state >> 24) as u8
        }
    }

    struct Sum;

    impl Output for Sum {
        type State = [u32; 2];
        type Value = u32;
        fn value([first, second]: [u32; 2]) -> u32 {
            first + second
        }
    }

    #[reversible_lcg(mul = 5, add = 1 << 24, modulus = 1 << 32, output = Top)]
    pub struct Single;

    #[reversible_lcg(mul = 3, modulus = 101)]
    struct Part;

    #[combined_lcg(output = Sum)]
    pub struct Combined(Part, Part);
}

#[test]
fn a_public_generator_can_have_a_private_output_and_private_parts() {
    assert_eq!(library::Single::new(0).next(), 1u8);
    assert_eq!(library::Combined::new([1, 2]).next(), 9u32);
}

macro_rules! period {
    ($($arguments:tt)+) => {{
        #[reversible_lcg($($arguments)+)]
        struct Declared;
        Declared::PERIOD
    }};
}

#[test]
#[rustfmt::skip]
fn periods_are_exact_or_unknown() {
    // Knuth 3.2.1.2 gives the first three. 43 generates the units modulo 2^127 − 1, and 3 those
    // modulo 2^89 − 1, while 2 has the order of the exponent.
    assert_eq!(period!(mul = 5, add = 1, modulus = 1 << 128, full_period).to_string(), "2^128");
    assert_eq!(period!(mul = 3, modulus = 1 << 128, full_period).get(), Some(1 << 126));
    assert_eq!(period!(mul = 3, modulus = 10**20, full_period).get(), Some(5 * 10u128.pow(18)));
    assert_eq!(period!(mul = 43, modulus = 2**127 - 1, full_period).get(), Some((1 << 127) - 2));
    assert_eq!(period!(mul = 3, modulus = 2**89 - 1, full_period).get(), Some((1 << 89) - 2));
    assert_eq!(period!(mul = 2, modulus = 2**89 - 1).get(), Some(89));
    assert_eq!(period!(mul = 75, add = 74, modulus = 65537, full_period).get(), Some(65536));
    assert_eq!(period!(mul = [1, 1], add = [3, 0], modulus = 10).get(), Some(50));

    let unknown: Period = period!(mul = 3, modulus = (2**61 - 1) * (2**64 - 59));
    assert_eq!((unknown.get(), unknown.to_string().as_str()), (None, "unknown"));
}

#[test]
fn a_high_enough_score_passes() {
    #[reversible_lcg(mul = 6364136223846793005, add = 1, modulus = 1 << 64, min_spectral = 0.6)]
    struct Mmix;

    // From fplll.
    assert_eq!(format!("{:.6?}", &Mmix::SPECTRAL[..2]), "[0.643146, 0.852879]");
}
