use revgen::reversible_lcg;

#[reversible_lcg(mul = 6364136223846793005.0, add = 1, modulus = 1 << 64)]
struct Bad;

fn main() {
    let _ = Bad::MUL;
}
