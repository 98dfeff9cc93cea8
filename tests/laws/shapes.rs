//! Declarations that reach every kind of arithmetic, at the edges of every word size.

use num_bigint::BigUint;

use crate::oracle::Oracle;

fn big(digits: &str) -> BigUint {
    digits.parse().unwrap()
}

macro_rules! one_word {
    ($($module:ident: $mul:literal, $add:literal, $modulus:literal, $word:ty;)+) => {$(
        mod $module {
            use super::{Oracle, big};

            crate::shape!((mul = $mul, add = $add, modulus = $modulus) ($word));

            #[test]
            fn agrees_with_the_oracle() {
                let [mul, add, modulus] = [stringify!($mul), stringify!($add), stringify!($modulus)].map(big);
                let oracle = Oracle { mul, add, modulus };
                let inverse = Oracle { mul: Shape::INV_MUL.into(), add: Shape::INV_ADD.into(), modulus: oracle.modulus.clone() };
                oracle.check(|state| Shape::try_new(state.try_into().unwrap()).ok());
                for state in oracle.states().into_iter().map(|state| state.try_into().unwrap()).chain([<$word>::MAX]) {
                    assert_eq!(u128::from(Shape::forward(state)), oracle.step(state.into()));
                    assert_eq!(u128::from(Shape::backward(state)), inverse.step(state.into()));
                    assert_eq!(inverse.step(oracle.step(state.into())), (u128::from(state) % &oracle.modulus).try_into().unwrap());
                }
            }
        }
    )+};
}

one_word! {
    two: 1, 1, 2, u8;
    three: 2, 0, 3, u8;
    a_whole_byte: 5, 3, 256, u8;
    fermat_prime: 75, 74, 65537, u32;
    wider_field_than_needed: 21, 7, 1000000, u128;
    prime_below_2_32: 279470273, 0, 4294967291, u32;
    mersenne_32: 4294967294, 4294967293, 4294967295, u32;
    power_32: 1664525, 1013904223, 4294967296, u32;
    above_2_32: 3141592653, 4294967296, 4294967297, u64;
    power_53: 5, 1, 9007199254740992, u64;
    even_composite: 402653185, 74567, 216172782113783808, u64;
    mersenne_61: 437799614237992725, 12345, 2305843009213693951, u64;
    prime_below_2_63: 2307085864, 0, 9223372036854775783, u64;
    above_2_63: 9223372036854775807, 9223372036854775808, 9223372036854775809, u64;
    prime_below_2_64: 13891176665706064842, 0, 18446744073709551557, u64;
    mersenne_64: 18446744073709551611, 77, 18446744073709551615, u64;
    counter_modulo_a_prime: 1, 9999999999999999999, 18446744073709551557, u64;
    power_64: 6364136223846793005, 1, 18446744073709551616, u64;
    above_2_64: 6364136223846793005, 18446744073709551616, 18446744073709551617, u128;
    power_65: 6364136223846793003, 0, 36893488147419103232, u128;
    mersenne_89: 123456789123456789123456789, 0, 618970019642690137449562111, u128;
    two_large_primes: 3, 1, 42535295865117307778430344311653531707, u128;
    power_of_ten: 31415926535897932384626433832795028841, 1, 100000000000000000000000000000000000000, u128;
    mersenne_127: 47026247687942121848144207491837523525, 9, 170141183460469231731687303715884105727, u128;
    prime_below_2_128: 243267374564284687042667403923350539132, 0, 340282366920938463463374607431768211297, u128;
    mersenne_128: 340282366920938463463374607431768211453, 5, 340282366920938463463374607431768211455, u128;
    power_128: 47026247687942121848144207491837523525, 1, 340282366920938463463374607431768211456, u128;
}

macro_rules! with_carry {
    ($($module:ident: $mul:expr, $add:expr, $base:literal, $word:ty;)+) => {$(
        mod $module {
            use super::{BigUint, Oracle, big};

            crate::shape!((mul = $mul, add = $add, modulus = $base));

            #[test]
            fn agrees_with_the_oracle() {
                let base = big(stringify!($base));
                let pack = |words: &[$word]| words.iter().rev().fold(BigUint::ZERO, |sum, &word| sum * &base + word);
                let unpack = |state: u128| std::array::from_fn(|index| (state / base.pow(index as u32) % &base).try_into().unwrap());
                let count = Shape::MUL.len() as u32;
                let oracle = Oracle { mul: pack(&$mul), add: pack(&$add), modulus: base.pow(count) };
                oracle.check(|state| Shape::try_new(unpack(state)).ok());
                for state in oracle.states() {
                    assert_eq!(Shape::forward(unpack(state)), unpack(oracle.step(state)));
                    assert_eq!(Shape::backward(unpack(oracle.step(state))), unpack(state));
                }
                let past_the_base = Shape::MUL.map(|_| <$word>::MAX);
                let reduced = (pack(&past_the_base) % &oracle.modulus).try_into().unwrap();
                assert_eq!(Shape::forward(past_the_base), unpack(oracle.step(reduced)));
            }
        }
    )+};
}

with_carry! {
    one_word_in_an_array: [21], [3], 100, u32;
    binary_words: [1, 0, 1, 0, 1], [1, 1, 0, 0, 0], 2, u32;
    decimal_words: [5821, 3141], [1, 0], 10000, u32;
    odd_base_past_64_bits: [17, 65000, 3, 999, 4], [5, 4, 3, 2, 1], 65521, u32;
    wide_odd_base: [12345678901234567, 42], [0, 1], 18446744073709551557, u64;
    two_whole_words: [4865540595714422341, 2549297995355413924], [1, 0], 18446744073709551616, u64;
}

mod runtime_add_modulo_a_composite {
    crate::shape!((mul = 21, modulus = 10 * *12, runtime_add, bits = 8..));
}

mod runtime_add_with_carry {
    crate::shape!((mul = [31, 7], add = 7, modulus = 90, runtime_add)(u8, u8));
}

mod middle_bits_of_128 {
    crate::shape!((mul = 5 * *55, add = 1, modulus = 1 << 128, bits = 40..110));
}

mod three_bits_of_a_prime {
    crate::shape!((mul = 48271, modulus = 2 * *31 - 1, bits = 5..8));
}

mod combined_past_2_128 {
    #[revgen::reversible_lcg(mul = 5**55, add = 1, modulus = 1 << 128)]
    struct Even;

    #[revgen::reversible_lcg(mul = 4, modulus = 3**70, runtime_add)]
    struct Odd;

    struct Xor;

    impl revgen::Output for Xor {
        type State = [u128; 2];
        type Value = u16;
        const BEFORE_STEP: bool = true;

        fn value([even, odd]: [u128; 2]) -> u16 {
            ((even ^ odd) >> 80) as u16
        }
    }

    #[revgen::combined_lcg(output = Xor)]
    struct Shape {
        even: Even,
        odd: Odd,
    }

    crate::obeys_the_laws!(Shape);
}
