use revgen::reversible_lcg;

#[reversible_lcg(mul = 16807_8, modulus = 2147483647_8)]
struct Bad;

fn main() {
    let _ = Bad::MUL;
}
