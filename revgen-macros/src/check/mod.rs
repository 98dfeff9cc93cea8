//! Validates the parts of a declaration that are Rust, and gathers all that `emit` needs.

mod layout;
mod words;

pub use layout::{Integer, NOT_A_STRUCT, StructLayout};
pub use words::{Words, ring_field};

use proc_macro2::TokenStream;
use revgen_theory::Diagnostic;
use revgen_theory::lcg::{self as theory, Declaration, Numbers};
use revgen_theory::numbers::Map;
use revgen_theory::parse::Arguments;
use syn::{DeriveInput, Path, Result, Type, parse_quote};

use crate::error_at;
use crate::tokens::AttributeInput;

/// What `without` can leave out.
const DERIVED: [&str; 7] =
    ["Clone", "Debug", "PartialEq", "Eq", "Hash", "Serialize", "Deserialize"];

/// These let a preset have a `new` or a `SeedableRng` like its original's. They are not for users.
pub const OWN_NEW: &str = "__new";
pub const OWN_SEEDING: &str = "__seeding";

/// The arguments that all the attributes have.
pub struct Options {
    pub krate: Path,
    pub output: Option<Type>,
    pub without: Vec<String>,
}

/// A `reversible_lcg` that has passed all checks.
pub struct LcgDeclaration {
    pub options: Options,
    pub layout: StructLayout,
    pub declaration: Declaration,
}

/// A `combined_lcg` that has passed all checks.
pub struct CombinedDeclaration {
    pub options: Options,
    pub item: DeriveInput,
    pub parts: Vec<(syn::Member, Type)>,
    pub output: Type,
}

impl Options {
    /// Reads all that it can, for the stand-in's sake, and gives the first error too.
    pub fn read(arguments: &Arguments, input: &AttributeInput) -> (Self, Option<syn::Error>) {
        let output = arguments.output.as_ref().map(|place| {
            input.syntax(
                place,
                "`output` must be a type",
                "name one that implements `revgen::Output`",
            )
        });
        let krate = arguments.krate.as_ref().map(|place| {
            let help = "write it without quotes, as in `crate = ::my_revgen`";
            input.syntax(place, "`crate` must be a path", help)
        });
        let output = output.transpose();
        let krate = krate.transpose();
        let mut without = arguments.without.iter();
        let unknown = without.find(|name| {
            !DERIVED.contains(&&name.value[..])
                && ![OWN_NEW, OWN_SEEDING].contains(&&name.value[..])
        });
        let unknown = unknown.map(|name| {
            let cause =
                format!("`{}` is not among the traits that the attribute derives", name.value);
            input.error(Diagnostic::new(
                &name.place,
                cause,
                format!("those are `{}`", DERIVED.join("`, `")),
            ))
        });
        let error = output.as_ref().err().or(krate.as_ref().err()).cloned().or(unknown);
        let options = Self {
            krate: krate.ok().flatten().unwrap_or_else(|| parse_quote!(::revgen)),
            output: output.ok().flatten(),
            without: arguments.without.iter().map(|name| name.value.clone()).collect(),
        };
        (options, error)
    }
}

pub fn generator(
    arguments: &Arguments,
    input: &AttributeInput,
    item: &DeriveInput,
) -> Result<(Declaration, StructLayout)> {
    let declaration =
        theory::declaration(arguments).map_err(|diagnostic| input.error(diagnostic))?;
    let layout = StructLayout::check(item, &declaration.numbers, declaration.runtime_add).map_err(
        |error| {
            // A number that was misread can be too wide for a field that suits the one meant.
            let diagnostic = Diagnostic { place: 0..0, cause: error.to_string(), help: Vec::new() };
            match &declaration.warnings[..] {
                [] => error,
                warnings => syn::Error::new(error.span(), diagnostic.with_likely_causes(warnings)),
            }
        },
    )?;
    Ok((declaration, layout))
}

/// A counter with as much of the declaration's shape as is valid, so that code which uses the
/// struct still type-checks.
pub fn stand_in(arguments: &Arguments, item: &DeriveInput) -> (Declaration, StructLayout) {
    let runtime_add = arguments.runtime_add;
    let counter = Map { mul: 1, add: 1 };
    let declared = Numbers::shape(arguments, counter);
    let shapes = [
        declared.clone(),
        declared.clone().with_base_two(),
        Numbers::shape(&Arguments::default(), counter),
    ];
    let kept = shapes.into_iter().find_map(|numbers| {
        Some((StructLayout::check(item, &numbers, runtime_add).ok()?, numbers))
    });
    let (layout, numbers) =
        kept.unwrap_or_else(|| (StructLayout::invent(item, &declared, runtime_add), declared));
    let declaration = Declaration {
        bits: theory::bits(arguments, numbers.ring.bits()).unwrap_or(None),
        numbers,
        runtime_add,
        period: None,
        spectral: (arguments.spectral || arguments.min_spectral.is_some()).then_some([0.0; 7]),
        warnings: Vec::new(),
    };
    (declaration, layout)
}

pub fn combination(options: Options, item: &DeriveInput) -> Result<CombinedDeclaration> {
    let fields = layout::fields(item)?;
    let output = options.output.clone().ok_or_else(|| {
        let help = "add `output = Type`, where the type implements `revgen::Output` for an array of the parts' states";
        error_at(TokenStream::new(), "`output` is missing", help)
    })?;
    if !(2..=8).contains(&fields.len()) {
        let diagnostic =
            format!("a combined generator has 2 to 8 parts, and this has {}", fields.len());
        return Err(error_at(
            &item.ident,
            diagnostic,
            "give the struct one field for each declared generator",
        ));
    }
    let parts = fields.members().zip(fields.iter().map(|field| field.ty.clone())).collect();
    Ok(CombinedDeclaration { options, item: item.clone(), parts, output })
}
