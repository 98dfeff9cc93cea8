//! One suite of laws, over every preset and over many shapes of generator.

mod laws;
mod oracle;
mod shapes;

/// The laws that need nothing but the traits.
macro_rules! obeys_the_laws {
    ($generator:ty) => {
        #[test]
        fn calls_are_undone() {
            $crate::laws::calls_are_undone::<$generator>();
        }

        #[test]
        fn jumps_are_steps() {
            $crate::laws::jumps_are_steps::<$generator>();
        }

        #[test]
        fn fills_are_single_calls() {
            $crate::laws::fills_are_single_calls::<$generator>();
        }

        #[test]
        fn streams_pick_values() {
            $crate::laws::streams_pick_values::<$generator>();
        }

        #[test]
        fn distance_and_period_agree_with_jumps() {
            $crate::laws::distance_and_period_agree_with_jumps::<$generator>(<$generator>::PERIOD);
        }

        #[test]
        fn saving_loses_nothing() {
            $crate::laws::saving_loses_nothing::<$generator>();
        }
    };
}

use obeys_the_laws;

macro_rules! presets {
    ($($module:ident: $preset:ident),+) => {$(
        mod $module {
            crate::obeys_the_laws!(revgen::presets::$preset);
        }
    )+};
}

presets!(
    rund: Rund, minstd_rand0: MinstdRand0, minstd_rand: MinstdRand, rand48: Rand48,
    java_random: JavaRandom, msvc_rand: MsvcRand, bsd_rand: BsdRand, randu: Randu, pcg32: Pcg32,
    pcg64: Pcg64, pcg64_mcg: Pcg64Mcg, pcg64_dxsm: Pcg64Dxsm, split_mix64: SplitMix64, open_mc: OpenMc, mcnp1: Mcnp1,
    mcnp2: Mcnp2, nas_randlc: NasRandlc, dlaran: Dlaran, ecuyer1988: Ecuyer1988,
    wichmann_hill: WichmannHill, clcg4: Clcg4
);
