#[revgen::reversible_xorshift(step = { s[0] ^= s[1]; })]
struct Bad {
    s: [u64; 4],
    p: usize,
}

fn main() {}
