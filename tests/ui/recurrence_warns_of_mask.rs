#![deny(deprecated)]

#[revgen::reversible_mrg(lags = [24, 55], mul = [1, 1], modulus = 0xFFFFFFFF)]
struct Bad;

fn main() {}
