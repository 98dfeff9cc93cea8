//! Rust's integer types and their operations, on two's complement values in a `u128`.

use std::fmt;

/// One of `u8` to `u128` and `i8` to `i128`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct IntegerType {
    pub bits: u32,
    pub is_signed: bool,
}

impl IntegerType {
    pub const U32: Self = Self { bits: 32, is_signed: false };
    /// The type of a literal that nothing else decides.
    pub const I32: Self = Self { bits: 32, is_signed: true };

    /// `None` for `usize` and `isize` too, whose width depends on the target.
    pub fn named(name: &str) -> Option<Self> {
        let bits = name
            .strip_prefix(['u', 'i'])?
            .parse()
            .ok()
            .filter(|bits| [8, 16, 32, 64, 128].contains(bits))?;
        Some(Self { bits, is_signed: name.starts_with('i') })
    }

    pub fn mask(self) -> u128 {
        u128::MAX >> (128 - self.bits)
    }

    pub fn max(self) -> u128 {
        self.mask() >> u32::from(self.is_signed)
    }

    /// The value with its sign extended to 128 bits.
    fn extend(self, value: u128) -> u128 {
        if value > self.max() { value | !self.mask() } else { value }
    }
}

impl fmt::Display for IntegerType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}{}", if self.is_signed { 'i' } else { 'u' }, self.bits)
    }
}

/// An operation on one integer.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Unary {
    Not,
    Neg,
    SwapBytes,
    ReverseBits,
    Cast,
}

impl Unary {
    pub const METHODS: [(&str, Self); 3] = [
        ("wrapping_neg", Self::Neg),
        ("swap_bytes", Self::SwapBytes),
        ("reverse_bits", Self::ReverseBits),
    ];

    pub fn apply(self, from: IntegerType, to: IntegerType, value: u128) -> u128 {
        to.mask()
            & match self {
                Self::Not => !value,
                Self::Neg => value.wrapping_neg(),
                Self::SwapBytes => value.swap_bytes() >> (128 - to.bits),
                Self::ReverseBits => value.reverse_bits() >> (128 - to.bits),
                Self::Cast => from.extend(value),
            }
    }
}

/// An operation on two integers. Sums, differences and products wrap.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Binary {
    Add,
    Sub,
    Mul,
    Div,
    Rem,
    And,
    Or,
    Xor,
    Shl,
    Shr,
    RotateLeft,
    RotateRight,
    UnboundedShl,
    UnboundedShr,
}

impl Binary {
    pub const OPERATORS: [(&str, Self); 10] = [
        ("+", Self::Add),
        ("-", Self::Sub),
        ("*", Self::Mul),
        ("/", Self::Div),
        ("%", Self::Rem),
        ("&", Self::And),
        ("|", Self::Or),
        ("^", Self::Xor),
        ("<<", Self::Shl),
        (">>", Self::Shr),
    ];

    pub const METHODS: [(&str, Self); 7] = [
        ("wrapping_add", Self::Add),
        ("wrapping_sub", Self::Sub),
        ("wrapping_mul", Self::Mul),
        ("rotate_left", Self::RotateLeft),
        ("rotate_right", Self::RotateRight),
        ("unbounded_shl", Self::UnboundedShl),
        ("unbounded_shr", Self::UnboundedShr),
    ];

    /// Whether it is a shift or a rotation, whose second operand is a count of bits.
    pub fn moves_bits(self) -> bool {
        self as u8 >= Self::Shl as u8
    }

    /// `None` where Rust would panic, and for a division with a negative number in it.
    pub fn apply(self, ty: IntegerType, a: u128, b: u128) -> Option<u128> {
        let count = b.min(u128::from(ty.bits)) as u32;
        let turn = (b % u128::from(ty.bits)) as u32;
        let rotated = |turn: u32| a << turn | a.unbounded_shr(ty.bits - turn);
        let result = match self {
            Self::Shl | Self::Shr if count == ty.bits => return None,
            Self::Div | Self::Rem if a.max(b) > ty.max() => return None,
            Self::Add => a.wrapping_add(b),
            Self::Sub => a.wrapping_sub(b),
            Self::Mul => a.wrapping_mul(b),
            Self::Div => a.checked_div(b)?,
            Self::Rem => a.checked_rem(b)?,
            Self::And => a & b,
            Self::Or => a | b,
            Self::Xor => a ^ b,
            Self::Shl | Self::UnboundedShl => a.unbounded_shl(count),
            Self::Shr | Self::UnboundedShr if ty.is_signed => {
                (ty.extend(a) as i128).unbounded_shr(count) as u128
            }
            Self::Shr | Self::UnboundedShr => a.unbounded_shr(count),
            Self::RotateLeft => rotated(turn),
            Self::RotateRight => rotated((ty.bits - turn) % ty.bits),
        };
        Some(result & ty.mask())
    }

    /// The exact result, if it is from 0 to 2^128 − 1.
    pub fn exact(self, a: u128, b: u128) -> Option<u128> {
        match self {
            Self::Add => a.checked_add(b),
            Self::Sub => a.checked_sub(b),
            Self::Mul => a.checked_mul(b),
            Self::Shl => a.checked_mul(1u128.checked_shl(b.try_into().ok()?)?),
            _ => self.apply(IntegerType { bits: 128, is_signed: false }, a, b),
        }
    }
}

/// The inverse of an odd number modulo 2^128, by Newton's method.
pub fn odd_inverse(odd: u128) -> u128 {
    (0..6).fold(odd, |x: u128, _| x.wrapping_mul(2u128.wrapping_sub(odd.wrapping_mul(x))))
}
