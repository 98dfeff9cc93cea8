//! A step means what rustc says that it means.

use std::process::Command;
use std::{env, mem};

use revgen::prelude::*;

/// Declares a generator with each attribute given, and compares it with the same tokens in a method.
macro_rules! reads_as_rustc {
    ($($test:ident: $attribute:ident $fields:tt, |$this:ident| $step:tt;)+) => {$(
        #[test]
        #[allow(deprecated, reason = "these steps have short periods")]
        #[allow(clippy::identity_op, reason = "clippy too folds a mask in too many bits")]
        fn $test() {
            #[$attribute(step = $step)]
            struct Shape $fields

            impl Shape {
                fn plain(&mut $this) -> <Self as Reversible>::Value $step
            }

            let mut rng = Shape::seed_from_u64(1);
            let mut plain = rng.clone();
            for _ in 0..200 {
                let before = rng.clone();
                let value = plain.plain();
                assert_eq!((rng.next(), &rng), (value, &plain));
                assert_eq!((rng.prev(), &rng), (value, &before));
                rng.next();
            }
        }
    )+};
}

const SHIFT: u32 = 13;
const ODD: u32 = 0x9E37_79B9;

const fn rotl(x: u64, k: u32) -> u64 {
    x.rotate_left(k)
}

fn finish(x: u32) -> u32 {
    if x % 3 == 1 { x.reverse_bits() } else { x.pow(1) }
}

reads_as_rustc! {
    a_final_expression_is_the_output: reversible_xorshift { x: u64 }, |self| {
        self.x ^= self.x >> 12;
        self.x ^= self.x << 25;
        self.x ^= self.x >> 27;
        self.x.wrapping_mul(0x2545F4914F6CDD1D)
    };
    an_output_from_before_the_step: reversible_xorshift { s: [u64; 2] }, |self| {
        let [s0, mut s1] = self.s;
        let result = rotl(s0.wrapping_mul(5), 7).wrapping_mul(9);
        s1 ^= s0;
        self.s = [rotl(s0, 24) ^ s1 ^ (s1 << 16), rotl(s1, 37)];
        result
    };
    swaps: reversible_xorshift { a: u32, b: u32 }, |self| {
        mem::swap(&mut self.a, &mut self.b);
        self.b ^= self.b << 10 ^ self.a >> 13;
        self.b
    };
    an_arrays_rotations_and_swaps: reversible_step { s: [u16; 5] }, |self| {
        self.s.rotate_left(2);
        self.s[4] = self.s[4].wrapping_add(self.s[0] & self.s[1]);
        self.s.swap(0, 3);
        self.s.rotate_right(1);
        self.s[2]
    };
    constants_have_the_words_width: reversible_xorshift { x: u32 }, |self| {
        self.x ^= (self.x << 3) & (!0 << 8 >> 8);
        self.x ^= self.x >> 7 & !0 << 4;
        self.x
    };
    named_constants: reversible_step { x: u32 }, |self| {
        self.x ^= self.x << SHIFT;
        self.x = self.x.wrapping_mul(ODD).rotate_left(SHIFT + 1);
        finish(self.x)
    };
    a_named_constant_in_an_xorshift: reversible_xorshift { x: u32 }, |self| {
        self.x ^= self.x << SHIFT;
        self.x ^= self.x >> 17;
        self.x ^= self.x << 5;
        self.x
    };
    loops: reversible_step { s: [u8; 4] }, |self| {
        for round in 0..2 {
            for i in (0..=3).rev() {
                self.s[i] = self.s[i].wrapping_sub(self.s[(i + 1) % 4].rotate_left(round + 1)) ^ 0x5A;
            }
        }
        self.s[0]
    };
    a_galois_lfsr: reversible_xorshift { x: u16 }, |self| {
        self.x = (self.x >> 1) ^ ((self.x & 1).wrapping_neg() & 0xB400);
        self.x
    };
    a_fibonacci_lfsr: reversible_xorshift { x: u16 }, |self| {
        let bit = (self.x ^ (self.x >> 2) ^ (self.x >> 3) ^ (self.x >> 5)) & 1;
        self.x = (self.x >> 1) | (bit << 15);
        self.x
    };
    rotations_by_a_word_and_other_permutations: reversible_step { a: u128, b: u128 }, |self| {
        self.a = (!self.a).rotate_left(self.b as u32).swap_bytes();
        self.b = self.b.wrapping_neg().reverse_bits().wrapping_add(self.a.wrapping_mul(self.a));
        self.a ^ self.b
    };
    a_feistel_round_with_a_call_and_an_if: reversible_step { a: u32, b: u32 }, |self| {
        let mixed = if self.b > 77 { self.b.count_ones() } else { self.b / 3 };
        (self.a, self.b) = (self.b, self.a ^ mixed.wrapping_add(self.b << 5));
        self.b
    };
    sums_that_only_together_are_invertible: reversible_step { a: u32, b: u32 }, |self| {
        (self.a, self.b) = (self.a.wrapping_add(self.b), self.a.wrapping_add(self.b.wrapping_mul(2)));
        self.b
    };
    a_tausworthe_part_that_leaves_its_low_bit: reversible_xorshift { s: u32 }, |self| {
        let new = ((self.s & 0xFFFF_FFFE) << 12) ^ (((self.s << 13) ^ self.s) >> 19);
        self.s = new & 0xFFFF_FFFE | self.s & 1;
        new
    };
}

