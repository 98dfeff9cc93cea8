//! `#[reversible_step]` beside the same steps as plain Rust, with inverses written by hand.

#[path = "../../tests/steps/generators.rs"]
mod generators;

use std::cell::RefCell;
use std::hint::black_box;
use std::time::Duration;

use revgen::prelude::*;

use crate::rows::LENGTH;
use crate::timing::race;
use generators::*;

const BUDGET: Duration = Duration::from_millis(2500);

/// Times loops of single calls either way, and a fill.
fn row<G: Reversible + SeedableRng, S: Copy>(
    filter: &str,
    name: &str,
    start: S,
    next: impl Fn(&mut S) -> G::Value,
    prev: impl Fn(&mut S) -> G::Value,
) {
    #[inline(never)]
    fn run<S: Clone, T>(state: &mut S, buffer: &mut [T], call: impl Fn(&mut S) -> T) {
        let mut local = state.clone();
        buffer.iter_mut().for_each(|slot| *slot = call(&mut local));
        *state = local;
    }

    if !format!("step {name}").contains(filter) {
        return;
    }
    let mut plain = start;
    assert_eq!(next(&mut plain).into(), prev(&mut plain).into(), "{name}'s inverse is wrong");
    let buffer = RefCell::new(vec![G::Value::default(); LENGTH]);
    let [mut ahead, mut behind, mut filling] = [1, 2, 3].map(G::seed_from_u64);
    let [mut plain_ahead, mut plain_behind] = black_box([start; 2]);
    let [forward, backward, fill, plain_forward, plain_backward] = race(
        BUDGET,
        [
            &mut || run(&mut ahead, black_box(&mut buffer.borrow_mut()), G::next),
            &mut || run(&mut behind, black_box(&mut buffer.borrow_mut()), G::prev),
            &mut || filling.fill_next(black_box(&mut buffer.borrow_mut())),
            &mut || run(&mut plain_ahead, black_box(&mut buffer.borrow_mut()), &next),
            &mut || run(&mut plain_behind, black_box(&mut buffer.borrow_mut()), &prev),
        ],
    );
    let ratios = [plain_forward / forward, plain_backward / backward, plain_forward / fill];
    println!("| {name} | {:.2}× | {:.2}× | {:.2}× |", ratios[0], ratios[1], ratios[2]);
}

fn mulberry(mut z: u32) -> u32 {
    z = (z ^ (z >> 15)).wrapping_mul(z | 1);
    z ^= z.wrapping_add((z ^ (z >> 7)).wrapping_mul(z | 61));
    z ^ (z >> 14)
}

fn wy(state: u64) -> u64 {
    let product = u128::from(state) * u128::from(state ^ 0x8BB8_4B93_962E_ACC9);
    (product >> 64 ^ product) as u64
}

pub fn run(filter: &str) {
    println!(
        "\n| Pasted step, against plain Rust | Forward | Backward | Fill |\n|---|--:|--:|--:|"
    );
    row::<Sfc64, [u64; 4]>(
        filter,
        "SFC64",
        [1, 2, 3, 4],
        |state| {
            let [a, b, c, counter] = *state;
            let value = a.wrapping_add(b).wrapping_add(counter);
            let sum = c.rotate_left(24).wrapping_add(value);
            *state = [b ^ b >> 11, c.wrapping_add(c << 3), sum, counter.wrapping_add(1)];
            value
        },
        |state| {
            let [a, b, sum, counter] = *state;
            let c = b.wrapping_mul(0x8E38_E38E_38E3_8E39);
            let b = [11, 22, 44].into_iter().fold(a, |x, count| x ^ x >> count);
            let value = sum.wrapping_sub(c.rotate_left(24));
            let counter = counter.wrapping_sub(1);
            *state = [value.wrapping_sub(b).wrapping_sub(counter), b, c, counter];
            value
        },
    );
    row::<Jsf32, [u32; 4]>(
        filter,
        "JSF32",
        [1, 2, 3, 4],
        |[a, b, c, d]| {
            let e = a.wrapping_sub(b.rotate_left(27));
            *a = *b ^ c.rotate_left(17);
            *b = c.wrapping_add(*d);
            *c = d.wrapping_add(e);
            *d = e.wrapping_add(*a);
            *d
        },
        |[a, b, c, d]| {
            let value = *d;
            let e = d.wrapping_sub(*a);
            *d = c.wrapping_sub(e);
            *c = b.wrapping_sub(*d);
            *b = *a ^ c.rotate_left(17);
            *a = e.wrapping_add(b.rotate_left(27));
            value
        },
    );
    row::<RomuTrio, [u64; 3]>(
        filter,
        "RomuTrio",
        [1, 2, 3],
        |state| {
            let [x, y, z] = *state;
            let product = z.wrapping_mul(15241094284759029579);
            *state =
                [product, y.wrapping_sub(x).rotate_left(12), z.wrapping_sub(y).rotate_left(44)];
            x
        },
        |state| {
            let z = state[0].wrapping_mul(4888251478366616163);
            let y = z.wrapping_sub(state[2].rotate_right(44));
            let x = y.wrapping_sub(state[1].rotate_right(12));
            *state = [x, y, z];
            x
        },
    );
    row::<Xorwow, [u32; 6]>(
        filter,
        "xorwow",
        [1, 2, 3, 4, 5, 6],
        |state| {
            let [x, y, z, w, v, d] = *state;
            let t = x ^ x >> 2;
            *state = [y, z, w, v, v ^ v << 4 ^ t ^ t << 1, d.wrapping_add(362437)];
            state[4].wrapping_add(state[5])
        },
        |state| {
            let [y, z, w, v, newest, d] = *state;
            let t =
                [1, 2, 4, 8, 16].into_iter().fold(newest ^ v ^ v << 4, |t, count| t ^ t << count);
            let x = [2, 4, 8, 16].into_iter().fold(t, |x, count| x ^ x >> count);
            *state = [x, y, z, w, v, d.wrapping_sub(362437)];
            newest.wrapping_add(d)
        },
    );
    row::<Mulberry32, u32>(
        filter,
        "mulberry32",
        1,
        |state| {
            *state = state.wrapping_add(0x6D2B_79F5);
            mulberry(*state)
        },
        |state| mulberry(std::mem::replace(state, state.wrapping_sub(0x6D2B_79F5))),
    );
    row::<Wyrand, u64>(
        filter,
        "wyrand",
        1,
        |state| {
            *state = state.wrapping_add(0x2D35_8DCC_AA6C_78A5);
            wy(*state)
        },
        |state| wy(std::mem::replace(state, state.wrapping_sub(0x2D35_8DCC_AA6C_78A5))),
    );
}
