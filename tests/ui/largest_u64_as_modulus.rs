use revgen::prelude::*;

#[reversible_lcg(mul = 6364136223846793005, add = 1, modulus = 18446744073709551615)]
struct Bad;

fn main() {
    let _: u64 = Bad::new(1 << 40).next();
}
