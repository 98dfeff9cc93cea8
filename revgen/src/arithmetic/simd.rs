//! Compiles a loop once for each instruction set, and picks one at run time.

use core::fmt;

/// The instructions that fills use. Every set gives the same values.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum InstructionSet {
    /// Whatever the build's target has. The only set off x86-64, and without the feature `std`.
    Portable,
    /// AVX2 with BMI2.
    Avx2,
    /// AVX-512 F, BW, DQ and VL.
    Avx512,
}

impl InstructionSet {
    /// From slowest to fastest. Each needs all that those before it need.
    const ALL: [Self; 3] = [Self::Portable, Self::Avx2, Self::Avx512];

    /// The set in use: the processor's best, unless [`select`](Self::select) chose another.
    #[inline]
    #[must_use]
    pub fn current() -> Self {
        platform::current()
    }

    /// The sets that this processor and build can run, slowest first.
    pub fn available() -> impl Iterator<Item = Self> {
        Self::ALL.into_iter().take(platform::best() as usize + 1)
    }

    /// Makes every thread use this set, to test or time it. Returns `false`, and changes nothing,
    /// if it is not [`available`](Self::available).
    #[must_use]
    pub fn select(self) -> bool {
        platform::select(self)
    }
}

impl fmt::Display for InstructionSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Portable => "portable",
            Self::Avx2 => "AVX2",
            Self::Avx512 => "AVX-512",
        })
    }
}

pub(crate) use platform::dispatch_up_to;

/// Runs `kernel` on `data`. Mark it `#[inline(always)]`, so that each set gets its own copy,
/// in which the set that it is told of is a constant.
/// The data come as an argument so that the compiler knows that nothing else points at them.
#[inline(always)]
pub(crate) fn dispatch<T: ?Sized, R>(
    data: &mut T,
    kernel: impl FnOnce(&mut T, InstructionSet) -> R,
) -> R {
    dispatch_up_to(InstructionSet::Avx512, data, kernel)
}

#[cfg(all(feature = "std", target_arch = "x86_64"))]
mod platform {
    use core::sync::atomic::{AtomicU8, Ordering::Relaxed};
    use std::is_x86_feature_detected as has;

    use super::InstructionSet;

    /// A set no better than [`best`], or `u8::MAX` before the first use.
    static CHOICE: AtomicU8 = AtomicU8::new(u8::MAX);

    pub fn best() -> InstructionSet {
        if !(has!("avx2") && has!("bmi2")) {
            InstructionSet::Portable
        } else if has!("avx512f") && has!("avx512bw") && has!("avx512dq") && has!("avx512vl") {
            InstructionSet::Avx512
        } else {
            InstructionSet::Avx2
        }
    }

    #[inline]
    pub fn current() -> InstructionSet {
        #[cold]
        fn detect() -> InstructionSet {
            // Losing this race means that another thread has chosen already.
            let _ = CHOICE.compare_exchange(u8::MAX, best() as u8, Relaxed, Relaxed);
            current()
        }
        InstructionSet::ALL.get(usize::from(CHOICE.load(Relaxed))).copied().unwrap_or_else(detect)
    }

    pub fn select(set: InstructionSet) -> bool {
        let available = set as u8 <= best() as u8;
        if available {
            CHOICE.store(set as u8, Relaxed);
        }
        available
    }

    /// [`dispatch`](super::dispatch), to a set no better than `limit`.
    #[inline(always)]
    #[expect(unsafe_code, reason = "the only way to call into another instruction set")]
    pub fn dispatch_up_to<T: ?Sized, R>(
        limit: InstructionSet,
        data: &mut T,
        kernel: impl FnOnce(&mut T, InstructionSet) -> R,
    ) -> R {
        #[inline(never)]
        fn portable<T: ?Sized, R>(
            data: &mut T,
            kernel: impl FnOnce(&mut T, InstructionSet) -> R,
        ) -> R {
            kernel(data, InstructionSet::Portable)
        }

        #[target_feature(enable = "avx2,bmi2")]
        fn avx2<T: ?Sized, R>(data: &mut T, kernel: impl FnOnce(&mut T, InstructionSet) -> R) -> R {
            kernel(data, InstructionSet::Avx2)
        }

        #[target_feature(enable = "avx2,bmi2,avx512f,avx512bw,avx512dq,avx512vl")]
        fn avx512<T: ?Sized, R>(
            data: &mut T,
            kernel: impl FnOnce(&mut T, InstructionSet) -> R,
        ) -> R {
            kernel(data, InstructionSet::Avx512)
        }

        let set = current();
        match if set as u8 <= limit as u8 { set } else { limit } {
            InstructionSet::Portable => portable(data, kernel),
            // SAFETY: `current` is never better than `best`, which saw these features.
            InstructionSet::Avx2 => unsafe { avx2(data, kernel) },
            // SAFETY: as above.
            InstructionSet::Avx512 => unsafe { avx512(data, kernel) },
        }
    }
}

#[cfg(not(all(feature = "std", target_arch = "x86_64")))]
mod platform {
    use super::InstructionSet;

    pub use best as current;

    pub fn best() -> InstructionSet {
        InstructionSet::Portable
    }

    pub fn select(set: InstructionSet) -> bool {
        set == best()
    }

    #[inline(always)]
    pub fn dispatch_up_to<T: ?Sized, R>(
        _: InstructionSet,
        data: &mut T,
        kernel: impl FnOnce(&mut T, InstructionSet) -> R,
    ) -> R {
        kernel(data, InstructionSet::Portable)
    }
}
