//! The generated docs, which show a declaration's numbers.

use revgen_theory::lcg::{Declaration, name};
use revgen_theory::numbers::order::Order;

/// The leading spaces are those of a `///` comment, so that rustdoc unindents the user's lines alike.
pub fn summary(declaration: &Declaration) -> String {
    let numbers = &declaration.numbers;
    let mut lines = vec![
        format!(" - Forward: `{}`", numbers.formula(numbers.map)),
        format!(" - Backward: `{}`", numbers.formula(numbers.inverse)),
        format!(" - Period: {}", declaration.period_name()),
    ];
    if let Some(words) = numbers.words {
        lines.push(format!(
            " - x is kept in {words} words of base {}, least significant first.",
            name(numbers.base)
        ));
    }
    if declaration.runtime_add {
        lines.push(" - That increment is the default. Each instance carries its own.".to_owned());
    }
    lines.join("\n")
}

/// The same for an MRG.
pub fn of_mrg([forward, backward]: &[String; 2], period: Option<&Order>) -> String {
    format!(
        " - Forward: `{forward}`\n - Backward: `{backward}`\n - Period: {}",
        Order::name(period)
    )
}

/// The same for a step, whose formulas are empty if the user wrote the inverse.
pub fn of_step([forward, backward]: &[String; 2], period: Option<&Order>) -> String {
    let period = format!(" Its period is {}.", Order::name(period));
    if backward.is_empty() {
        return period;
    }
    let block = |code: &str| format!(" ```text\n {}\n ```", code.replace('\n', "\n "));
    format!(
        "{period} A step forward is:\n\n{}\n\n The step back, derived from it, is:\n\n{}",
        block(forward),
        block(backward)
    )
}
