//! Finds a generator by its name or its declaration, with what is known of it whatever its state.

use revgen::__private::{
    Described, Family, OutputShape, Parameters, State, StepProperties, declaration_text,
    find_preset,
};
use revgen::rand_core::SeedableRng;
use revgen::recover::{Conventions, PROGRAMS, Program};
use revgen::{ParseError, Period, Reversible, RuntimeLcg};
use revgen_theory::lcg::Declaration;
use revgen_theory::{BigInt, text};

use crate::Generator;

/// A generator's name, parameters and period.
#[derive(Clone)]
pub struct GeneratorInfo {
    /// A preset's name, or the attribute's arguments in a standard form.
    pub name: String,
    /// The programs that a preset is from.
    pub origin: Option<&'static str>,
    /// The program by whose name it was asked for.
    pub program: Option<Program>,
    /// Which kind of generator it is.
    pub family: Family,
    /// One entry for each LCG in it.
    pub parts: Vec<Declaration>,
    /// One entry for each part of another family.
    pub steps: &'static [&'static StepProperties],
    /// The longest cycle.
    pub period: Period,
    /// How a value depends on the state.
    pub shape: OutputShape,
    /// The width of the largest value.
    pub value_bits: u32,
}

impl GeneratorInfo {
    fn new(generator: &Generator, name: String, period: Period) -> Self {
        Self {
            name,
            origin: None,
            program: None,
            family: generator.0.family(),
            parts: Vec::new(),
            steps: &[],
            period,
            shape: generator.0.shape(),
            value_bits: generator.0.scale().range.bits(),
        }
    }

    /// How its values and floats are taken.
    pub fn conventions(&self) -> Conventions {
        self.program.map(|program| program.conventions).unwrap_or_default()
    }

    /// The period, however long it is.
    pub fn period_name(&self) -> String {
        let periods = self.steps.iter().map(|step| step.period.get().map(BigInt::from));
        match (self.steps, periods.collect::<Option<Vec<_>>>()) {
            ([step], _) => step.period_name.to_string(),
            ([_, ..], Some(periods)) => revgen_theory::least_common_multiple(&periods).to_string(),
            _ => self.period.to_string(),
        }
    }
}

/// A preset's constants, which are all that [`describe`] needs of its type.
struct Preset {
    name: &'static str,
    origin: &'static str,
    period: Period,
    parts: Parts,
    build: fn() -> Generator,
}

/// [`Described::LCGS`] and [`Described::STEPS`].
type Parts = (&'static [&'static Parameters], &'static [&'static StepProperties]);

const fn parts_of<G: Reversible<Engine: Described>>() -> Parts {
    (G::Engine::LCGS, G::Engine::STEPS)
}

macro_rules! presets {
    ($($module:ident::$name:ident $origin:literal $seeding:tt;)+) => {
        &[$(Preset {
            name: stringify!($name),
            origin: $origin,
            period: revgen::presets::$name::PERIOD,
            parts: parts_of::<revgen::presets::$name>(),
            build: || Generator(Box::new(revgen::presets::$name::seed_from_u64(0))),
        }),+]
    };
}

const PRESETS: &[Preset] = revgen::__revgen_presets!(presets);

/// The generator that `name` stands for, at some state.
pub fn named(name: &str) -> Result<(GeneratorInfo, Generator), ParseError> {
    let found = find_preset(name)?;
    if let Some(preset) = PRESETS.iter().find(|preset| Some(preset.name) == found) {
        return Ok(describe(preset));
    }
    let lcg: RuntimeLcg = name.parse()?;
    let name = lcg.to_string();
    let period = lcg.longest_period();
    let generator = Generator(Box::new(lcg));
    let parts = vec![declaration(&name)];
    Ok((GeneratorInfo { parts, ..GeneratorInfo::new(&generator, name, period) }, generator))
}

/// The programs, which are compiled here alone.
pub fn programs() -> &'static [Program] {
    PROGRAMS
}

/// The same as [`named`], but a program's name stands for its generator.
pub fn named_or_program(name: &str) -> Result<(GeneratorInfo, Generator), ParseError> {
    let program = Program::named(name);
    let (info, generator) = named(program.map_or(name, |program| program.generator))?;
    Ok((GeneratorInfo { program, ..info }, generator))
}

fn describe(preset: &Preset) -> (GeneratorInfo, Generator) {
    let mut generator = (preset.build)();
    let mut info = GeneratorInfo::new(&generator, preset.name.into(), preset.period);
    info.origin = Some(preset.origin);
    let (lcgs, steps) = preset.parts;
    info.steps = steps;
    info.parts =
        lcgs.iter().map(|lcg| declaration(&declaration_text(lcg, None, info.shape))).collect();
    if let State::Lcg(mut lcg) = generator.state() {
        // A state of 1 moves in every preset. Seeding picks an increment other than the declared one.
        lcg.parts.fill(1);
        lcg.increment = lcg.increment.map(|_| info.parts[0].numbers.map.add);
        generator = generator.at_state(&State::Lcg(lcg)).unwrap_or(generator);
    }
    (info, generator)
}

fn declaration(text: &str) -> Declaration {
    text::declaration(text).expect("a generator's own numbers are valid")
}
