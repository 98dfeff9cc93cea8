#[revgen::combined_lcg(output = Rule)]
struct Bad(revgen::presets::MinstdRand);

fn main() {}
