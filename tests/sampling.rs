//! Samples are undone exactly, and have the right shape.

use std::panic::{AssertUnwindSafe, catch_unwind};

use rand::RngExt;
use rand_distr::{Binomial, Exp1, Gamma, Normal, Poisson, StandardNormal, Zipf};
use revgen::prelude::*;
use revgen::presets::{Clcg4, MsvcRand, Pcg64Dxsm};

#[reversible_lcg(mul = 0x5DEECE66D, add = 11, modulus = 1 << 48)]
struct Bare48;

/// Flips coins until one shows heads, so its number of draws varies.
fn flips(rng: &mut impl Rng) -> f64 {
    (1..).find(|_| rng.random()).map_or(0.0, f64::from)
}

fn rejection_samplers_are_undone<G: Reversible + SeedableRng + PartialEq>() {
    let (normal, gamma) = (Normal::new(1.0, 2.0).unwrap(), Gamma::new(0.3, 1.0).unwrap());
    let (poisson, binomial) = (Poisson::new(50.0).unwrap(), Binomial::new(1000, 0.4).unwrap());
    let zipf = Zipf::new(1000.0, 1.1).unwrap();
    let draw = |rng: &mut G, kind: u8, forward: bool| {
        macro_rules! either {
            ($distribution:expr) => {
                if forward {
                    rng.next_sample(&$distribution)
                } else {
                    rng.prev_sample(&$distribution)
                }
            };
        }
        match kind {
            0 => either!(normal),
            1 => either!(gamma),
            2 => either!(poisson),
            3 => either!(binomial) as f64,
            4 => either!(zipf),
            _ if forward => rng.next_with(flips),
            _ => rng.prev_with(flips),
        }
    };
    let (start, mut dice) = (G::seed_from_u64(1), fastrand::Rng::with_seed(1));
    let (mut rng, mut plain) = (start.clone(), start.clone());
    let kinds: Vec<_> = (0..20_000).map(|_| dice.u8(0..6)).collect();
    let samples: Vec<_> = kinds.iter().map(|&kind| draw(&mut rng, kind, true)).collect();
    kinds.iter().for_each(|_| _ = plain.next_u64());
    assert!(rng == plain, "each sample takes one `next_u64`");
    for (&kind, sample) in kinds.iter().zip(samples).rev() {
        assert_eq!(draw(&mut rng, kind, false), sample);
    }
    assert!(rng == start);
}

#[test]
fn samples_are_undone_whatever_they_draw() {
    rejection_samplers_are_undone::<Pcg64Dxsm>();
    rejection_samplers_are_undone::<MsvcRand>();
    rejection_samplers_are_undone::<Clcg4>();
}

#[test]
fn a_sampler_sees_the_key_first() {
    let mut rng = Pcg64Dxsm::seed_from_u64(1);
    assert_eq!(rng.clone().next_with(Rng::next_u64), rng.next_u64());
}

#[test]
fn shuffles_are_put_back() {
    let mut rng = Bare48::new(1);
    for length in [0, 1, 2, 52, 1000] {
        let mut items: Vec<_> = (0..length).collect();
        rng.next_shuffle(&mut items);
        assert!(length < 52 || !items.is_sorted());
        rng.prev_shuffle(&mut items);
        assert!(items.into_iter().eq(0..length));
        assert_eq!(rng.state(), 1);
    }
}

#[test]
fn a_failed_call_leaves_the_state() {
    let mut rng = Bare48::new(1);
    for call in [Bare48::next_below, Bare48::prev_below] {
        let panic = catch_unwind(AssertUnwindSafe(|| call(&mut rng, 0))).unwrap_err();
        assert!(panic.downcast_ref::<&str>().unwrap().contains("the bound is 0"));
    }
    assert!(
        catch_unwind(AssertUnwindSafe(|| rng.next_with(|_| panic!("a sampler fails")))).is_err()
    );
    assert_eq!(rng.state(), 1);
}

#[test]
fn a_distribution_that_panics_moves_exactly_one_key() {
    let failing = rand::distr::Distribution::map(StandardNormal, |_: f64| panic!("it fails"));
    let mut rng = Bare48::new(1);
    assert!(catch_unwind(AssertUnwindSafe(|| rng.next_sample::<()>(&failing))).is_err());
    rng.prev_u64();
    assert_eq!(rng.state(), 1);
    assert!(catch_unwind(AssertUnwindSafe(|| rng.prev_sample::<()>(&failing))).is_err());
    rng.next_u64();
    assert_eq!(rng.state(), 1);
}

