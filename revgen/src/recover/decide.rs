//! Picks the layout of a log that the generator can reproduce, and explains that choice to the user.

use std::format;
use std::string::String;
use std::vec::Vec;

use super::drawn::DrawnNumber;
use super::search::{Budget, Fit, SURE_BITS, solve};
use super::text::{Choice, FieldSet, Layout, Log};
use super::{LogSampler, Reading, RecoverError};

/// Notes on the numbers that were passed over stop after so many lines.
const MAX_NOTES: usize = 5;

/// A layout that fits.
pub struct FittedLayout<'a> {
    pub choice: &'a Choice<'a>,
    pub layout: &'a Layout<'a>,
    pub fit: Fit,
}

/// Whether another way to read the log could cure it.
fn is_misfit(error: &RecoverError) -> bool {
    matches!(error, RecoverError::NoState | RecoverError::BadText { .. } | RecoverError::NoNumbers)
}

/// The layout of `choice` that claims the most and fits.
pub fn fit_layout<'a>(
    sampler: &mut LogSampler,
    choice: &'a Choice,
    budget: &mut Budget,
) -> Result<FittedLayout<'a>, RecoverError> {
    let layouts = &choice.layouts;
    let mut failure = None;
    for (place, layout) in layouts.iter().enumerate() {
        if place == 1 && layouts.len() > 2 {
            // If the one that claims the least does not fit, none does.
            match solve(sampler, &layouts[layouts.len() - 1], budget) {
                Err(error @ RecoverError::Stopped) => return Err(error),
                Err(error) if is_misfit(&error) => return Err(error),
                _ => {}
            }
        }
        match solve(sampler, layout, budget) {
            Ok(fit)
                if information(layout, layout.doubtful_start, &fit)
                    .is_none_or(|bits| bits >= SURE_BITS) =>
            {
                return Ok(FittedLayout { choice, layout, fit });
            }
            Ok(_) => {
                if let Some(field) =
                    layout.table.members(layout.doubtful_start).find(|field| field.is_assigned)
                {
                    let line = field.line;
                    let text = &field.text;
                    let cause = format!(
                        "the numbers fit both with `{text}` as their first and without it: give `--lines {line}` \
                         if it is a draw, and `--lines {}` if it is none",
                        line + 1
                    );
                    return Err(RecoverError::Unclear { line, cause });
                }
            }
            Err(error) if is_misfit(&error) => failure = failure.or(Some(error)),
            Err(error @ RecoverError::Stopped) => return Err(error),
            Err(error) => return Err(failure.unwrap_or(error)),
        }
    }
    Err(failure.unwrap_or(RecoverError::NoState))
}

/// About how much the numbers in the slots `set` tell, if there are any.
fn information(layout: &Layout, set: FieldSet, fit: &Fit) -> Option<f64> {
    let numbers = layout.table.members(set).flat_map(|field| &field.sample);
    let missing =
        |places: i32| f64::from((layout.places() - places).max(0)) * core::f64::consts::LOG2_10;
    numbers.map(|number| (fit.each - missing(number.places)).max(0.0)).reduce(|x, y| x + y)
}

/// The one way to read `log` that fits.
pub fn decide(
    sampler: &mut LogSampler,
    log: &Log,
    budget: &mut Budget,
) -> Result<(Fit, Remarks), RecoverError> {
    let reading = sampler.reading;
    let max = Some(sampler.max());
    let admits = |number| reading.admit(number, max).is_ok();
    let plain = log.choices(reading.is_integer(), &admits);
    let reparsed = core::cell::OnceCell::new();
    let later = core::iter::once(()).flat_map(|()| {
        reparsed.get_or_init(|| log.reparsed_choices(reading.is_integer(), &admits))
    });
    let mut fits = Vec::<FittedLayout>::new();
    let mut failure = None::<RecoverError>;
    for choice in plain.iter().chain(later) {
        match fit_layout(sampler, choice, budget) {
            Ok(fitted)
                if choice.is_natural
                    && (fitted.fit.spare >= SURE_BITS
                        || log.ambiguous_line().is_none() && choice.reparsed.is_none()) =>
            {
                fits = std::vec![fitted];
                break;
            }
            Ok(fitted) => fits.push(fitted),
            Err(error @ (RecoverError::Stopped | RecoverError::Unclear { .. })) => {
                return Err(error);
            }
            Err(error) if choice.is_natural && choice.reparsed.is_none() => {
                failure = failure
                    .filter(|failure| !is_misfit(failure) || is_misfit(&error))
                    .or(Some(error));
            }
            Err(_) => {}
        }
    }
    // A fit that could be chance gives way to one that could not, and to that of all the numbers.
    let is_sure = |fitted: &FittedLayout| fitted.fit.spare >= SURE_BITS;
    fits.sort_by(|x, y| y.fit.spare.total_cmp(&x.fit.spare));
    let mut fits = fits.into_iter();
    let Some(best) = fits.next() else {
        return Err(neither(log, failure.unwrap_or(RecoverError::NoState)));
    };
    match fits.find(|other| (is_sure(other) || !is_sure(&best)) && best.rivals(other)) {
        Some(other) => Err(both_fit([best.layout, other.layout])),
        None => {
            let remarks = best.remarks(sampler);
            Ok((best.fit, remarks))
        }
    }
}

