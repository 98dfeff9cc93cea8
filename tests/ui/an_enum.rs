use revgen::prelude::*;

#[reversible_lcg(mul = 1029, modulus = 2048)]
enum Bad {
    Only,
}

fn main() {
    Bad::new(1).next();
}
