//! The command line, and its help.

use std::ops::{Range, RangeInclusive};
use std::path::PathBuf;

use clap::{Args, Parser, Subcommand, ValueEnum};
use revgen::recover::Reading;

const GEN: &str = "A preset's name, a program's such as numpy, or numbers such as \"mul = 1029, add = 1731, modulus = 2^11\"";
const READING: &str = "value, float, float32, ratio, below:N for floor(N * float), mod:N, java-int:N, java-long, \
    java-double or mrand48; then any *SCALE and +OFFSET, as in mod:6+1";
const EVERY: &str = "A number is from the first of each K steps";

/// Random numbers that run backward
#[derive(Parser)]
#[command(
    name = "revgen",
    bin_name = "revgen",
    version,
    after_help = "\
Examples:
  revgen presets
  revgen inspect \"mul = 1029, add = 1731, modulus = 2048\"
  revgen draw numpy --seed 42 --backward --as float
  revgen distance minstd-rand 1 2078669041
  revgen jump minstd-rand 2078669041 -5
  revgen export rund --lang fortran --name rund -o rund_rng.f90
  echo 13259 26974 13551 30354 | revgen identify"
)]
pub enum Command {
    /// List the well-known generators and programs
    #[command(after_help = "Example:\n  revgen presets")]
    Presets,
    /// Find the generator, the reading, the state and the seed that made a log
    #[command(after_help = "\
Examples:
  echo 70 15 21 20 62 71 6 49 40 21 87 30 | revgen identify
  echo 0.018220 0.265877 0.914212 0.400494 | revgen identify --json
  echo 0.5488135 0.71518937 0.60276338 | revgen identify --seeds 0..1000")]
    Identify {
        #[command(flatten)]
        log: LogOptions,
        /// Print JSON
        #[arg(long)]
        json: bool,
    },
    #[command(flatten)]
    OnGenerator(OnGenerator),
}

#[derive(Subcommand)]
pub enum OnGenerator {
    /// Show a generator's inverse, its period and its quality
    #[command(after_help = "Example:\n  revgen inspect \"mul = 1029, add = 1731, modulus = 2048\"")]
    Inspect {
        #[arg(value_name = "GEN", help = GEN)]
        generator: String,
        /// Print JSON
        #[arg(long)]
        json: bool,
    },
    /// Print a generator's numbers, forward or backward
    #[command(after_help = "\
Examples:
  revgen draw rand48 --seed 42 --backward --as float
  revgen draw pcg32 --seed 42,54 --raw | dieharder -g 200 -a")]
    Draw(Draw),
    /// Count the steps from one state to another
    #[command(after_help = "Example:\n  revgen distance minstd-rand 1 2078669041")]
    Distance {
        #[arg(value_name = "GEN", help = GEN)]
        generator: String,
        /// The earlier state, with commas between words or parts, or @FILE
        #[arg(allow_hyphen_values = true)]
        from: String,
        /// The later state
        #[arg(allow_hyphen_values = true)]
        to: String,
    },
    /// Print the state after some steps, in the form that it was given
    #[command(after_help = "Example:\n  revgen jump minstd-rand 2078669041 -5")]
    Jump {
        #[arg(value_name = "GEN", help = GEN)]
        generator: String,
        /// Numbers with commas between them, or @FILE as C++'s <<, Python's getstate() or R's .Random.seed prints it
        #[arg(allow_hyphen_values = true)]
        state: String,
        /// How many steps: back if it is negative
        #[arg(allow_hyphen_values = true)]
        steps: String,
    },
    /// Write a generator and its reversal as C or Fortran
    #[command(
        after_help = "Example:\n  revgen export rund --lang fortran --name rund -o rund_rng.f90"
    )]
    Export(Export),
    /// Find the states from which a generator gives the numbers in a file
    #[command(after_help = "\
Examples:
  echo 13259 26974 13551 30354 | revgen recover msvc-rand
  echo '0.047660 0.409737 ? 0.646118 0.550358' | revgen recover rand48 --as float")]
    Recover(Recover),
}

impl OnGenerator {
    pub fn generator(&self) -> &str {
        match self {
            Self::Inspect { generator, .. }
            | Self::Distance { generator, .. }
            | Self::Jump { generator, .. }
            | Self::Draw(Draw { generator, .. })
            | Self::Export(Export { generator, .. })
            | Self::Recover(Recover { generator, .. }) => generator,
        }
    }
}

