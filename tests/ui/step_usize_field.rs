#[revgen::reversible_step(step = { x ^= x << 13; })]
struct Bad {
    x: usize,
}

fn main() {}
