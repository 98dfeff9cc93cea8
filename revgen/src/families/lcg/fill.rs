//! The two kernels that fill a block from an LCG: vector lanes, and scalar lanes.

use super::LcgEngine;
use crate::arithmetic::InstructionSet;
use crate::engine::{BlockReader, FillMode, LANES, fill_by_steps, unaligned_prefix};

#[inline(always)]
pub fn fill<E: LcgEngine, R: BlockReader<E>>(
    home: &mut E,
    mut buffer: &mut [R::Item],
    set: InstructionSet,
    mut reader: R,
) {
    if set == InstructionSet::Avx2 && home.fills_in_pipeline(buffer, &reader) {
        return;
    }
    // Behind a pointer, the engine would cost some loops their unrolling.
    let engine = &mut home.clone();
    let table = &engine.table(buffer.len());
    if const { E::PREFERS_SCALARS } && set == InstructionSet::Portable {
        if const { size_of::<E::State>() >= 16 } {
            // One such step keeps the multiplier busy, so lanes would gain nothing.
            fill_by_steps(engine, buffer, FillMode { forward: true, set }, &reader);
        } else {
            in_scalar_lanes(engine, table, buffer, &reader);
        }
        return home.set_state(engine.state());
    }
    let mut length = unaligned_prefix(buffer).unwrap_or(LANES);
    while !buffer.is_empty() {
        let block;
        (block, buffer) = buffer.split_at_mut(length.min(buffer.len()));
        let block_start = &engine.block_start(table, block.len(), set);
        engine.set_state(engine.ahead(
            table,
            block_start,
            block.len() - 1,
            InstructionSet::Portable,
        ));
        reader.block(
            engine,
            block,
            #[inline(always)]
            |lane| engine.ahead(table, block_start, lane, set),
        );
        length = LANES;
    }
    home.set_state(engine.state());
}

/// Four copies of the engine each step through their own stripe of a block, so that no product waits for the one before.
#[inline(always)]
fn in_scalar_lanes<E: LcgEngine, R: BlockReader<E>>(
    engine: &mut E,
    table: &E::Table,
    buffer: &mut [R::Item],
    reader: &R,
) {
    const COUNT: usize = 4;
    const STRIPE: usize = LANES / COUNT;

    let set = InstructionSet::Portable;
    let (blocks, rest) = buffer.as_chunks_mut::<LANES>();
    for block in blocks {
        let block_start = &engine.block_start(table, LANES, set);
        let mut copies: [E; COUNT] = core::array::from_fn(|stripe| {
            let mut copy = engine.clone();
            copy.set_state(engine.ahead(table, block_start, stripe * STRIPE, set));
            copy
        });
        engine.set_state(engine.ahead(table, block_start, LANES - 1, set));
        for place in 0..STRIPE {
            for (stripe, copy) in copies.iter_mut().enumerate() {
                block[stripe * STRIPE + place] = reader.scalar(copy, copy.state());
                copy.forward();
                copy.keep_scalar();
            }
        }
    }
    for item in rest {
        engine.forward();
        *item = reader.scalar(engine, engine.state());
    }
}
