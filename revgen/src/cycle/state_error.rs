//! Why a state is refused.

use core::fmt;

/// A state or increment from which a generator cannot start.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum StateError {
    /// The state, or one of its words, is not below the modulus.
    OutOfRange {
        /// The number that was given.
        state: u128,
        /// The largest that is allowed.
        max: u128,
    },
    /// A step leads from this state to itself.
    NeverMoves {
        /// The state, with all its words as one integer, or 0 if they do not make one.
        state: u128,
    },
    /// The increment is not below the modulus, or shares a factor with it.
    UnusableIncrement {
        /// The number that was given.
        increment: u128,
    },
    /// A run-time generator without `runtime_add` was given an increment other than its own.
    #[non_exhaustive]
    FixedIncrement {
        /// The number that was given.
        increment: u128,
        /// The generator's own.
        declared: u128,
    },
    /// A Mersenne Twister's position is past the end of its block.
    #[non_exhaustive]
    Position {
        /// The number that was given.
        position: u128,
        /// The words in a block.
        max: usize,
    },
    /// There are too many words, or too few.
    #[non_exhaustive]
    WordCount {
        /// How many were given.
        count: usize,
        /// How many its state has.
        expected: usize,
    },
}

/// Constant functions cannot format numbers, so this gives the cause alone.
#[track_caller]
pub const fn refuse(error: StateError) -> ! {
    match error {
        StateError::OutOfRange { .. } => {
            panic!("the state is out of range: it must be below the modulus")
        }
        StateError::NeverMoves { .. } => panic!("the state never moves: a step leads to itself"),
        StateError::Position { .. } => panic!("the position is past the end of the block"),
        StateError::WordCount { .. } => panic!("the state has the wrong number of words"),
        StateError::UnusableIncrement { .. } | StateError::FixedIncrement { .. } => panic!(
            "the increment is unusable: it must be below the modulus and share no factor with it \
             (for a power of two, be odd)"
        ),
    }
}

impl fmt::Display for StateError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::OutOfRange { state, max } => {
                write!(f, "the state {state} is out of range: the largest is {max}")
            }
            Self::NeverMoves { state } => {
                write!(f, "the state {state} never moves: a step leads to itself")
            }
            Self::FixedIncrement { increment, declared } => {
                write!(
                    f,
                    "the increment is {increment}, and without `runtime_add` it must be {declared}"
                )
            }
            Self::Position { position, max } => {
                write!(f, "the position is {position}, and must be from 0 to {max}")
            }
            Self::WordCount { count, expected } => {
                write!(f, "the number of words is {count}, and the state has {expected}")
            }
            Self::UnusableIncrement { increment } => write!(
                f,
                "the increment {increment} is unusable: it must be below the modulus and share no \
                 factor with it (for a power of two, be odd)"
            ),
        }
    }
}

impl core::error::Error for StateError {}
