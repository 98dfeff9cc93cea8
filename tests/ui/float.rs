use revgen::reversible_lcg;

#[reversible_lcg(mul = 16807.5, modulus = 2147483647)]
struct Bad;

fn main() {
    let _ = Bad::MUL;
}
