use revgen::reversible_lcg;

#[reversible_lcg(mul = [494, 322, 2508, 2549], modulus = 4096)]
struct Bad;

fn main() {
    let _ = Bad::MUL;
}
