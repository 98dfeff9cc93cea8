//! Every preset against what its original program printed, forward and backward. The rows of
//! vectors.txt name their sources.

mod desktop;
mod twister;

use std::fmt::Debug;
use std::str::FromStr;

use revgen::prelude::*;
use revgen::presets::*;

struct Row<'a> {
    arguments: Vec<&'a str>,
    kind: &'a str,
    skipped: u128,
    results: Vec<&'a str>,
}

fn parse<T: FromStr<Err: Debug>>(text: &str) -> T {
    text.parse().unwrap()
}

impl Row<'_> {
    fn argument<T: FromStr<Err: Debug>>(&self, index: usize) -> T {
        parse(self.arguments[index])
    }

    fn array<T: FromStr<Err: Debug>, const N: usize>(&self) -> [T; N] {
        std::array::from_fn(|index| self.argument(self.arguments.len() - N + index))
    }

    fn check_calls<G, T>(&self, start: G, next: impl Fn(&mut G) -> T, prev: impl Fn(&mut G) -> T)
    where
        G: Reversible + Debug + PartialEq,
        T: FromStr<Err: Debug> + Debug + PartialEq,
    {
        let mut rng = start.clone();
        rng.advance(self.skipped);
        self.results.iter().for_each(|result| assert_eq!(next(&mut rng), parse(result)));
        self.results.iter().rev().for_each(|result| assert_eq!(prev(&mut rng), parse(result)));
        rng.rewind(self.skipped);
        assert_eq!(rng, start);
    }

    fn check_ints(&self, start: JavaRandom, bound: i32) {
        self.check_calls(start, |rng| rng.next_int(bound), |rng| rng.prev_int(bound));
    }

    fn check<G: Reversible<Value: FromStr<Err: Debug>> + Debug + PartialEq>(&self, start: G) {
        match self.kind {
            "next" => self.check_calls(start, G::next, G::prev),
            "f64" => self.check_calls(start, G::next_f64, G::prev_f64),
            "f32" => self.check_calls(start, G::next_f32, G::prev_f32),
            other => panic!("unknown kind {other}"),
        }
    }
}

