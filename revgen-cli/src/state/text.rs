//! The numbers in a saved state, each with its place in the text.

use std::ops::Range;

use revgen_theory::BigInt;

/// R's `NA`, which is also one of a state's words.
pub const NA: i32 = i32::MIN;

#[derive(Clone)]
pub struct Token {
    /// Without R's suffix `L`.
    pub bytes: Range<usize>,
    pub line: usize,
    /// `None` if it is not whole, or may have been rounded.
    pub value: Option<BigInt>,
    /// Whether its line has words, other than those that go with a list.
    pub is_among_words: bool,
}

/// All but those in comments, and the indices that R prints in brackets.
pub fn tokens(text: &str) -> Vec<Token> {
    let (mut tokens, mut start, end) =
        (Vec::<Token>::new(), 0, if text.contains('\n') { '\n' } else { '\r' });
    for (index, line) in text.split_inclusive(end).enumerate() {
        let from = start + after_index(line).unwrap_or(0);
        start += line.len();
        let content = text[from..start].split('#').next().unwrap_or("");
        let (first, mut is_among_words, mut place) = (tokens.len(), false, from);
        for piece in content.split_inclusive(|c| !is_part(c)) {
            let word = piece.trim_end_matches(|c| !is_part(c));
            let digits = word.strip_suffix('L').unwrap_or(word);
            if word == "NA"
                || digits
                    .trim_start_matches(['-', '+', '−'])
                    .starts_with(|c: char| c.is_ascii_digit())
            {
                let (bytes, line) = (place..place + digits.len(), index + 1);
                // A spreadsheet can write −5 as (5).
                let is_bracketed = text[..place].ends_with('(') && piece.ends_with(')');
                let value = whole(digits).filter(|_| !is_bracketed);
                tokens.push(Token { bytes, line, value, is_among_words: false });
            } else {
                is_among_words |=
                    word.contains(char::is_alphabetic) && !matches!(word, "c" | "None" | "null");
            }
            place += piece.len();
        }
        tokens[first..].iter_mut().for_each(|token| token.is_among_words = is_among_words);
    }
    tokens
}

fn is_part(character: char) -> bool {
    character.is_alphanumeric() || "_.+-−".contains(character)
}

/// Where the numbers start on a line such as `[7] 1 2 3`, which knitr also puts after `##` or `#>`.
fn after_index(line: &str) -> Option<usize> {
    let opened = line.trim_start_matches([' ', '\t', '#', '>', '\u{FEFF}']).strip_prefix('[')?;
    let (index, rest) = opened.split_once(']')?;
    (index.parse::<u16>().is_ok() && rest.contains(char::is_alphanumeric))
        .then(|| line.len() - rest.len())
}

fn whole(word: &str) -> Option<BigInt> {
    /// More than any state's number has, and few enough to parse at once.
    const MAX_LENGTH: usize = 64;

    let word = (word.len() <= MAX_LENGTH).then(|| word.replace('−', "-").to_lowercase())?;
    if word == "na" {
        return Some(NA.into());
    } else if let Some(digits) = word.strip_prefix("0x") {
        return BigInt::parse_bytes(digits.as_bytes(), 16);
    }
    let (mantissa, exponent) = word.split_once(['e', 'd']).unwrap_or((&word, "0"));
    let (before, after) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    // A float must have a digit for the units, and must have had room for them.
    let (more, zeros) = after.split_at_checked(exponent.parse().ok()?)?;
    let number: BigInt = format!("{before}{more}").parse().ok()?;
    (zeros.bytes().all(|digit| digit == b'0') && (after.is_empty() || number.bits() <= 53))
        .then_some(number)
}
