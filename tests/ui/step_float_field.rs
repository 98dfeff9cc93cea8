#[revgen::reversible_xorshift(step = { x ^= x << 13; })]
struct Bad {
    x: f64,
}

fn main() {}
