#![deny(deprecated)]

use revgen::reversible_lcg;

#[reversible_lcg(mul = 16807_8, modulus = 2147483647)]
struct Kind;

#[reversible_lcg(mul = 0273673163155, add = 013, modulus = 1 << 48)]
struct Octal;

#[reversible_lcg(mul = 1103515245, add = 12345, modulus = 0x7FFFFFFF)]
struct Mask;

#[reversible_lcg(mul = 1664527, add = 1, modulus = (1ULL << 32) - 1)]
struct ShiftedMask;

#[reversible_lcg(mul = [-810728, 1403580, 0], modulus = 4294967087)]
struct Recurrence;

fn main() {}
