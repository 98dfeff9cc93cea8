use revgen::presets::{MinstdRand, MinstdRand0};

#[revgen::combined_lcg]
struct Bad(MinstdRand, MinstdRand0);

fn main() {}