#[test]
fn every_row_holds_both_ways() {
    let mut checked = 0;
    for line in include_str!("vectors.txt").lines().filter(|line| !line.starts_with('#')) {
        println!("{line}");
        let columns: Vec<_> = line.split('|').map(str::trim).collect();
        let [arguments, results] = [1, 4].map(|column| columns[column].split(' ').collect());
        let row = Row { arguments, kind: columns[2], skipped: parse(columns[3]), results };
        let [is_raw, is_numpy] = ["state", "numpy"].map(|word| row.arguments[0] == word);
        match (columns[0], row.kind) {
            ("Rund", _) => row.check(Rund::seeded(row.array())),
            ("MinstdRand0", _) => row.check(MinstdRand0::seeded(row.argument(0))),
            ("MinstdRand", _) => row.check(MinstdRand::seeded(row.argument(0))),
            ("Rand48", "signed") => row.check_calls(
                Rand48::seeded(row.argument(0)),
                Rand48::next_signed,
                Rand48::prev_signed,
            ),
            ("JavaRandom", "int") => {
                row.check_ints(JavaRandom::seeded(row.argument(0)), row.argument(1))
            }
            ("Pcg64Mcg", _) => row.check(Pcg64Mcg::seeded(row.argument(0))),
            ("Pcg64", _) if is_numpy => row.check(Pcg64::seeded_as_numpy(row.argument(1))),
            ("Pcg64Dxsm", _) if is_numpy => row.check(Pcg64Dxsm::seeded_as_numpy(row.argument(1))),
            ("Rand48", _) => row.check(Rand48::seeded(row.argument(0))),
            ("JavaRandom", "long") => row.check_calls(
                JavaRandom::seeded(row.argument(0)),
                JavaRandom::next_long,
                JavaRandom::prev_long,
            ),
            ("JavaRandom", "double") => row.check_calls(
                JavaRandom::seeded(row.argument(0)),
                JavaRandom::next_double,
                JavaRandom::prev_double,
            ),
            ("JavaRandom", _) => row.check(JavaRandom::seeded(row.argument(0))),
            ("MsvcRand", _) => row.check(MsvcRand::seeded(row.argument(0))),
            ("BsdRand", _) => row.check(BsdRand::seeded(row.argument(0))),
            ("Randu", _) => row.check(Randu::seeded(row.argument(0))),
            ("Pcg32", _) => row.check(Pcg32::seeded(row.argument(0), row.argument(1))),
            ("Pcg64", _) if is_raw => {
                row.check(Pcg64::with_increment(row.argument(1), row.argument(2)))
            }
            ("Pcg64", _) => row.check(Pcg64::seeded(row.argument(0), row.argument(1))),
            ("Pcg64Dxsm", _) => {
                row.check(Pcg64Dxsm::with_increment(row.argument(1), row.argument(2)))
            }
            ("SplitMix64", _) => row.check(SplitMix64::seeded(row.argument(0))),
            ("OpenMc", _) => row.check(OpenMc::seeded(row.argument(0))),
            ("Mcnp1", _) => row.check(Mcnp1::seeded(row.argument(0))),
            ("Mcnp2", _) => row.check(Mcnp2::seeded(row.argument(0))),
            ("NasRandlc", _) => row.check(NasRandlc::seeded(row.argument(0))),
            ("Dlaran", _) => row.check(Dlaran::seeded(row.array())),
            ("Ecuyer1988", _) => row.check(Ecuyer1988::seeded(row.array())),
            ("WichmannHill", _) => row.check(WichmannHill::seeded(row.array())),
            ("Clcg4", "stream") => {
                let mut stream = Clcg4::seeded(row.array()).substream(row.skipped as u64, 1 << 72);
                assert_eq!(stream.state().map(|part| part.to_string())[..], row.results);
                stream.rewind(row.skipped << 72);
                assert_eq!(stream.state(), row.array::<u32, 4>());
            }
            ("Clcg4", _) => row.check(Clcg4::seeded(row.array())),
            ("Mt19937", "double") => {
                let start = match row.arguments[0] {
                    "python" => Mt19937::seeded_as_python(row.argument(1)),
                    _ => Mt19937::seeded(row.argument(0)),
                };
                row.check_calls(start, Mt19937::next_double, Mt19937::prev_double)
            }
            ("Mt19937", "f64") => row.check(Mt19937::seeded_as_r(row.argument(1))),
            ("Mt19937", _) if is_numpy => row.check(Mt19937::seeded_as_numpy(row.argument(1))),
            ("Mt19937", _) => row.check(Mt19937::seeded(row.argument(0))),
            ("Mt19937_64", _) => row.check(Mt19937_64::seeded(row.argument(0))),
            ("GlibcRandom", _) => row.check(GlibcRandom::seeded(row.argument(0))),
            ("Mrg32k3a", _) => row.check(Mrg32k3a::seeded(row.array())),
            ("Xoshiro256PlusPlus", _) => row.check(Xoshiro256PlusPlus::new(row.array())),
            ("Xoroshiro128PlusPlus", _) => row.check(Xoroshiro128PlusPlus::new(row.array())),
            ("Sfc64", _) if is_numpy => row.check(Sfc64::seeded_as_numpy(row.argument(1))),
            ("Sfc64", _) => row.check(Sfc64::seeded(row.argument(0))),
            ("Ranmar", _) if row.arguments[0] == "lammps" => {
                row.check(Ranmar::seeded_as_lammps(row.argument(1)))
            }
            ("Ranmar", _) => row.check(Ranmar::seeded(row.argument(0), row.argument(1))),
            ("DotNetRandom", "int") => row.check_calls(
                DotNetRandom::seeded(row.argument(0)),
                |rng| rng.next_int(row.argument(1)),
                |rng| rng.prev_int(row.argument(1)),
            ),
            ("DotNetRandom", _) => row.check(DotNetRandom::seeded(row.argument(0))),
            (other, _) => panic!("unknown preset {other}"),
        }
        checked += 1;
    }
    assert!(checked > 70);
}

