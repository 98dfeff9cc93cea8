//! Judges a declaration, and gathers all that `emit` needs.

mod layout;
mod numbers;
mod quality;

pub use layout::{Integer, Layout, NOT_A_STRUCT};
pub use numbers::{Numbers, name};

use num_traits::ToPrimitive;
use proc_macro2::TokenStream;
use syn::{DeriveInput, Path, Result, Type, parse_quote};

use crate::mistake;
use crate::parse::Arguments;
use crate::theory::period::{Analysis, Length};
use crate::theory::{Map, spectral};

pub struct Generator {
    pub krate: Path,
    pub layout: Layout,
    pub numbers: Numbers,
    pub runtime_add: bool,
    pub output: Output,
    pub period: Option<Length>,
    pub spectral: Option<[f64; 7]>,
}

pub enum Output {
    State,
    /// From the lowest bit to one past the highest.
    Bits(u32, u32),
    Rule(Box<Type>),
}

pub struct Combination {
    pub krate: Path,
    pub item: DeriveInput,
    pub parts: Vec<(syn::Member, Type)>,
    pub output: Type,
}

pub fn generator(arguments: &Arguments, item: &DeriveInput) -> Result<Generator> {
    let numbers = Numbers::check(arguments)?;
    let layout = Layout::check(item, &numbers, arguments.runtime_add)?;
    let output = output(arguments, &numbers)?;

    let analysis = Analysis::of(numbers.ring);
    if let Some(request) = &arguments.full_period {
        quality::require_full_period(request, arguments, &numbers, analysis.as_ref())?;
    }
    let spectral =
        wants_spectral(arguments).then(|| spectral::figures_of_merit(numbers.map, numbers.ring));
    if let (Some(minimum), Some(scores)) = (&arguments.min_spectral, &spectral) {
        quality::require_scores(minimum, scores)?;
    }
    let period = analysis.map(|analysis| analysis.period(numbers.map));
    let (krate, runtime_add) = (krate(arguments), arguments.runtime_add);
    Ok(Generator { krate, layout, numbers, runtime_add, output, period, spectral })
}

/// A counter with as much of the declaration's shape as is sound, so that code which uses the
/// struct still type-checks.
pub fn stand_in(arguments: &Arguments, item: &DeriveInput) -> Generator {
    let (runtime_add, counter) = (arguments.runtime_add, Map { mul: 1, add: 1 });
    let declared = Numbers::shape(arguments, counter);
    let shapes = [
        declared.clone(),
        declared.clone().with_base_two(),
        Numbers::shape(&Arguments::default(), counter),
    ];
    let kept = shapes
        .into_iter()
        .find_map(|numbers| Some((Layout::check(item, &numbers, runtime_add).ok()?, numbers)));
    let (layout, numbers) =
        kept.unwrap_or_else(|| (Layout::invent(item, &declared, runtime_add), declared));
    Generator {
        krate: krate(arguments),
        output: output(arguments, &numbers).unwrap_or(Output::State),
        layout,
        numbers,
        runtime_add,
        period: None,
        spectral: wants_spectral(arguments).then_some([0.0; 7]),
    }
}

pub fn combination(arguments: &Arguments, item: &DeriveInput) -> Result<Combination> {
    let fields = layout::fields(item)?;
    let output = arguments.output.clone().ok_or_else(|| {
        let help = "add `output = Type`, where the type implements `revgen::Output` for an array of the parts' states";
        mistake(TokenStream::new(), "`output` is missing", help)
    })?;
    if !(2..=8).contains(&fields.len()) {
        let problem =
            format!("a combined generator has 2 to 8 parts, and this has {}", fields.len());
        return Err(mistake(
            &item.ident,
            problem,
            "give the struct one field for each declared generator",
        ));
    }
    let parts = fields.members().zip(fields.iter().map(|field| field.ty.clone())).collect();
    Ok(Combination { krate: krate(arguments), item: item.clone(), parts, output })
}

fn krate(arguments: &Arguments) -> Path {
    arguments.krate.clone().unwrap_or_else(|| parse_quote!(::revgen))
}

fn wants_spectral(arguments: &Arguments) -> bool {
    arguments.spectral || arguments.min_spectral.is_some()
}

fn output(arguments: &Arguments, numbers: &Numbers) -> Result<Output> {
    match (&arguments.bits, &arguments.output) {
        (None, None) => Ok(Output::State),
        (None, Some(rule)) => Ok(Output::Rule(Box::new(rule.clone()))),
        (Some(bits), Some(_)) => {
            Err(mistake(bits, "`bits` and `output` both say what the value is", "keep one of them"))
        }
        (Some(bits), None) => {
            let width = numbers.ring.bits();
            let (low, high) = (&bits.value.0, bits.value.1.clone().unwrap_or(width.into()));
            match (low.to_u32(), high.to_u32()) {
                (Some(low), Some(high)) if low < high && high <= width => {
                    Ok(Output::Bits(low, high))
                }
                _ => Err(mistake(
                    bits,
                    format!(
                        "the bits {low}..{high} are empty, or outside the state's {width} bits"
                    ),
                    format!("choose a range inside `0..{width}`"),
                )),
            }
        }
    }
}
