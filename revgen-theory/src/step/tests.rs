//! Random steps, against matrices of `bool`.

use num_bigint::BigUint;

use super::program::Program;
use super::*;
use crate::parse::{Bracket, Dialect, XORSHIFT};

type Plain = Vec<Vec<bool>>;

/// What the analysis of a linear step finds.
struct Analysis {
    forward: Program,
    backward: Program,
    polynomial: Vec<u64>,
    period: Option<crate::numbers::order::Order>,
}

fn declare(step: &str, width: u32, words: usize) -> Result<Analysis> {
    let lex = |text: &str| crate::text::lex(text).unwrap().0;
    let braces =
        [Token::Open(Bracket::Curly), Token::Close(Bracket::Curly)].map(|brace| vec![brace]);
    let tokens = [lex("step ="), braces[0].clone(), lex(step), braces[1].clone()].concat();
    let (arguments, _) = Arguments::read(TokenSlice::new(&tokens), XORSHIFT, Dialect::Rust);
    let input = &Input {
        attribute: Attribute::Xorshift,
        arguments: &arguments,
        tokens: TokenSlice::new(&tokens),
        contexts: &vec![0; tokens.len()],
        shape: &StateShape { width, fields: vec!["s".into()], length: Some(words) },
    };
    let place = arguments.step.as_ref().unwrap();
    let mut step = read(input, place, "step")?;
    let forward = xorshift::program(input, &step)?.unwrap();
    let (inverse, Linear { polynomial, period }) =
        xorshift::invert(input, &mut step, &forward, place)?;
    let graph = &step.graph;
    let new_state = Vec::from_iter(words..2 * words);
    let (backward, _) =
        linear::to_program(graph, &new_state, &inverse, |id| !graph.is_constant(id));
    Ok(Analysis { forward, backward, polynomial, period })
}

fn identity(size: usize) -> Plain {
    (0..size).map(|row| (0..size).map(|column| row == column).collect()).collect()
}

fn add(sum: &mut [bool], row: &[bool]) {
    sum.iter_mut().zip(row).for_each(|(sum, bit)| *sum ^= bit);
}

fn times(a: &Plain, b: &Plain) -> Plain {
    let row = |picks: &Vec<bool>| {
        let mut sum = vec![false; b.len()];
        picks.iter().zip(b).filter(|pair| *pair.0).for_each(|(_, row)| add(&mut sum, row));
        sum
    };
    a.iter().map(row).collect()
}

fn power(a: &Plain, exponent: &BigUint) -> Plain {
    (0..exponent.bits()).rev().fold(identity(a.len()), |result, bit| {
        let square = times(&result, &result);
        if exponent.bit(bit) { times(&square, a) } else { square }
    })
}

fn plain(program: &Program) -> Plain {
    let images = program.matrix().0;
    (0..program.bits()).map(|row| images.iter().map(|image| image.has(row)).collect()).collect()
}

/// Its text, and for each new bit the old bits that it sums.
fn random_step(dice: &mut fastrand::Rng, width: usize, words: usize) -> (String, Plain) {
    let mut text = String::new();
    let mut rows = identity(width * words);
    for _ in 0..dice.usize(1..=3 * words + 1) {
        let to = dice.usize(..words);
        let mut terms = Vec::new();
        let mut sum = vec![vec![false; rows.len()]; width];
        for term in 0..dice.usize(1..4) {
            let from = if term == 0 { to } else { dice.usize(..words) };
            let count = dice.usize(1..width);
            let mask = dice.u128(..) >> (128 - width);
            let kind = if term == 0 { [0, 0, 0, 3, 4][dice.usize(..5)] } else { dice.usize(..6) };
            terms.push(match kind {
                0 => format!("s[{from}]"),
                1 => format!("s[{from}] << {count}"),
                2 => format!("(s[{from}] >> {count})"),
                3 => format!("s[{from}].rotate_left({count})"),
                4 => format!("(s[{from}] >> {count} | self.s[{from}] << {width} - {count})"),
                _ => format!("s[{from}] >> {count} & {mask}"),
            });
            for (bit, sum) in sum.iter_mut().enumerate() {
                let source = match kind {
                    0 => Some(bit),
                    1 => bit.checked_sub(count),
                    3 => Some((bit + width - count) % width),
                    4 => Some((bit + count) % width),
                    _ => Some(bit + count)
                        .filter(|&source| source < width && (kind == 2 || mask >> bit & 1 == 1)),
                };
                source.into_iter().for_each(|source| add(sum, &rows[from * width + source]));
            }
        }
        text += &format!("let t = {}; s[{to}] = t;", terms.join(" ^ "));
        rows.splice(to * width..(to + 1) * width, sum);
    }
    (text, rows)
}