#[test]
fn floats_at_the_edges_follow_the_originals() {
    let mut openmc = OpenMc::seeded(16877225651593985605);
    assert_eq!(openmc.next_f64(), 1.0);
    assert!(openmc.prev_f32() < 1.0);
    assert_eq!(Mcnp2::new(0).next_f64(), 2f64.powi(-53));
    assert_eq!(Mcnp2::new(1).next_f64(), (9219741426499971446u64 >> 10) as f64 / 2f64.powi(53));
    assert_eq!(Ecuyer1988::new([5, 5]).prev(), 2147483562);
    // From ROSS.
    let mut ross = Clcg4::seeded([1441196816, 1463744518, 499766181, 660421676]);
    assert_eq!(ross.next_f64(), 0.9999999999999999);
}

#[test]
fn seeds_that_are_no_states_are_treated_as_the_sources_say() {
    assert_eq!(Clcg4::seeded([0, u32::MAX, 2147483423, 3]).state(), [1, 2147483542, 2147483422, 3]);
    assert_eq!([0, (1 << 48) + 5].map(|seed| Mcnp1::seeded(seed).state()), [5u64.pow(19), 5]);
    assert_eq!([0, (1 << 63) + 5].map(|seed| Mcnp2::seeded(seed).state()), [1, 5]);
    assert_eq!(NasRandlc::seeded((1 << 52) + 5).state(), 5);
}

#[test]
fn only_a_seed_that_stands_still_is_refused() {
    let still = |state| Some(revgen::StateError::NeverMoves { state });
    assert_eq!(
        [1 << 31, 3 << 30].map(|seed| Randu::try_seeded(seed).err()),
        [still(0), still(1 << 30)]
    );
    assert_eq!(Mcnp1::try_seeded(1 << 48).err(), still(0));
    assert_eq!(NasRandlc::try_seeded(0).err(), still(0));
    assert_eq!(Dlaran::try_seeded([4096, 0, 0, 0]).err(), still(0));
}

#[test]
fn javas_bounded_integers_mix_and_are_undone_in_runs() {
    // From OpenJDK 17.
    let mut rng = JavaRandom::seeded(7937);
    let bounds = [63, 62, 64, 1, 1000000007, 1073741825, 1073741825, 1073741825, 1073741825];
    let expected = [56, 51, 47, 0, 603564832, 19961908, 692799011, 104704086, 565398717];
    assert_eq!(bounds.map(|bound| rng.next_int(bound)), expected);

    let trail: Vec<_> = (0..1000).map(|_| (rng.clone(), rng.next_int(1073741825))).collect();
    for (before, int) in trail.into_iter().rev() {
        assert_eq!((rng.prev_int(1073741825), &rng), (int, &before));
    }
}

#[test]
#[should_panic(expected = "the bound is -1")]
fn javas_bound_must_be_positive() {
    JavaRandom::seeded(1).prev_int(-1);
}

#[test]
fn javas_bytes_are_ours() {
    // From OpenJDK 17's `nextBytes`.
    let (mut plain, mut splittable) = ([0; 7], [0; 11]);
    JavaRandom::seeded(-5).fill_bytes(&mut plain);
    SplitMix64::seeded(42).fill_bytes(&mut splittable);
    assert_eq!(plain.map(u8::cast_signed), [102, -24, -16, 68, 67, -12, 9]);
    assert_eq!(
        splittable.map(u8::cast_signed),
        [-107, 110, -21, 47, 38, 50, -41, -67, 3, -15, 102]
    );
}
