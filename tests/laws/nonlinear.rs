//! Generators from `#[reversible_step]`, which reach each way of jumping and filling.

#[path = "../steps/generators.rs"]
mod generators;

macro_rules! shapes {
    ($($module:ident: $generator:ident),+) => {$(
        mod $module {
            crate::obeys_the_laws!(super::generators::$generator);
        }
    )+};
}

shapes!(jsf: Jsf32, romu: RomuTrio, xorwow: Xorwow, mulberry: Mulberry32, wyrand: Wyrand, pcg: Pcg, own: KlimovShamir);
