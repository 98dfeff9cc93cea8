#[revgen::reversible_lcg(mul = 1029, modulus = 2048)]
fn bad() {}

fn main() {
    bad();
}
