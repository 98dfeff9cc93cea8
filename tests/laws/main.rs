//! One suite of laws, over every preset and over many shapes of generator.

mod laws;
mod linear;
mod nonlinear;
mod oracle;
mod runtime;
mod shapes;

/// The laws that need nothing but a way to seed, and the longest period.
macro_rules! obeys_the_laws {
    ($generator:ty) => {
        $crate::obeys_the_laws!(
            <$generator as revgen::rand_core::SeedableRng>::seed_from_u64,
            <$generator>::PERIOD
        );
    };
    ($seeded:expr, $longest:expr) => {
        #[test]
        fn calls_are_undone() {
            $crate::laws::calls_are_undone($seeded);
        }

        #[test]
        fn jumps_are_steps() {
            $crate::laws::jumps_are_steps($seeded);
        }

        #[test]
        fn fills_are_single_calls() {
            $crate::laws::fills_are_single_calls($seeded);
        }

        #[test]
        fn streams_pick_values() {
            $crate::laws::streams_pick_values($seeded);
        }

        #[test]
        fn distance_and_period_agree_with_jumps() {
            $crate::laws::distance_and_period_agree_with_jumps($seeded, $longest);
        }

        #[test]
        fn saving_loses_nothing() {
            $crate::laws::saving_loses_nothing($seeded);
        }
    };
}

/// Declares `Shape`, and holds it and its run-time twin to the laws.
macro_rules! shape {
    (($($arguments:tt)+) $($fields:tt)?) => {
        #[revgen::reversible_lcg($($arguments)+)]
        struct Shape $($fields)?;

        $crate::obeys_the_laws!(Shape);

        mod at_run_time {
            fn seeded(seed: u64) -> revgen::RuntimeLcg {
                stringify!($($arguments)+).parse::<revgen::RuntimeLcg>().unwrap().with_seed(seed)
            }

            $crate::obeys_the_laws!(seeded, super::Shape::PERIOD);

            #[test]
            fn it_is_the_declared_one() {
                $crate::runtime::is_twin_of::<super::Shape, u128>(&seeded(0));
            }
        }
    };
}

use {obeys_the_laws, shape};

macro_rules! presets {
    ($($module:ident::$preset:ident $origin:literal $seeding:tt;)+) => {$(
        mod $preset {
            crate::obeys_the_laws!(revgen::presets::$preset);
        }
    )+};
}

revgen::__revgen_presets!(presets);
