//! One float for each of several clusters, with arithmetic that the compiler turns into vector instructions.

use core::ops::{Add, Div, Mul, Sub};

pub const WIDTH: usize = 8;

/// The same quantity in [`WIDTH`] clusters.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
pub struct Lanes(pub [f64; WIDTH]);

impl Lanes {
    pub const ZERO: Self = Self::all(0.0);

    #[inline(always)]
    pub const fn all(value: f64) -> Self {
        Self([value; WIDTH])
    }

    #[inline(always)]
    pub fn from_fn(mut each: impl FnMut(usize) -> f64) -> Self {
        let mut lanes = Self::ZERO;
        for lane in 0..WIDTH {
            lanes.0[lane] = each(lane);
        }
        lanes
    }

    /// The first lane whose size is not below that of `bound`. A NaN never is.
    #[inline(always)]
    pub fn first_not_below(self, bound: Self) -> Option<usize> {
        let is_below = |lane: usize| self.0[lane].abs() < bound.0[lane];
        if (0..WIDTH).fold(true, |all, lane| all & is_below(lane)) {
            return None;
        }
        (0..WIDTH).find(|&lane| !is_below(lane))
    }
}

macro_rules! operators {
    ($($trait:ident $method:ident),+) => {$(
        impl $trait for Lanes {
            type Output = Self;

            #[inline(always)]
            fn $method(mut self, other: Self) -> Self {
                for lane in 0..WIDTH {
                    self.0[lane] = self.0[lane].$method(other.0[lane]);
                }
                self
            }
        }
    )+};
}

operators!(Add add, Sub sub, Mul mul, Div div);