fn neither(log: &Log, failure: RecoverError) -> RecoverError {
    let advice = "`revgen identify` tries other generators and readings";
    match (log.reparsed().first(), log.ambiguous_line(), failure) {
        (Some(reparsed), _, failure) if is_misfit(&failure) => {
            let cause =
                format!("{}, but no state gives the numbers either way. {advice}", reparsed.remark);
            RecoverError::BadText { line: reparsed.line, cause }
        }
        (_, Some(line), RecoverError::NoState) => {
            let cause = format!(
                "no state gives these numbers, whichever of the labelled ones or of several columns are the draws. \
                 `--column` and `--lines` say which, and `--every` passes over steps between them. {advice}"
            );
            RecoverError::BadText { line, cause }
        }
        (.., failure) => failure,
    }
}

/// What to tell the user about how a log was read.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Remarks {
    pub notes: Vec<String>,
    pub warnings: Vec<String>,
}

impl FittedLayout<'_> {
    /// Whether `other` is another answer, and not this one from fewer of its numbers.
    pub fn rivals(&self, other: &Self) -> bool {
        let is_part = core::ptr::eq(self.layout.table, other.layout.table)
            && (other.layout.fields - self.layout.fields).is_empty();
        !is_part && self.fit.starts != other.fit.starts
    }

    pub fn remarks(&self, sampler: &mut LogSampler) -> Remarks {
        let fit = &self.fit;
        let mut remarks = remarks_on(self.choice, self.layout, fit.each);
        let (notes, Ok(head)) = (&mut remarks.notes, self.layout.head()) else { return remarks };
        let is_rounded = sampler.base == Reading::Float32
            && head.numbers.iter().take(64).any(|seen| {
                fit.starts[0].put(sampler.generator);
                sampler.pass(seen.index);
                let DrawnNumber::Single { cut, .. } = sampler.draw(true) else { return false };
                sampler
                    .reading
                    .order(seen.number, DrawnNumber::Single { cut, rounded: cut })
                    .is_ne()
            });
        notes.extend(is_rounded.then(|| {
            "these floats were rounded to single precision; `draw --as float32` cuts them, so round those of `--as float`".into()
        }));
        remarks
    }
}

/// How the log was read, if each number tells so many bits.
pub fn remarks_on(choice: &Choice, layout: &Layout, each: f64) -> Remarks {
    let mut remarks = Remarks::default();
    let (Remarks { notes, warnings }, Ok(head)) = (&mut remarks, layout.head()) else {
        return remarks;
    };
    let first = head.numbers[0];
    if first.line > 1 {
        notes.push(format!("the numbers start on line {}", first.line));
    }
    notes.extend(
        choice.reparsed.map(|one| format!("line {}: {}, and is read so", one.line, one.remark)),
    );

    let mut passed = Vec::from_iter(
        layout
            .table
            .members(!layout.fields)
            .filter(|field| field.weight > 0 || field.malformed > 0),
    );
    passed.dedup_by_key(|field| (field.key, if field.count == 1 { 0 } else { field.ordinal }));
    let could_lead = Vec::from_iter(
        layout.table.members(layout.plausible - layout.fields).map(|field| field.extent),
    );
    for (place, field) in passed.iter().enumerate() {
        let line = field.line;
        let text = &field.text;
        let others = if field.count > 1 {
            format!(", with {} more in its place", field.count - 1)
        } else {
            String::new()
        };
        if field.count == 1 && line <= first.line && could_lead.contains(&field.extent) {
            warnings.push(format!(
                "line {line}: `{text}` is passed over; if it is a draw, give `--lines {line}`"
            ));
        } else if place < MAX_NOTES {
            notes.push(format!("line {line}: `{text}` is passed over{others}"));
        } else if place + 1 == passed.len() {
            notes.push(format!("more numbers are passed over, as far as line {line} at least"));
        }
    }
    match layout.header {
        Some((line, true)) => notes.push(format!("line {line} is passed over as a header")),
        Some((line, false)) if each < SURE_BITS => warnings.push(format!(
            "line {line} is taken as a draw; if it is a header, give `--lines {}`",
            line + 1
        )),
        _ => {}
    }
    if let Some((index, line)) = head.blank {
        let remark = format!(
            "line {line}: an empty cell or a row of stars is taken as a draw that was not seen"
        );
        // No number can bear out one that comes before them all.
        if index < first.index { warnings.push(remark) } else { notes.push(remark) }
    }
    notes.extend(
        layout
            .is_cut
            .then(|| "the last number is passed over, since it seems to be cut short".into()),
    );
    notes.extend(
        layout.is_padded.then(|| "the zeros that end a number are taken as padding".into()),
    );

    remarks
}

/// The error for two parts of a log that each fit.
pub fn both_fit(layouts: [&Layout; 2]) -> RecoverError {
    let [(line, one), (_, two)] = layouts.map(|layout| {
        let first = layout.head().map(|head| head.numbers[0]);
        first.map_or((1, String::new()), |seen| (seen.line, format!("{}", seen.number)))
    });
    let cause = format!(
        "the numbers that start with `{one}` fit, and so do those that start with `{two}`: say which are \
             the draws with `--column N` or `--column NAME`"
    );
    RecoverError::Unclear { line, cause }
}
