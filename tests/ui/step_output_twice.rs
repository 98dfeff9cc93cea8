use revgen::prelude::*;

struct Own;

impl Output for Own {
    type State = u64;
    type Value = u64;

    fn value(x: u64) -> u64 {
        x
    }
}

#[reversible_step(output = Own, step = { x = x.wrapping_add(1); x })]
struct Bad {
    x: u64,
}

fn main() {
    Bad::seed_from_u64(1).next();
}
