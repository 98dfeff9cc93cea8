//! The macro from end to end, without a compiler.

use revgen_theory::step::Attribute;

fn expand(arguments: &str, item: &str) -> String {
    crate::expand(arguments.parse().unwrap(), item.parse().unwrap(), crate::single).to_string()
}

#[test]
fn the_docs_show_the_map_its_inverse_and_the_period() {
    let code = expand("mul = 1029, add = 1731, modulus = 2048", "struct Toy;");
    let docs = code.split("struct Toy").next().unwrap();
    for fact in ["1029·x + 1731 mod 2048", "205·x + 1497 mod 2048", "Period: 2048"] {
        assert!(docs.contains(fact), "{fact} is not in {docs}");
    }
}

#[test]
fn any_jumble_gives_a_generator_and_at_most_one_error() {
    let numbers = [
        "0",
        "1",
        "2",
        "3",
        "5",
        "-1",
        "7",
        "12",
        "255",
        "2048",
        "2**31 - 1",
        "1 << 64",
        "1 << 128",
        "[3]",
        "[5, 0]",
        "[1, 1, 1]",
        "[]",
        "[,]",
        "()",
        "-",
        "2.5",
        "x",
        "1 <<",
        "** 2",
        "0..",
        "..=",
        "1..3",
        "9..=200",
        "'a'",
    ];
    let items = [
        "struct S;",
        "struct S();",
        "struct S(u8);",
        "struct S { a: u64, increment: u64 }",
        "struct S([u128; 2]);",
        "struct S(f64);",
        "struct S<'a>;",
        "enum S {}",
        "union S { a: u8 }",
    ];
    let mut dice = fastrand::Rng::with_seed(1);
    let mut accepted = 0;
    for _ in 0..3000 {
        let mut arguments = String::new();
        for (name, percent) in [
            ("mul", 97),
            ("modulus", 97),
            ("add", 50),
            ("bits", 10),
            ("output", 5),
            ("min_spectral", 5),
        ] {
            // Half are from the sound numbers at the front, so that the later checks are reached.
            let choices = if dice.bool() { &numbers[..16] } else { &numbers[..] };
            if dice.u8(0..100) < percent {
                arguments += &format!("{name} = {},", dice.choice(choices).unwrap());
            }
        }
        arguments
            .extend(["runtime_add,", "full_period,"].into_iter().filter(|_| dice.u8(0..4) == 0));
        let code = expand(&arguments, dice.choice(items).unwrap());
        let errors = code.matches("compile_error").count();
        assert!(errors <= 1 && code.contains("Reversible for S"), "{arguments}");
        accepted += 1 - errors;
    }
    assert!(accepted > 30, "{accepted}");
}

#[test]
fn any_jumble_of_a_step_gives_a_generator_and_at_most_one_error() {
    let pieces = [
        "x",
        "y",
        "self",
        ".",
        "0",
        "7",
        "99",
        "0xFFFFFFFFF",
        "^",
        "^=",
        "=",
        "<<",
        ">>",
        "&",
        "|",
        "+",
        "!",
        "-",
        ";",
        ";",
        "let",
        "t",
        "()",
        "(x)",
        "[]",
        "[0]",
        "(x, 3)",
        "(3)",
        "rotl",
        "rotate_left",
        ":",
        "u32",
        "1.5",
        "{}",
        "as",
        "for",
        "in",
        "..",
        "if",
        "const",
        "wrapping_mul",
        "wrapping_add",
        "swap",
        "(x, y)",
        "[x, y]",
    ];
    let mut dice = fastrand::Rng::with_seed(1);
    let mut accepted = 0;
    for _ in 0..3000 {
        let mut step =
            Vec::from_iter("let t = x ^ x << 7 ; x = y ; y ^= t . rotate_left (3) ;".split(' '));
        for _ in 0..dice.usize(1..4) {
            let place = dice.usize(..step.len());
            step.splice(
                place..place + dice.usize(..2),
                dice.choice(pieces).filter(|_| dice.u8(..4) > 0),
            );
        }
        let arguments = format!("step = {{ {} }}", step.join(" "));
        let item = "struct S { x: u32, y: u32 }".parse().unwrap();
        let work: fn(&_, &_) -> _ = match dice.bool() {
            true => |input, item| crate::step(input, item, Attribute::Step),
            false => |input, item| crate::step(input, item, Attribute::Xorshift),
        };
        let code = crate::expand(arguments.parse().unwrap(), item, work).to_string();
        let errors = code.matches("compile_error").count();
        assert!(errors <= 1 && code.contains("Reversible for S"), "{arguments}");
        accepted += 1 - errors;
    }
    assert!(accepted > 30, "{accepted}");
}

#[test]
fn any_jumble_of_a_recurrence_gives_a_generator_and_at_most_one_error() {
    let numbers = [
        "[1, 3]", "[3, 1]", "7", "1 << 64", "[0, 0]", "[2, 2]", "[]", "0", "1", "-1", "[129, 1]",
        "1 << 65", "x", "1..",
    ];
    let items = ["struct S;", "struct S([u32; 3]);", "struct S { a: u8, b: u8 }", "struct S();"];
    let mut dice = fastrand::Rng::with_seed(1);
    let mut accepted = 0;
    for _ in 0..2000 {
        let mut arguments = String::new();
        for (name, percent) in [("mul", 97), ("modulus", 97), ("lags", 40), ("bits", 10)] {
            if dice.u8(0..100) < percent {
                arguments += &format!("{name} = {},", dice.choice(numbers).unwrap());
            }
        }
        let item = dice.choice(items).unwrap().parse().unwrap();
        let code = crate::expand(arguments.parse().unwrap(), item, crate::mrg).to_string();
        let errors = code.matches("compile_error").count();
        assert!(errors <= 1 && code.contains("Reversible for S"), "{arguments}");
        accepted += 1 - errors;
    }
    assert!(accepted > 10, "{accepted}");
}

#[test]
fn the_docs_show_a_steps_inverse() {
    let arguments = "step = { a = a.wrapping_add(b); b = b.rotate_left(7) ^ a; }".parse().unwrap();
    let item = "struct S { a: u32, b: u32 }".parse().unwrap();
    let code =
        crate::expand(arguments, item, |input, item| crate::step(input, item, Attribute::Step));
    let code = code.to_string();
    let docs = code.split("struct S").next().unwrap();
    assert!(
        docs.contains("let t1 = (b ^ a).rotate_right(7);\\n (a, b) = (a.wrapping_sub(t1), t1);"),
        "{docs}"
    );
}
