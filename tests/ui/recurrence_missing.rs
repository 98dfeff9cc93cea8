use revgen::prelude::*;

#[reversible_mrg(mul = [1, 1])]
struct Bad;

fn main() {
    Bad::seed_from_u64(1).next();
}
