//! Well-known nonlinear generators, with their steps as Rust ports write them.

use revgen::prelude::*;

#[reversible_step(step = {
    const BARREL_SHIFT: u32 = 24;
    const RSHIFT: u32 = 11;
    const LSHIFT: u32 = 3;
    let old_b = self.b;
    let old_c = self.c;
    let old_counter = self.counter;
    let result = self.a.wrapping_add(old_b).wrapping_add(old_counter);
    self.a = old_b ^ (old_b >> RSHIFT);
    self.b = old_c.wrapping_add(old_c << LSHIFT);
    self.c = old_c.rotate_left(BARREL_SHIFT).wrapping_add(result);
    self.counter = old_counter.wrapping_add(1);
    result
})]
pub struct Sfc64 {
    a: u64,
    b: u64,
    c: u64,
    counter: u64,
}

#[reversible_step(step = {
    let e = a.wrapping_sub(b.rotate_left(27));
    a = b ^ c.rotate_left(17);
    b = c.wrapping_add(d);
    c = d.wrapping_add(e);
    d = e.wrapping_add(a);
    d
})]
pub struct Jsf32 {
    a: u32,
    b: u32,
    c: u32,
    d: u32,
}

#[reversible_step(step = {
    let (xp, yp, zp) = (self.x, self.y, self.z);
    self.x = 15241094284759029579u64.wrapping_mul(zp);
    self.y = yp.wrapping_sub(xp).rotate_left(12);
    self.z = zp.wrapping_sub(yp).rotate_left(44);
    xp
})]
pub struct RomuTrio {
    x: u64,
    y: u64,
    z: u64,
}

#[reversible_step(step = {
    let t = self.x ^ (self.x >> 2);
    self.x = self.y;
    self.y = self.z;
    self.z = self.w;
    self.w = self.v;
    self.v = (self.v ^ (self.v << 4)) ^ (t ^ (t << 1));
    self.d = self.d.wrapping_add(362437);
    self.d.wrapping_add(self.v)
})]
pub struct Xorwow {
    x: u32,
    y: u32,
    z: u32,
    w: u32,
    v: u32,
    d: u32,
}

#[reversible_step(step = {
    self.0 = self.0.wrapping_add(0x6D2B79F5);
    let mut z = self.0;
    z = (z ^ (z >> 15)).wrapping_mul(z | 1);
    z ^= z.wrapping_add((z ^ (z >> 7)).wrapping_mul(z | 61));
    z ^ (z >> 14)
})]
pub struct Mulberry32(u32);

const WY_0: u64 = 0x2d35_8dcc_aa6c_78a5;
const WY_1: u64 = 0x8bb8_4b93_962e_acc9;

#[reversible_step(step = {
    self.state = self.state.wrapping_add(WY_0);
    let t = u128::from(self.state).wrapping_mul(u128::from(self.state ^ WY_1));
    (t.wrapping_shr(64) ^ t) as u64
})]
pub struct Wyrand {
    state: u64,
}

#[reversible_step(value = u32, step = {
    let old = self.state;
    self.state = old.wrapping_mul(Self::MULTIPLIER).wrapping_add(self.increment | 1);
    let xorshifted = (((old >> 18) ^ old) >> 27) as u32;
    xorshifted.rotate_right((old >> 59) as u32)
})]
pub struct Pcg {
    state: u64,
    increment: u64,
}

impl Pcg {
    const MULTIPLIER: u64 = 6364136223846793005;
}

/// Klimov and Shamir's T-function, which no rule inverts.
#[reversible_step(step = { x = x.wrapping_add(x.wrapping_mul(x) | 5); x }, backward = { x = undo(x); })]
pub struct KlimovShamir {
    x: u32,
}

/// Each bit of the result depends on the bits below it, and is flipped by its own.
const fn undo(image: u32) -> u32 {
    let mut x = 0u32;
    let mut bit = 0;
    while bit < 32 {
        x |= (x.wrapping_add(x.wrapping_mul(x) | 5) ^ image) & 1 << bit;
        bit += 1;
    }
    x
}
