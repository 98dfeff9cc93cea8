use revgen::reversible_lcg;

#[reversible_lcg(mul = 5, add = 1, modulus = 16, without(Copy))]
struct Bad;

fn main() {
    let _ = Bad::MUL;
}