/// Pearson's statistic must lie within 5σ of its mean.
fn assert_fits(bins: impl Iterator<Item = usize>, chances: &[f64]) {
    let mut counts = vec![0.0; chances.len()];
    bins.for_each(|bin| counts[bin] += 1.0);
    let (total, freedom) = (counts.iter().sum::<f64>(), chances.len() as f64 - 1.0);
    let statistic: f64 = counts
        .iter()
        .zip(chances)
        .map(|(count, chance)| (count - total * chance).powi(2) / (total * chance))
        .sum();
    assert!(statistic < freedom + 5.0 * (2.0 * freedom).sqrt(), "χ² = {statistic} for {counts:?}");
}

/// The normal's mass between two points, by Simpson's rule.
fn normal_mass(from: f64, to: f64) -> f64 {
    let width = (to - from) / 1000.0;
    let density =
        |place: f64| (-0.5 * (from + place * width).powi(2)).exp() / std::f64::consts::TAU.sqrt();
    (0..1000)
        .map(f64::from)
        .map(|i| density(i) + 4.0 * density(i + 0.5) + density(i + 1.0))
        .sum::<f64>()
        * width
        / 6.0
}

fn assert_normal(samples: &[f64]) {
    let fits = |edges: &[f64], fold: fn(f64) -> f64| {
        let chances: Vec<_> = edges.windows(2).map(|pair| normal_mass(pair[0], pair[1])).collect();
        let total: f64 = chances.iter().sum();
        let bins = samples
            .iter()
            .map(|&x| fold(x))
            .filter(|&x| x > edges[0])
            .map(|x| edges.partition_point(|&edge| edge < x) - 1);
        assert_fits(bins, &chances.iter().map(|chance| chance / total).collect::<Vec<_>>());
    };
    let body: Vec<_> =
        [-9.0].into_iter().chain((-80..=80).map(|i| f64::from(i) / 20.0)).chain([9.0]).collect();
    fits(&body, |x| x);
    fits(&[0.0, 3.0, 3.5, 3.8, 4.0, 4.1, 4.25, 4.5, 4.8, 9.0], f64::abs);

    let limit = 5.0 / (samples.len() as f64).sqrt();
    for lag in [1, 2, 8] {
        let mean = |term: fn(f64, f64) -> f64| {
            samples.iter().zip(&samples[lag..]).map(|(&x, &y)| term(x, y)).sum::<f64>()
                / samples.len() as f64
        };
        assert!(mean(|x, y| x * y).abs() < limit, "lag {lag}");
        assert!(
            mean(|x, y| (x * x - 1.0) * (y * y - 1.0) / 2.0).abs() < limit,
            "squares at lag {lag}"
        );
    }
}

fn shapes_are_right<G: Reversible + SeedableRng>() {
    let mut rng = G::seed_from_u64(2);
    let mut samples = vec![0.0; 8_000_000];
    rng.fill_next_normal(&mut samples);
    assert_normal(&samples);
    samples.fill_with(|| rng.next_sample(&StandardNormal));
    assert_normal(&samples);

    let repeat = || 0..200_000;
    assert_fits(
        repeat().map(|_| ((-rng.next_sample::<f64>(&Exp1)).exp() * 100.0) as usize),
        &[0.01; 100],
    );
    // With shape 2 the gamma's upper tail is (1 + x)·exp(−x).
    let gamma = Gamma::new(2.0, 1.0).unwrap();
    assert_fits(
        repeat()
            .map(|_| rng.next_sample(&gamma))
            .map(|x: f64| ((1.0 + x) * (-x).exp() * 100.0) as usize),
        &[0.01; 100],
    );
    let halving: Vec<_> = (1..=10).map(|count: i32| 0.5f64.powi(count.min(9))).collect();
    assert_fits(repeat().map(|_| rng.next_with(flips).min(10.0) as usize - 1), &halving);

    assert_fits(
        repeat().map(|_| (rng.next_below(6) * 6 + rng.next_below(6)) as usize),
        &[1.0 / 36.0; 36],
    );
    // Without the rejection, one residue modulo 3 would come up half the time.
    assert_fits(repeat().map(|_| (rng.next_below(3 << 62) % 3) as usize), &[1.0 / 3.0; 3]);
    let orders = repeat().map(|_| {
        let mut items = [0, 1, 2, 3, 4];
        rng.next_shuffle(&mut items);
        (0..5).fold(0, |rank, i| {
            rank * (5 - i) + items[i..].iter().filter(|&&later| later < items[i]).count()
        })
    });
    assert_fits(orders, &[1.0 / 120.0; 120]);
}

#[test]
fn shapes_are_right_on_a_pcg() {
    shapes_are_right::<Pcg64Dxsm>();
}

#[test]
fn shapes_are_right_on_a_bare_48_bit_generator() {
    shapes_are_right::<Bare48>();
}

#[test]
fn shapes_are_right_on_a_combined_generator() {
    shapes_are_right::<Clcg4>();
}
