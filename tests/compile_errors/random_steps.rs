//! Random invertible steps. An interpreter here works out their values, and rustc compiles a program that checks them.

use std::fmt::Write;

use fastrand::Rng;

/// A step's text so far, and the states that it has led some starts to.
struct Program {
    dice: Rng,
    bits: u32,
    text: String,
    states: Vec<Vec<u128>>,
}

/// Rust text, and its value at each state.
type Term = (String, Vec<u128>);

impl Program {
    fn mask(&self) -> u128 {
        u128::MAX >> (128 - self.bits)
    }

    fn rotate(&self, x: u128, count: u128) -> u128 {
        let count = (count % u128::from(self.bits)) as u32;
        x << count | x.unbounded_shr(self.bits - count)
    }

    fn word(&self, index: usize) -> Term {
        (format!("s[{index}]"), self.states.iter().map(|state| state[index]).collect())
    }

    /// `form` has `@` for the first term and `#` for the second.
    fn join(&self, form: &str, a: &Term, b: &Term, operation: impl Fn(u128, u128) -> u128) -> Term {
        let values = a.1.iter().zip(&b.1).map(|(&a, &b)| operation(a, b) & self.mask());
        (form.replace('@', &a.0).replace('#', &b.0), values.collect())
    }

    /// Any function of the words other than `excluded`.
    fn expression(&mut self, excluded: usize, depth: u32) -> Term {
        let words = self.states[0].len();
        if depth == 0 && (words == 1 || self.dice.u8(0..4) == 0) {
            let number = self.dice.u128(..) & self.mask();
            return (format!("{number}u{}", self.bits), vec![number; self.states.len()]);
        } else if depth == 0 {
            let index = (excluded + self.dice.usize(1..words)) % words;
            return self.word(index);
        }
        let [a, b] = [(); 2].map(|()| {
            let depth = self.dice.u32(0..depth);
            self.expression(excluded, depth)
        });
        let count = self.dice.u32(1..self.bits);
        match self.dice.u8(0..9) {
            0 => self.join("(@ & #)", &a, &b, |a, b| a & b),
            1 => self.join("(@ | !#)", &a, &b, |a, b| a | !b),
            2 => self.join("(@ ^ #)", &a, &b, |a, b| a ^ b),
            3 => self.join("@.wrapping_mul(#)", &a, &b, u128::wrapping_mul),
            4 => self.join("@.wrapping_sub(#)", &a, &b, u128::wrapping_sub),
            5 => self.join(&format!("(@ >> {count} ^ #)"), &a, &b, |a, b| a >> count ^ b),
            6 => self.join(&format!("(@ << {count} | #)"), &a, &b, |a, b| a << count | b),
            7 => self.join("(@ % (# | 1))", &a, &b, |a, b| a % (b | 1)),
            _ => self.join("(if @ < # { @ } else { # })", &a, &b, u128::min),
        }
    }

    /// Changes one word by a bijection.
    fn statement(&mut self) {
        let words = self.states[0].len();
        let target = self.dice.usize(..words);
        let x = &self.word(target);
        let other = &self.expression(target, 2);
        let count = self.dice.u32(1..self.bits);
        let odd = self.dice.u128(..) & self.mask() | 1;
        let unused = 128 - self.bits;
        let (text, values) = match self.dice.u8(0..15) {
            0 => self.join("@.wrapping_add(#)", x, other, u128::wrapping_add),
            1 => self.join("#.wrapping_sub(@)", x, other, |x, other| other.wrapping_sub(x)),
            2 | 3 => self.join("# ^ @", x, other, |x, other| x ^ other),
            4 => self.join(&format!("@.wrapping_mul({odd})"), x, x, |x, _| x.wrapping_mul(odd)),
            5 => self.join(&format!("@.wrapping_add(@ << {count})"), x, x, |x, _| {
                x.wrapping_add(x << count)
            }),
            6 => self.join(&format!("@.rotate_left({count})"), x, x, |x, _| {
                self.rotate(x, count.into())
            }),
            7 => self.join("@.rotate_left(# as u32)", x, other, |x, other| self.rotate(x, other)),
            8 => self.join("(!@).swap_bytes()", x, x, |x, _| (!x).swap_bytes() >> unused),
            9 => self.join("@.wrapping_neg().reverse_bits()", x, x, |x, _| {
                x.wrapping_neg().reverse_bits() >> unused
            }),
            10 => self.join(&format!("@ ^ @ >> {count} ^ #"), x, other, |x, other| {
                x ^ x >> count ^ other
            }),
            11 => {
                self.join(&format!("@ ^ @ << {count} & {odd}"), x, x, |x, _| x ^ x << count & odd)
            }
            // An odd number of rotations sum to an invertible map, which no single equation undoes.
            12 => self.join("@ ^ @.rotate_left(1) ^ @.rotate_left(3)", x, x, |x, _| {
                x ^ self.rotate(x, 1) ^ self.rotate(x, 3)
            }),
            13 => {
                self.join("@.wrapping_mul(# | 1)", x, other, |x, other| x.wrapping_mul(other | 1))
            }
            _ => {
                self.states.iter_mut().for_each(|state| state.rotate_left(target));
                return write!(self.text, "s.rotate_left({target}); ").unwrap();
            }
        };
        match self.dice.bool() {
            true => write!(self.text, "s[{target}] = {text}; ").unwrap(),
            false => write!(self.text, "let t = {text}; s[{target}] = t; ").unwrap(),
        }
        self.states.iter_mut().zip(values).for_each(|(state, value)| state[target] = value);
    }
}

/// A block that declares a generator and checks it, unless the step came out as one that does nothing to its last word.
fn case(seed: u64) -> Option<String> {
    let mut dice = Rng::with_seed(seed);
    let bits = 8 << dice.u32(0..5);
    let words = dice.usize(1..=4);
    let mask = u128::MAX >> (128 - bits);
    let mut starts = vec![vec![0; words], vec![mask; words]];
    starts.extend((0..6).map(|_| Vec::from_iter((0..words).map(|_| dice.u128(..) & mask))));
    let length = dice.usize(2..10);
    let mut program = Program { dice, bits, text: String::new(), states: starts.clone() };
    (0..length).for_each(|_| program.statement());
    let Program { text, states: ends, .. } = program;
    (starts.iter().zip(&ends).any(|(start, end)| start.last() != end.last())).then(|| {
        format!(
            "{{\n#[revgen::reversible_step(step = {{ {text}}})]\nstruct S {{ s: [u{bits}; {words}] }}\n\
             let starts: [[u{bits}; {words}]; 8] = {starts:?};\nlet ends: [[u{bits}; {words}]; 8] = {ends:?};\n\
             assert_eq!((starts.map(S::forward), ends.map(S::backward)), (ends, starts), \"seed {seed}\");\n}}\n"
        )
    })
}

#[test]
fn they_agree_with_an_interpreter_in_both_directions() {
    let cases = Vec::from_iter((0..150).filter_map(case));
    assert!(cases.len() > 100);
    let path = concat!(env!("CARGO_TARGET_TMPDIR"), "/random_steps.rs");
    std::fs::write(path, format!("#![allow(deprecated)]\nfn main() {{\n{}}}\n", cases.concat()))
        .unwrap();
    trybuild::TestCases::new().pass(path);
}
