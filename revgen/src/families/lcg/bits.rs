//! The output of a declaration without `output`.

use core::marker::PhantomData;

use super::LcgDeclaration;
use crate::arithmetic::Unsigned;
use crate::output::{Output, OutputShape, Window};

/// The state's bits from `LOW` up to `HIGH`.
pub struct Bits<D, Value, const LOW: u32, const HIGH: u32>(PhantomData<(D, Value)>);

impl<D, Value, const LOW: u32, const HIGH: u32> Bits<D, Value, LOW, HIGH> {
    const WINDOW: Window = Window { low: LOW, high: HIGH };
}

impl<D: LcgDeclaration, Value: Unsigned, const LOW: u32, const HIGH: u32> Output
    for Bits<D, Value, LOW, HIGH>
{
    type State = D::Packed;
    type Value = Value;
    const MAX: u128 = Self::WINDOW.max(D::PARAMETERS.modulus.max());
    const SHAPE: OutputShape = OutputShape::Bits(Self::WINDOW);

    #[inline(always)]
    fn value(state: D::Packed) -> Value {
        let mask =
            if HIGH == D::PARAMETERS.modulus.bits() { u128::MAX } else { Self::WINDOW.mask() };
        Value::truncate(state.into() >> LOW & mask)
    }
}
