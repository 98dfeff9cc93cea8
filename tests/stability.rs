//! The same seed gives the same stream in every release and on every platform.
//!
//! Seeding, words and samples have no outside reference, so these digests record what was released.
//! They say nothing of quality, which other tests check. If one changes, the change is the bug.

use revgen::prelude::*;
use revgen::presets::*;

fn digest<G: Reversible + SeedableRng>() -> u64 {
    let mut rng = G::seed_from_u64(2013);
    // Enough normals to reach the ziggurat's wedges and tail.
    let (mut normals, mut bytes, mut items) =
        (vec![0.0; 200_000], [0; 13], [0, 1, 2, 3, 4, 5, 6, 7]);
    rng.fill_next_normal(&mut normals);
    rng.fill_bytes(&mut bytes);
    rng.next_shuffle(&mut items);
    let singles = [
        rng.next().into() as u64,
        rng.next_u32().into(),
        rng.next_u64(),
        rng.next_f64().to_bits(),
        rng.next_f32().to_bits().into(),
        rng.next_below(1000),
        rng.next_with(|rng| rng.next_u64() ^ rng.next_u64() ^ u64::from(rng.next_u32())),
    ];
    let all = normals
        .into_iter()
        .map(f64::to_bits)
        .chain(bytes.map(u64::from))
        .chain(items)
        .chain(singles);
    all.fold(0, |digest, word| (digest ^ word).wrapping_mul(0x100_0000_01B3).rotate_left(29))
}

#[test]
fn released_streams_are_unchanged() {
    #[reversible_lcg(mul = 5**53, modulus = 2**127 - 1, runtime_add)]
    struct Wide;

    let digests = [
        digest::<Pcg64Dxsm>(),
        digest::<Pcg32>(),
        digest::<SplitMix64>(),
        digest::<MinstdRand>(),
        digest::<MsvcRand>(),
        digest::<Dlaran>(),
        digest::<Mcnp2>(),
        digest::<Clcg4>(),
        digest::<Wide>(),
    ];
    assert_eq!(
        digests,
        [
            11439173453699862015,
            9788017780178136499,
            6127139692903324226,
            15787935043719278005,
            2339720199144392081,
            3416535169651482348,
            8677676581047916065,
            15411578772369286220,
            9214461886241041507
        ]
    );
}

/// `test_the_rust_librarys_values` in revgen-python/tests has the same numbers.
#[test]
fn values_that_python_gives() {
    let mut rng = Pcg64Dxsm::seeded_as_numpy(2013);
    let normals: [_; 200] = std::array::from_fn(|_| rng.next_normal());
    let below: [_; 200] = std::array::from_fn(|_| rng.next_below(1000));
    let singles: [_; 200] = std::array::from_fn(|_| rng.next_f32() * 2f32.powi(24));
    assert_eq!([normals[0], normals[199]], [-2.09671579634851, 0.1521518323092237]);
    assert_eq!([below[0], below[199]], [120, 562]);
    assert_eq!([singles[0], singles[199]], [14882371.0, 16368890.0]);
}
