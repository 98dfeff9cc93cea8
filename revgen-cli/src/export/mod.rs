//! `revgen export`. Each language's text is in templates, and its module formats the numbers.

mod c;
mod file;
mod fortran;
mod plan;
mod quantile;
mod seed;

use std::io::Write;

use minijinja::{Environment, UndefinedBehavior, Value, context};
use revgen_catalog::{Failure, GeneratorInfo};

use crate::arguments::{Export, Language};
use plan::{Plan, pieces};
use seed::Seeding;
pub use seed::mixed;

pub fn export(info: &GeneratorInfo, options: &Export, out: &mut dyn Write) -> Result<(), Failure> {
    let plan = Plan::new(info)?;
    let name = &options.name;
    let is_identifier = name.starts_with(|c: char| c.is_ascii_alphabetic())
        && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_');
    if !is_identifier {
        Err(format!(
            "`--name` must be an identifier: a letter, and then letters, digits and `_`. It is {name:?}"
        ))?;
    }
    let seeding = &Seeding::of(plan.part);
    let formatted =
        |ratio: [[f64; 2]; 10]| ratio.map(|terms| terms.map(|term| format!("{term:e}")));
    let (template, own) = match options.lang {
        Language::C => (c::TEMPLATE, c::context(&plan, seeding, name)?),
        Language::Fortran => (fortran::TEMPLATE, fortran::context(&plan, seeding, name)?),
    };
    let text = render(
        template,
        context! {
            N => name,
            heading => plan.heading(info, options),
            mixer => plan.mixer,
            before_step => matches!(plan.mixer, Some("Pcg32" | "Pcg64Dxsm")),
            streams => plan.part.runtime_add,
            wide => plan.part.numbers.ring.bits() > 64,
            wide_value => plan.value.len() > 64,
            binary => plan.part.numbers.ring.is_power_of_two(),
            long_division => !plan.float_range.is_power_of_two() && plan.float_range.bits() > 53,
            words => plan.words(),
            is_java => info.name == "JavaRandom",
            count => plan.count(),
            digits => seeding.digits,
            ratios => [("middle", formatted(quantile::MIDDLE)), ("tail", formatted(quantile::TAIL))],
            ..own
        },
    )?;
    match &options.output {
        Some(path) => Ok(file::write(path, &text, out)
            .map_err(|error| format!("cannot write {}: {error}", path.display()))?),
        None => Ok(out.write_all(text.as_bytes())?),
    }
}

fn render(template: &str, context: Value) -> Result<String, minijinja::Error> {
    let mut environment = Environment::new();
    environment.set_trim_blocks(true);
    environment.set_lstrip_blocks(true);
    environment.set_keep_trailing_newline(true);
    environment.set_undefined_behavior(UndefinedBehavior::Strict);
    environment.render_str(template, context)
}
