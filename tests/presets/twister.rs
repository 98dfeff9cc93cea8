//! One place in a Mersenne Twister's stream has many spellings.

use std::hash::{BuildHasher, RandomState};

use revgen::StateError;
use revgen::prelude::*;
use revgen::presets::{Mt19937, Mt19937_64};

/// The C++ standard, [rand.predef].
#[test]
fn the_ten_thousandth_values_are_the_standards() {
    assert_eq!(Mt19937::seeded(5489).iter_next().nth(9999), Some(4123659995));
    assert_eq!(Mt19937_64::seeded(5489).iter_next().nth(9999), Some(9981545732273789042));
}

#[test]
fn spellings_of_one_place_are_equal_and_hash_alike() {
    let hasher = RandomState::new();
    for steps in [0, 1, 2, 622, 623, 624, 625, 1248] {
        let rng = Mt19937::seeded(2013).substream(1, steps);
        let (mut block, position) = rng.block();
        block[0] ^= 0x7FFF_FFFF;
        let ahead = rng.substream(1, 624).state();
        for other in [
            Mt19937::from_block(block, position),
            Mt19937::try_new(rng.state()),
            Mt19937::from_block(ahead, 0),
        ] {
            let mut other = other.unwrap();
            assert_eq!((&other, hasher.hash_one(&other)), (&rng, hasher.hash_one(&rng)));
            assert_eq!(other.prev(), rng.clone().prev());
            assert_ne!(other, rng);
        }
    }
}

#[test]
fn a_jump_keeps_to_the_blocks() {
    let (mut jumped, mut stepped) = (Mt19937::seeded(1), Mt19937::seeded(1));
    jumped.advance(3_000_001);
    (0..3_000_001).for_each(|_| _ = stepped.next());
    assert_eq!(jumped.block(), stepped.block());
    jumped.rewind(3_000_001);
    assert_eq!(jumped.block(), Mt19937::seeded(1).block());
}

/// CPython 3.11 gives these after `setstate((3, (*range(1, 625), 0), None))`. No Mersenne Twister makes that first word.
#[test]
fn position_0_hands_out_the_first_word_whole() {
    let start = Mt19937::from_block(std::array::from_fn(|index| index as u32 + 1), 0).unwrap();
    let mut rng = start.clone();
    assert_eq!([rng.next(), rng.next()], [4194449, 2]);
    for steps in [700, 1 << 70] {
        rng.advance(steps);
        rng.rewind(steps);
    }
    assert_eq!([rng.prev(), rng.prev()], [2, 4194449]);
    assert_eq!(
        serde_json::from_str::<Mt19937>(&serde_json::to_string(&rng).unwrap()).unwrap(),
        start
    );
    let before = rng.prev();
    assert_eq!([rng.next(), rng.next()], [before, 4194449]);
}

#[test]
fn a_state_that_stands_still_or_a_position_outside_is_refused() {
    let mut block = [0; 624];
    block[0] = 0x7FFF_FFFF;
    assert_eq!(Mt19937::try_new(block), Err(StateError::NeverMoves { state: 0 }));
    block[0] = 1 << 31;
    assert_eq!(
        Mt19937::from_block(block, 625).unwrap_err().to_string(),
        "the position is 625, and must be from 0 to 624"
    );

    // Most of its first values are 0.
    let sparse = Mt19937::new(block);
    assert_eq!(sparse.distance_to(&sparse.substream(1, 5000)), Ok(5000));
}

#[test]
fn fills_of_doubles_are_single_calls() {
    for length in [0, 1, 311, 312, 313, 1000] {
        let start = Mt19937::seeded_as_numpy(7);
        let (mut filled, mut single, mut buffers) =
            (start.clone(), start.clone(), [vec![0.0; length], vec![0.0; length]]);
        filled.fill_next_double(&mut buffers[0]);
        assert_eq!(buffers[0], Vec::from_iter((0..length).map(|_| single.next_double())));
        assert_eq!(filled, single);
        filled.fill_prev_double(&mut buffers[1]);
        assert_eq!((&buffers[0], filled), (&buffers[1], start));
    }
}
