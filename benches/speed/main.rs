//! Times revgen beside its peers: `cargo bench`, or `cargo bench -- Pcg32` for the rows that match.
//!
//! `REVGEN_BENCH_SET=portable` or `AVX2` times a slower instruction set than the processor's best.

#[path = "../../examples/paper/fortran.rs"]
mod fortran;
mod kinds;
mod lengths;
mod peers;
mod recovery;
mod rows;
mod steps;
mod timing;

use revgen::InstructionSet;

fn main() -> Result<(), String> {
    if let Ok(name) = std::env::var("REVGEN_BENCH_SET") {
        let set =
            InstructionSet::available().find(|set| set.to_string().eq_ignore_ascii_case(&name));
        if !set.is_some_and(InstructionSet::select) {
            return Err(format!("this processor has no instruction set named {name}"));
        }
    }
    let filter =
        std::env::args().skip(1).find(|argument| !argument.starts_with('-')).unwrap_or_default();
    println!("Instruction set: {}", InstructionSet::current());
    rows::run(&filter);
    kinds::run(&filter);
    steps::run(&filter);
    lengths::run(&filter);
    recovery::run(&filter);
    Ok(())
}