#[derive(Args)]
#[command(group = clap::ArgGroup::new("start").required(true))]
pub struct Draw {
    #[arg(value_name = "GEN", help = GEN)]
    generator: String,
    /// Seed a program, or a preset as its original does, with commas between several numbers
    #[arg(long, value_name = "S", group = "start", allow_hyphen_values = true)]
    pub seed: Option<String>,
    /// Start where an export's NAME_seed does
    #[arg(long, value_name = "SEED[,STREAM]", group = "start", allow_hyphen_values = true)]
    pub mixed: Option<String>,
    /// Start from this state, with commas between words or parts, or @FILE. A PCG's increment can follow it
    #[arg(long, value_name = "X", group = "start", allow_hyphen_values = true)]
    pub state: Option<String>,
    /// First jump this many steps forward, or back if it is negative
    #[arg(long, value_name = "N", default_value = "0", allow_hyphen_values = true)]
    pub skip: String,
    /// How many numbers to print
    #[arg(long, value_name = "N", default_value = "10", allow_hyphen_values = true)]
    pub count: String,
    /// Undo draws, latest first
    #[arg(long)]
    pub backward: bool,
    #[arg(long = "as", value_name = "READING", default_value = "value", help = READING)]
    pub reading: Reading,
    #[arg(long, value_name = "K", default_value = "1", help = EVERY)]
    pub every: u64,
    /// Write bytes without end, for a test battery
    #[arg(long, conflicts_with_all = ["count", "reading", "every"])]
    pub raw: bool,
}

#[derive(Args)]
pub struct Export {
    #[arg(value_name = "GEN", help = GEN)]
    generator: String,
    /// The language to write
    #[arg(long, ignore_case = true)]
    pub lang: Language,
    /// What all the file's names start with
    #[arg(long)]
    pub name: String,
    /// Write to this file, and not to standard output
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Language {
    C,
    Fortran,
}

#[derive(Args)]
pub struct Recover {
    #[arg(value_name = "GEN", help = GEN)]
    generator: String,
    #[arg(long = "as", value_name = "READING", default_value = "value", help = READING)]
    pub reading: Reading,
    #[arg(long, value_name = "K", default_value = "1", help = EVERY)]
    pub every: u64,
    #[command(flatten)]
    pub log: LogOptions,
}

#[derive(Args)]
pub struct LogOptions {
    /// The log, with ? for a draw that was not seen; at most 64 MiB [default: standard input]
    pub file: Option<PathBuf>,
    /// The column of the draws: its place from 1, its name, or the label before each
    #[arg(long, value_name = "N|NAME")]
    pub column: Option<String>,
    /// The lines of the draws, from 1
    #[arg(long, value_name = "FIRST[-LAST]", value_parser = lines)]
    pub lines: Option<RangeInclusive<usize>>,
    /// Search these seeds, without HI. Alone it means 0..2^32
    #[arg(long, value_name = "LO..HI", value_parser = seeds, num_args = 0..=1, default_missing_value = "0..2^32")]
    pub seeds: Option<Range<i128>>,
}

fn seeds(text: &str) -> Result<Range<i128>, &'static str> {
    let number = |text: &str| match &revgen_theory::text::integers(text).ok()?[..] {
        [number] => i128::try_from(number).ok(),
        _ => None,
    };
    let range = text.split_once("..").and_then(|(first, end)| match end.strip_prefix('=') {
        Some(last) => Some(number(first)?..number(last)?.checked_add(1)?),
        None => Some(number(first)?..number(end)?),
    });
    range.ok_or("give a range, as in 0..2^24, or with a negative start --seeds=-100..100")
}

fn lines(text: &str) -> Result<RangeInclusive<usize>, &'static str> {
    let (first, last) = text.split_once('-').unwrap_or((text, ""));
    match (first.parse(), if last.is_empty() { Ok(usize::MAX) } else { last.parse() }) {
        (Ok(first @ 1..), Ok(last)) if first <= last => Ok(first..=last),
        _ => Err("give the first line, counted from 1, or the first and the last, as in 3-20"),
    }
}
