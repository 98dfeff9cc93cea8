#[revgen::reversible_step(step = { x ^= x << 13; })]
struct Bad {
    x: i32,
}

fn main() {}
