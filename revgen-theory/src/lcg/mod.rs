//! Validates an LCG's declaration, and computes its inverse and its period.

mod map;
mod quality;
pub(crate) mod warnings;

pub use map::{Numbers, name};
pub use quality::shortfall;

use std::ops::Range;

use num_traits::ToPrimitive;

use crate::numbers::period::{Analysis, Length};
use crate::numbers::{Ring, spectral};
use crate::parse::{Arguments, IntegerOrWords};
use crate::{Diagnostic, Result};

/// A sound declaration.
#[derive(Clone)]
pub struct Declaration {
    pub numbers: Numbers,
    pub runtime_add: bool,
    /// The state's bits that make the value, if `bits` was given.
    pub bits: Option<Range<u32>>,
    /// The longest cycle, unless factoring gave up.
    pub period: Option<Length>,
    /// Only on request.
    pub spectral: Option<[f64; 7]>,
    /// The numbers that have two meanings.
    pub warnings: Vec<Diagnostic>,
}

impl Declaration {
    pub fn period_name(&self) -> String {
        self.period.as_ref().map_or("unknown".to_owned(), |length| name(Ring { max: length.max() }))
    }
}

pub fn declaration(arguments: &Arguments) -> Result<Declaration> {
    let warnings = warnings::all(arguments);
    match sound(arguments) {
        Ok(declaration) => Ok(Declaration { warnings, ..declaration }),
        Err(mut diagnostic) => {
            diagnostic.help.splice(..0, reversed_words(arguments));
            Err(diagnostic.with_likely_causes(&warnings))
        }
    }
}

fn sound(arguments: &Arguments) -> Result<Declaration> {
    let numbers = Numbers::check(arguments)?;
    let bits = bits(arguments, numbers.ring.bits())?;
    let analysis = Analysis::of(numbers.ring);
    if let Some(request) = &arguments.full_period {
        quality::require_full_period(request, arguments, &numbers, analysis.as_ref())?;
    }
    let spectral = (arguments.spectral || arguments.min_spectral.is_some())
        .then(|| spectral::figures_of_merit(numbers.map, numbers.ring));
    if let (Some(minimum), Some(scores)) = (&arguments.min_spectral, &spectral) {
        quality::require_scores(minimum, scores)?;
    }
    let period = analysis.map(|analysis| analysis.period(numbers.map));
    let runtime_add = arguments.runtime_add;
    Ok(Declaration { numbers, runtime_add, bits, period, spectral, warnings: Vec::new() })
}

/// A question for a declaration that would be sound with its arrays turned round.
fn reversed_words(arguments: &Arguments) -> Option<String> {
    let mut reversed = arguments.clone();
    let mut arrays = Vec::new();
    for (name, given) in [("mul", &mut reversed.mul), ("add", &mut reversed.add)] {
        if let Some(IntegerOrWords::Words(words)) = given.as_mut().map(|given| &mut given.value) {
            words.reverse();
            arrays.push(format!(
                "{name} = {:?}",
                Vec::from_iter(words.iter().map(|word| &word.value))
            ));
        }
    }
    (!arrays.is_empty() && sound(&reversed).is_ok()).then(|| {
        let arrays = arrays.join(", ");
        format!("are the words reversed? The least significant comes first, and `{arrays}` works")
    })
}

/// The range that `bits` picks from a number of `width` bits.
pub fn bits(arguments: &Arguments, width: u32) -> Result<Option<Range<u32>>> {
    let Some(bits) = &arguments.bits else { return Ok(None) };
    if arguments.output.is_some() {
        let cause = "`bits` and `output` both say what the value is";
        return Err(Diagnostic::new(&bits.place, cause, "keep one of them"));
    }
    let low = &bits.value.0;
    let high = bits.value.1.clone().unwrap_or(width.into());
    match (low.to_u32(), high.to_u32()) {
        (Some(low), Some(high)) if low < high && high <= width => Ok(Some(low..high)),
        _ => Err(Diagnostic::new(
            &bits.place,
            format!("the bits {low}..{high} are empty, or outside the state's {width} bits"),
            format!("choose a range inside `0..{width}`"),
        )),
    }
}