#[test]
fn constants_are_not_folded_in_128_bits() {
    #[reversible_xorshift(step = { x ^= (x << 3) & (!0 << 8 >> 8); x ^= x >> 7; })]
    #[allow(deprecated, reason = "its period is short")]
    struct Masked {
        x: u32,
    }

    assert_eq!(Masked::forward(0x1234_5678), 0x12B3_C873);
}

#[test]
fn plain_arithmetic_wraps_round_in_every_build() {
    #[reversible_step(step = { x += 0x9E37_79B9; x = x * 5 - 3; })]
    struct Plain {
        x: u32,
    }

    assert_eq!(Plain::forward(u32::MAX), 0x9E37_79B8u32.wrapping_mul(5) - 3);
}

#[test]
fn hygiene_keeps_two_variables_of_one_name_apart() {
    macro_rules! declare {
        ($theirs:ident, $count:expr) => {
            #[reversible_step(step = {
                                                    let t = self.0 << 5;
                                                    let $theirs = self.0 >> $count * 2;
                                                    self.1 = self.1.wrapping_add(t) ^ $theirs;
                                                    self.0 ^= self.1;
                                                })]
            struct Shape(u32, u32);
        };
    }
    declare!(t, 1 + 2);

    let second = (9 + (1000 << 5)) ^ (1000 >> 6);
    assert_eq!(Shape::forward([1000, 9]), [1000 ^ second, second]);
    assert_eq!(Shape::backward([1000 ^ second, second]), [1000, 9]);
}

#[test]
#[cfg(debug_assertions)]
fn floats_of_a_narrow_output_with_no_max_bring_one_warning() {
    struct Digits;

    impl Output for Digits {
        type State = u64;
        type Value = u32;

        fn value(state: u64) -> u32 {
            (state >> 20) as u32 % 1_000_000_000
        }
    }

    #[reversible_lcg(mul = 6364136223846793005, add = 1, modulus = 1 << 64, output = Digits)]
    struct Mine;

    // The test runs itself again, to read its own standard error.
    if env::var_os("REVGEN_TEST_CHILD").is_some() {
        return Mine::new(1).fill_next_f64(&mut [0.0; 1000]);
    }
    let mut child = Command::new(env::current_exe().unwrap());
    let output = child.args(["--nocapture", "with_no_max"]).env("REVGEN_TEST_CHILD", "1").output();
    let text = String::from_utf8(output.unwrap().stderr).unwrap();
    assert_eq!(text.matches("set its `MAX`").count(), 1, "{text}");
}
