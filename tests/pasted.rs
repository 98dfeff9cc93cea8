//! Numbers as other languages spell them. tests/ui/two_meanings.rs has the text of the warnings.

#![deny(warnings)]

use revgen::prelude::*;

macro_rules! multiplier {
    ($($tokens:tt)+) => {{
        #[reversible_lcg(mul = $($tokens)+, add = 1, modulus = 2**127 - 1)]
        struct Spelled;
        Spelled::MUL
    }};
}

#[test]
#[rustfmt::skip]
fn spellings_with_one_meaning_are_accepted() {
    assert_eq!([multiplier!(0x5DEECE66DL), multiplier!(0X5deece66dull), multiplier!(25214903917i64)], [25214903917; 3]);
    assert_eq!([multiplier!(1103515245UL), multiplier!(1103515245LLU), multiplier!(UINT32_C(1103515245))], [1103515245; 3]);
    assert_eq!([multiplier!(1ULL << 48), multiplier!(0x1p48), multiplier!(2.0d0**48), multiplier!(2_I8**48)], [1 << 48; 4]);
    assert_eq!([multiplier!(2147483647.0d0), multiplier!(2147483647.0), multiplier!(2147483647.0_8)], [2147483647; 3]);
    assert_eq!(
        [
            multiplier!(16807_int64), multiplier!(16807.0), multiplier!(16807.), multiplier!(16807.d0),
            multiplier!(16807._dp), multiplier!(16807D0), multiplier!(1.6807D+04), multiplier!(1.6807e4),
            multiplier!(16807.0f), multiplier!(16807d), multiplier!(16_807), multiplier!(16807_c_int64_t),
        ],
        [16807; 12]
    );
    assert_eq!([multiplier!(1e9), multiplier!(1.E+9), multiplier!(1d9)], [1_000_000_000; 3]);
    assert_eq!(multiplier!(18446744073709551616.0), 1 << 64);
    // Only C and Java have the suffix, and both read this as octal.
    assert_eq!(multiplier!(0273673163155L), 25214903917);
    assert_eq!([multiplier!(007), multiplier!(0o7), multiplier!(09)], [7, 7, 9]);
}

#[test]
#[expect(deprecated, reason = "this is how the macro warns")]
fn those_with_two_keep_the_meaning_that_rust_gives_them() {
    #[reversible_lcg(mul = 1103515245, add = 12345, modulus = 0x7FFFFFFF)]
    struct Masked;
    #[reversible_lcg(mul = [3077, -1], modulus = 2048)]
    struct Carried;

    assert_eq!([multiplier!(16807_8), multiplier!(0273673163155)], [168078, 273673163155]);
    assert_eq!((Masked::MODULUS, Carried::MUL), (2147483647, [1029, 0]));
}

#[test]
#[rustfmt::skip]
fn a_modulus_that_is_plainly_no_mask_gets_no_warning() {
    macro_rules! modulus {
        ($($arguments:tt)+) => {{
            #[reversible_lcg(mul = 16807, $($arguments)+)]
            struct Declared;
            Declared::MODULUS
        }};
    }
    let moduli = [
        modulus!(modulus = 0x7FFFFFFF), modulus!(add = 0, modulus = 0x7FFFFFFF),
        modulus!(add = 1, modulus = 2147483647), modulus!(add = 1, modulus = 2**31 - 1),
        modulus!(add = 1, modulus = (1 << 31) - 1), modulus!(add = 1, modulus = 0x80000000 - 1),
    ];
    assert_eq!(moduli, [2147483647; 6]);
}
