//! A state as C++, Python or R wrote it, and another in the same form.

use revgen_catalog::{Failure, Generator, GeneratorInfo};
use revgen_theory::BigInt;

use super::text::{self, NA, StateNumber};
use crate::remark;

/// The last two digits of `.Random.seed[1]`, for the kinds that are presets.
const R_KINDS: [(&str, u32); 3] = [("WichmannHill", 0), ("Mt19937", 3), ("Mrg32k3a", 7)];

/// A saved state's text, with the places of its numbers, so that another state can be written in its form.
pub struct StateFile {
    text: String,
    /// Those that belong to the state.
    tokens: Vec<StateNumber>,
    writer: Writer,
    /// The first line whose numbers were taken for a title's or a footer's.
    passed_over: Option<usize>,
}

/// The program that wrote a state, which decides what its numbers mean.
#[derive(Clone, Copy, PartialEq)]
enum Writer {
    /// The numbers alone, as C++'s `<<` has them.
    Plain,
    /// A version, a block and its position, and perhaps a spare normal.
    Python,
    /// A kind, a Mersenne Twister's position, and words with a sign.
    R,
}

impl StateFile {
    /// Also gives the numbers that [`Generator::at_numbers`] takes.
    ///
    /// A file can have numbers that are no part of the state. Only one way to leave them out may fit the generator.
    pub fn read(
        info: &GeneratorInfo,
        generator: &Generator,
        text: &str,
    ) -> Result<(Self, Vec<BigInt>), Failure> {
        if text.contains(|c: char| c.is_control() && !c.is_whitespace() && c != '\x1A') {
            Err(
                "this is not text. Save the state with C++'s `<<`, or print Python's `getstate()` or R's `.Random.seed`",
            )?;
        } else if text.contains("array(") || text.contains("bit_generator") {
            Err(
                "this is NumPy's state. In Python, `revgen.advance` and `revgen.distance` take those",
            )?;
        }
        let all = text::numbers(text);
        let listed = Vec::from_iter(all.iter().filter(|token| !token.is_among_words).cloned());
        let title = all.iter().find(|token| token.is_among_words).map(|token| token.line);
        let attempt = |tokens: Vec<StateNumber>, passed_over| {
            let form = Self {
                writer: Writer::of(info, generator, text, &tokens),
                text: text.to_owned(),
                tokens,
                passed_over,
            };
            let numbers = form.numbers(info, generator)?;
            generator.at_numbers(&numbers).map(|_| (form, numbers))
        };
        let without_title = attempt(without_index(&listed).unwrap_or(listed.clone()), title);
        match (attempt(all.clone(), None), without_title, title) {
            (Ok(_), Ok(_), Some(line)) => Err(format!(
                "line {line} has words, and its numbers could be part of the state or not: remove the words, or start it with #"
            ))?,
            (Ok(found), ..) | (_, Ok(found), _) => Ok(found),
            (_, Err(error), _) if 2 * listed.len() > all.len() => Err(error),
            (Err(error), ..) => Err(error),
        }
    }

    /// The places of the state's numbers, in the order that [`Generator::at_numbers`] takes them.
    fn slots(&self) -> Vec<&StateNumber> {
        match (self.writer, &self.tokens[..]) {
            (Writer::Python, [_, rest @ ..]) => rest.iter().take(625).collect(),
            (Writer::R, [_, position, block @ ..]) if block.len() == 624 => {
                block.iter().chain([position]).collect()
            }
            (Writer::R, [_, words @ ..]) => words.iter().collect(),
            (_, all) => all.iter().collect(),
        }
    }

