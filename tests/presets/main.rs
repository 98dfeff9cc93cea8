//! Every preset against what its original program printed, forward and backward. The rows of
//! vectors.txt name their sources.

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
        std::array::from_fn(|index| self.argument(index))
    }

    fn check_calls<G, T>(&self, start: G, next: fn(&mut G) -> T, prev: fn(&mut G) -> T)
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

    fn check<G: Reversible<Value: FromStr<Err: Debug>> + Debug + PartialEq>(&self, start: G) {
        match self.kind {
            "next" => self.check_calls(start, G::next, G::prev),
            "f64" => self.check_calls(start, G::next_f64, G::prev_f64),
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
        let is_raw = row.arguments[0] == "state";
        match (columns[0], row.kind) {
            ("Rund", _) => row.check(Rund::seeded(row.array())),
            ("MinstdRand0", _) => row.check(MinstdRand0::seeded(row.argument(0))),
            ("MinstdRand", _) => row.check(MinstdRand::seeded(row.argument(0))),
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
                assert_eq!(stream.state(), row.array());
            }
            ("Clcg4", _) => row.check(Clcg4::seeded(row.array())),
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
    assert!(Clcg4::new([1, 1, 1, 1]).prev_f64() < 1.0);
}