#[test]
fn random_steps_agree_with_their_matrices() {
    let mut dice = fastrand::Rng::with_seed(1);
    let mut counts = [0; 2];
    for round in 0..400 {
        let shapes = [(8, 1), (8, 2), (8, 3), (16, 1), (16, 2), (32, 1)];
        let (width, words) = if round % 100 == 0 { (128, 1) } else { shapes[round % 6] };
        let (text, matrix) = random_step(&mut dice, width, words);
        let size = matrix.len();
        let one = identity(matrix.len());
        let found = match declare(&text, width as u32, words) {
            Ok(found) => found,
            Err(diagnostic) if diagnostic.cause.contains("never moves") => {
                assert_eq!(matrix, one);
                continue;
            }
            Err(diagnostic) if diagnostic.cause.contains("never reads the bits") => {
                assert!((0..size).any(|column| matrix.iter().all(|row| !row[column])), "{text}");
                continue;
            }
            Err(diagnostic) => {
                let states = diagnostic.cause.split_once("takes both ").expect(&diagnostic.cause).1;
                let numbers = states
                    .split(|c: char| !c.is_alphanumeric())
                    .filter(|word| word.starts_with(char::is_numeric));
                let numbers = numbers
                    .map(|word| u128::from_str_radix(word.trim_start_matches("0x"), 16).unwrap());
                let bits = Vec::from_iter(
                    numbers.flat_map(|word| (0..width).map(move |bit| word >> bit & 1 == 1)),
                );
                let [first, second, both] = [0, 1, 2].map(|state| &bits[state * size..][..size]);
                let image =
                    |state: &[bool]| {
                        Vec::from_iter(matrix.iter().map(|row| {
                            row.iter().zip(state).fold(false, |sum, (a, b)| sum ^ (a & b))
                        }))
                    };
                assert!(first != second && image(first) == both && image(second) == both, "{text}");
                counts[0] += 1;
                continue;
            }
        };
        assert_eq!(plain(&found.forward), matrix, "{text}");
        assert_eq!(times(&plain(&found.backward), &matrix), one, "{text}");

        let horner = (0..size).rev().fold(one.clone(), |sum, term| {
            let mut sum = times(&sum, &matrix);
            (0..size).for_each(|bit| {
                sum[bit][bit] ^= found.polynomial[term / 64] >> (term % 64) & 1 == 1
            });
            sum
        });
        assert!(!horner.concat().contains(&true), "{text}");

        let order = found.period.unwrap();
        assert_eq!(power(&matrix, &order.length()), one, "{text}");
        for prime in order.factors.keys() {
            assert_ne!(power(&matrix, &(order.length() / prime)), one, "{text}");
        }
        counts[1] += 1;
    }
    assert!(counts.iter().all(|&count| count > 50), "{counts:?}");
}

/// Marsaglia, "Xorshift RNGs" (2003), section 3, lists 81 triples with a < c for 32 bits.
#[test]
fn marsaglias_triples_are_those_with_a_full_period() {
    let is_full = |&(a, b, c): &(u32, u32, u32)| {
        let step = format!("s[0] ^= s[0] << {a}; s[0] ^= s[0] >> {b}; s[0] ^= s[0] << {c};");
        declare(&step, 32, 1).unwrap().period.unwrap().length() == u32::MAX.into()
    };
    let triples = (1..32).flat_map(|b| (2..32).map(move |c| (1, b, c)));
    let with_a_of_1 =
        [(3, 10), (5, 16), (5, 19), (9, 29), (11, 6), (11, 16), (19, 3), (21, 20), (27, 27)];
    assert_eq!(Vec::from_iter(triples.filter(is_full)), with_a_of_1.map(|(b, c)| (1, b, c)));
}

#[test]
fn well_known_steps_are_undone_in_few_operations() {
    let marsaglia = "s[0] ^= s[0] << 13; s[0] ^= s[0] >> 7; s[0] ^= s[0] << 17;";
    let xoshiro = "let t = s[1] << 17; s[2] ^= s[0]; s[3] ^= s[1]; s[1] ^= s[2]; s[0] ^= s[3]; s[2] ^= t; s[3] = rotl(s[3], 45);";
    for (step, words, most) in [(marsaglia, 1, 18), (xoshiro, 4, 11)] {
        let count = declare(step, 64, words).unwrap().backward.live().len() - words;
        assert!(count <= most, "{count} for {step}");
    }
}
