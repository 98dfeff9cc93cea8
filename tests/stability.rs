//! The same seed gives the same stream in every release and on every platform.
//!
//! Seeding, words and samples have no outside reference, so these digests record what was released.
//! They say nothing of quality, which other tests check. If one changes, the change is the bug.

use revgen::prelude::*;
use revgen::presets::*;

fn hash(words: impl Iterator<Item = u64>) -> u64 {
    words.fold(0, |digest, word| (digest ^ word).wrapping_mul(0x100_0000_01B3).rotate_left(29))
}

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
    hash(all)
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

/// Digests of the streams from `seed_from_u64`, `from_seed`, substreams and `fork`.
fn starts<G: Reversible + SeedableRng>() -> [u64; 4] {
    fn stream(mut rng: impl Rng) -> u64 {
        hash((0..8).map(|_| rng.next_u64()))
    }
    let from_bytes = |byte: fn(usize) -> u8| {
        let mut seed = G::Seed::default();
        seed.as_mut().iter_mut().enumerate().for_each(|(index, own)| *own = byte(index));
        G::from_seed(seed)
    };
    let mut parent = G::seed_from_u64(2013);
    let seeded = [0, 1, 2013, u64::MAX].map(G::seed_from_u64);
    let filled = [from_bytes(|_| 0), from_bytes(|_| 0xFF), from_bytes(|index| index as u8 + 1)];
    let jumps_far = <G::Engine as revgen::__private::Jump>::LONGEST_JUMP.is_none();
    let (index, stride) = if jumps_far { (u64::MAX, (1 << 100) + 1) } else { (100, 101) };
    let substreams = [parent.substream(3, 1001), parent.substream(index, stride)];
    let interleaved = stream(parent.interleaved(2, 5));
    let forks = [parent.fork(), parent.fork(), parent];
    [
        hash(seeded.into_iter().map(stream)),
        hash(filled.into_iter().map(stream)),
        hash(substreams.into_iter().map(stream).chain([interleaved])),
        hash(forks.into_iter().map(stream)),
    ]
}

macro_rules! rows {
    ($($module:ident::$name:ident $origin:literal $seeding:tt;)+) => {
        [$(format!("{} {:016x?}", stringify!($name), starts::<$name>())),+]
    };
}

/// A new preset adds its line to the file.
#[test]
fn each_presets_starts_are_unchanged() {
    let released = Vec::from_iter(include_str!("stability.txt").lines());
    assert_eq!(revgen::__revgen_presets!(rows)[..], released);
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
