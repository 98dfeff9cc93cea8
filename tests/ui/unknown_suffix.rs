use revgen::reversible_lcg;

#[reversible_lcg(mul = 16807Q, modulus = 2147483647)]
struct Bad;

fn main() {
    let _ = Bad::MUL;
}
