use revgen::prelude::*;

#[reversible_lcg(mul = 69069, add = 12345, modulus = 1 << 32)]
struct First;

#[reversible_xorshift(step = { y ^= y << 13; y ^= y >> 17; y ^= y << 5; })]
struct Second {
    y: u32,
}

struct Sum;

impl Output for Sum {
    type State = [u32; 2];
    type Value = u32;

    fn value([a, b]: [u32; 2]) -> u32 {
        a.wrapping_add(b)
    }
}

#[combined_lcg(output = Sum)]
struct Bad(First, Second);

fn main() {
    Bad::seed_from_u64(1).next();
}
