//! `Rund` against the two Fortran routines of arXiv:1305.0961, over the whole period.

use revgen::prelude::*;
use revgen::presets::Rund;

const ITEMS: i32 = 4_194_304;

fn rund([intx, inty]: [i32; 2]) -> [i32; 2] {
    let i = 1029 * intx + 1731;
    let j = i + 1029 * inty + 507 * intx - 1731;
    [i % 2048, (j + (i - i % 2048) / 2048) % 2048]
}

/// Ricci-Tersenghi's inverse.
fn federico([intx, inty]: [i32; 2]) -> [i32; 2] {
    let oldx = (205 * intx + 1497) % 2048;
    let inty = inty + ITEMS - 1536 * oldx - (1029 * oldx + 1731 - intx) / 2048;
    [oldx, 205 * inty % 2048]
}

#[test]
fn both_routines_agree_at_every_state() {
    let (mut words, mut rng) = ([0, 0], Rund::new([0, 0]));
    for step in 1..=ITEMS {
        let state = rng.state();
        assert_eq!(Rund::backward(state).map(i32::from), federico(words));
        words = rund(words);
        assert_eq!(Rund::forward(state).map(i32::from), words);
        assert_eq!(rng.next_f32(), (words[0] + 2048 * words[1]) as f32 / 4_194_304.0);
        assert_eq!(words == [0, 0], step == ITEMS);
    }
    assert_eq!(Rund::PERIOD.get(), Some(ITEMS as u128));
    assert_eq!((Rund::INV_MUL, Rund::INV_ADD), ([205, 1925], [1497, 1795]));
}

#[test]
fn next_and_last_give_the_printed_tables() {
    #[reversible_lcg(mul = 1029, add = 1731, modulus = 2048)]
    struct Toy;

    assert_eq!((Toy::INV_MUL, Toy::INV_ADD), (205, 1497));
    assert_eq!([1, 2, 3, 4, 5, 6].map(Toy::forward), [712, 1741, 722, 1751, 732, 1761]);
    let last = [1702, 1907, 64, 269, 474, 679, 884, 1089, 1294, 1499, 1704];
    assert!((1..=11).map(Toy::backward).eq(last));
}
