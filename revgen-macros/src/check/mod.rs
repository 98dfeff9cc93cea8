//! Judges the parts of a declaration that are Rust, and gathers all that `emit` needs.

mod layout;
mod words;

pub use layout::{Integer, Layout, NOT_A_STRUCT};
pub use words::{Words, ring_field};

use proc_macro2::TokenStream;
use revgen_theory::Problem;
use revgen_theory::check::{self as theory, Declaration, Numbers};
use revgen_theory::numbers::Map;
use revgen_theory::spelling::Arguments;
use syn::{DeriveInput, Path, Result, Type, parse_quote};

use crate::mistake;
use crate::tokens::Source;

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

pub struct Generator {
    pub options: Options,
    pub layout: Layout,
    pub declaration: Declaration,
}

pub struct Combination {
    pub options: Options,
    pub item: DeriveInput,
    pub parts: Vec<(syn::Member, Type)>,
    pub output: Type,
}

impl Options {
    /// Reads all that it can, for the stand-in's sake, and gives the first error too.
    pub fn read(arguments: &Arguments, source: &Source) -> (Self, Option<syn::Error>) {
        let output = arguments.output.as_ref().map(|place| {
            source.syntax(
                place,
                "`output` must be a type",
                "name one that implements `revgen::Output`",
            )
        });
        let krate = arguments.krate.as_ref().map(|place| {
            let help = "write it without quotes, as in `crate = ::my_revgen`";
            source.syntax(place, "`crate` must be a path", help)
        });
        let (output, krate) = (output.transpose(), krate.transpose());
        let mut without = arguments.without.iter();
        let unknown = without.find(|name| {
            !DERIVED.contains(&&name.value[..])
                && ![OWN_NEW, OWN_SEEDING].contains(&&name.value[..])
        });
        let unknown = unknown.map(|name| {
            let cause =
                format!("`{}` is not among the traits that the attribute derives", name.value);
            source.error(Problem::new(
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
    source: &Source,
    item: &DeriveInput,
) -> Result<(Declaration, Layout)> {
    let declaration = theory::declaration(arguments).map_err(|problem| source.error(problem))?;
    let layout =
        Layout::check(item, &declaration.numbers, declaration.runtime_add).map_err(|error| {
            // A number that was misread can be too wide for a field that suits the one meant.
            let problem = Problem { place: 0..0, cause: error.to_string(), help: Vec::new() };
            match &declaration.doubts[..] {
                [] => error,
                doubts => syn::Error::new(error.span(), problem.suspecting(doubts)),
            }
        })?;
    Ok((declaration, layout))
}

/// A counter with as much of the declaration's shape as is sound, so that code which uses the
/// struct still type-checks.
pub fn stand_in(arguments: &Arguments, item: &DeriveInput) -> (Declaration, Layout) {
    let (runtime_add, counter) = (arguments.runtime_add, Map { mul: 1, add: 1 });
    let declared = Numbers::shape(arguments, counter);
    let shapes = [
        declared.clone(),
        declared.clone().with_base_two(),
        Numbers::shape(&Arguments::default(), counter),
    ];
    let kept = shapes
        .into_iter()
        .find_map(|numbers| Some((Layout::check(item, &numbers, runtime_add).ok()?, numbers)));
    let (layout, numbers) =
        kept.unwrap_or_else(|| (Layout::invent(item, &declared, runtime_add), declared));
    let declaration = Declaration {
        bits: theory::bits(arguments, numbers.ring.bits()).unwrap_or(None),
        numbers,
        runtime_add,
        period: None,
        spectral: (arguments.spectral || arguments.min_spectral.is_some()).then_some([0.0; 7]),
        doubts: Vec::new(),
    };
    (declaration, layout)
}

pub fn combination(options: Options, item: &DeriveInput) -> Result<Combination> {
    let fields = layout::fields(item)?;
    let output = options.output.clone().ok_or_else(|| {
        let help = "add `output = Type`, where the type implements `revgen::Output` for an array of the parts' states";
        mistake(TokenStream::new(), "`output` is missing", help)
    })?;
    if !(2..=8).contains(&fields.len()) {
        let problem =
            format!("a combined generator has 2 to 8 parts, and this has {}", fields.len());
        return Err(mistake(
            &item.ident,
            problem,
            "give the struct one field for each declared generator",
        ));
    }
    let parts = fields.members().zip(fields.iter().map(|field| field.ty.clone())).collect();
    Ok(Combination { options, item: item.clone(), parts, output })
}
