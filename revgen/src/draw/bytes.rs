//! Bytes: those of successive words, least significant first. The words are `u64`s if one step gives
//! that much, and otherwise `u32`s. So the bytes are the steps' pieces, end to end.

use super::conversion::Pieces;
use super::{OutputRule, fill, single};
use crate::engine::{Engine, Jump, LANES};

#[inline(always)]
fn bytes_per_word(piece_bits: u32) -> usize {
    if piece_bits == 64 { 8 } else { 4 }
}

#[inline]
pub fn next<E: Engine, R: OutputRule<E>>(engine: &mut E, bytes: &mut [u8]) {
    let bits = R::scale_of(engine).piece_bits;
    let (words, rest) = bytes.split_at_mut(bytes.len() - bytes.len() % bytes_per_word(bits));
    whole_words::<E, R>(engine, words);
    if !rest.is_empty() {
        let last = match bits {
            64 => single::next_word::<E, R, 64>(engine),
            _ => single::next_word::<E, R, 32>(engine),
        };
        rest.copy_from_slice(&last.to_le_bytes()[..rest.len()]);
    }
}

/// Undoes [`next`].
pub fn prev<E: Jump, R: OutputRule<E>>(engine: &mut E, bytes: &mut [u8]) {
    let bits = R::scale_of(engine).piece_bits;
    let drawn = bytes.len().next_multiple_of(bytes_per_word(bits)) as u128;
    fill::undo(engine, bytes, (8 * drawn) >> bits.trailing_zeros(), next::<E, R>);
}

/// `fill_bytes`, for a length that leaves no part of a word over.
#[inline(always)]
pub fn whole_words<E: Engine, R: OutputRule<E>>(engine: &mut E, bytes: &mut [u8]) {
    // Naming only the widths that a rule can have keeps the others from being compiled.
    let bits = R::scale_of(engine).piece_bits;
    if const { R::PIECE_BITS & 64 != 0 } && bits == 64 {
        fill::next::<E, R, Pieces<8>>(engine, bytes.as_chunks_mut().0);
    } else if const { R::PIECE_BITS & 32 != 0 } && bits == 32 {
        fill::next::<E, R, Pieces<4>>(engine, bytes.as_chunks_mut().0);
    } else if const { R::PIECE_BITS & 16 != 0 } && bits == 16 {
        fill::next::<E, R, Pieces<2>>(engine, bytes.as_chunks_mut().0);
    } else if const { R::PIECE_BITS & 8 != 0 } && bits == 8 {
        fill::next::<E, R, Pieces<1>>(engine, bytes.as_chunks_mut().0);
    } else if const { R::PIECE_BITS & 7 != 0 } {
        small_pieces::<E, R>(engine, bytes, bits);
    }
}

fn small_pieces<E: Engine, R: OutputRule<E>>(engine: &mut E, bytes: &mut [u8], bits: u32) {
    let per_byte = 8 / bits as usize;
    let mut pieces = [[0]; LANES];
    for block in bytes.chunks_mut(LANES / per_byte) {
        fill::next::<E, R, Pieces<1>>(engine, &mut pieces[..block.len() * per_byte]);
        for (byte, own) in block.iter_mut().zip(pieces.chunks(per_byte)) {
            *byte = own.iter().rev().fold(0, |byte, [piece]| byte << bits | piece);
        }
    }
}