    fn numbers(&self, info: &GeneratorInfo, generator: &Generator) -> Result<Vec<BigInt>, Failure> {
        let value = |token: &StateNumber| {
            let shown = String::from_iter(self.text[token.bytes.clone()].chars().take(40));
            token.value.clone().ok_or_else(|| {
                format!("line {}: {shown} is not an integer, or may have been rounded", token.line)
            })
        };
        let mut numbers = self.slots().into_iter().map(value).collect::<Result<Vec<_>, _>>()?;
        let name = &info.name;
        let could_be_from_r = R_KINDS.iter().any(|kind| kind.0 == name)
            && numbers.iter().any(|number| *number < BigInt::ZERO);
        match self.writer {
            Writer::Plain if numbers.is_empty() => Err("there are no numbers in it")?,
            Writer::Plain if could_be_from_r && generator.at_numbers(&numbers).is_err() => {
                Err(format!(
                    "it has numbers with a sign, as R's states do, but its {} numbers are not R's kind for {name} \
                 and then a state. Is one missing or mistyped, or is there another column?",
                    numbers.len()
                ))?
            }
            Writer::Plain => {}
            Writer::Python if name != "Mt19937" => {
                Err(format!("this is Python's state, which is of Mt19937 and not of {name}"))?
            }
            Writer::Python if numbers.len() < 625 || self.tokens.len() > 627 => {
                Err("this starts as Python's state does, but that has 624 words and a position")?;
            }
            Writer::Python => {}
            Writer::R => {
                // R takes a position of 0 or less for the end of the block.
                if let Some(position) =
                    numbers.get_mut(624).filter(|position| **position <= BigInt::ZERO)
                {
                    *position = 624.into();
                }
                let signed = numbers
                    .iter_mut()
                    .filter_map(|number| Some((i32::try_from(&*number).ok()?, number)));
                signed.for_each(|(word, number)| *number = word.cast_unsigned().into());
            }
        }
        Ok(numbers)
    }

    pub fn remark(&self, path: &str) {
        if let Some(line) = self.passed_over {
            remark(format_args!(
                "note: {path}: the numbers on line {line}, and on any other with words, were passed over"
            ));
        }
    }

    /// The same text, with other numbers in the state's places.
    pub fn write(&self, numbers: &[BigInt]) -> String {
        let format =
            |number: &BigInt| match (self.writer, u32::try_from(number).map(u32::cast_signed)) {
                (Writer::R, Ok(NA)) => "NA".to_owned(),
                (Writer::R, Ok(signed)) => signed.to_string(),
                _ => number.to_string(),
            };
        let mut changes = Vec::from_iter(
            self.slots().into_iter().zip(numbers).map(|(token, number)| (token, format(number))),
        );
        if let (Writer::Python, Some(spare)) = (self.writer, self.tokens.get(626)) {
            changes.push((spare, if self.text.contains('(') { "None" } else { "null" }.to_owned()));
        }
        changes.sort_by_key(|change| change.0.bytes.start);

        let text = &self.text;
        let mut result = String::new();
        let mut place = 0;
        let is_aligned = text.lines().any(|line| line.trim_start().contains("  "));
        for (token, new) in changes {
            let gap = &text[place..token.bytes.start];
            let kept =
                if is_aligned && gap.ends_with(' ') { gap.trim_end_matches(' ') } else { gap };
            let width = token.bytes.end - place - kept.len();
            result += &if kept == gap {
                format!("{gap}{new}")
            } else {
                format!("{kept} {new:>0$}", width - 1)
            };
            place = token.bytes.end;
            // `NAL` is no number to R.
            place += usize::from(new == "NA" && text[place..].starts_with('L'));
            result += if &text[token.bytes.clone()] == "NA" && new != "NA" && text.contains("L,") {
                "L"
            } else {
                ""
            };
        }
        (result + &text[place..]).trim_start_matches('\u{FEFF}').trim_end().to_owned()
    }
}

impl Writer {
    fn of(info: &GeneratorInfo, generator: &Generator, text: &str, tokens: &[StateNumber]) -> Self {
        let [first, second, ..] = tokens else { return Self::Plain };
        let code = first.value.as_ref().and_then(|code| u32::try_from(code).ok());
        let gap = &text[first.bytes.end..second.bytes.start];
        let is_its_kind = R_KINDS
            .iter()
            .any(|&(name, own)| name == info.name && code.is_some_and(|code| code % 100 == own));
        if code == Some(3) && gap.contains(',') && gap.contains(['(', '[']) {
            Self::Python
        } else if is_its_kind && tokens.len() == 1 + generator.state().numbers().len() {
            Self::R
        } else {
            Self::Plain
        }
    }
}

/// The second column, if the first counts the rows.
fn without_index(tokens: &[StateNumber]) -> Option<Vec<StateNumber>> {
    let (rows, []) = tokens.as_chunks::<2>() else { return None };
    let first = u8::try_from(rows.first()?[0].value.as_ref()?).ok().filter(|&first| first <= 1)?;
    let counts = (usize::from(first)..)
        .zip(rows)
        .all(|(row, [index, word])| index.line == word.line && index.value == Some(row.into()));
    (counts && rows.len() > 2).then(|| rows.iter().map(|[_, word]| word.clone()).collect())
}
