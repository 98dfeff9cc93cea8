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
    ///
    /// On AMD's processors before Zen 2, an LCG of more than 32 bits fills by the portable path, until a set is selected.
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

pub(crate) use platform::{dispatch_up_to, limit_for_wide_products};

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

/// `word`, through an empty instruction that keeps the compiler from moving its loop into vectors.
#[inline(always)]
pub(crate) fn in_scalar_register(word: u64) -> u64 {
    #[cfg(all(any(target_arch = "x86_64", target_arch = "aarch64"), not(miri)))]
    #[expect(unsafe_code, reason = "no safe hint does this without a store")]
    // SAFETY: the template is a comment, so nothing is executed.
    let word = unsafe {
        let mut word = word;
        core::arch::asm!("/* {0} */", inout(reg) word, options(pure, nomem, nostack, preserves_flags));
        word
    };
    word
}

#[cfg(all(feature = "std", target_arch = "x86_64"))]
mod platform {
    use core::arch::x86_64::__cpuid;
    use core::sync::atomic::{AtomicBool, AtomicU8, Ordering::Relaxed};
    use std::is_x86_feature_detected as has;

    use super::InstructionSet;

    /// A set no better than [`best`], or `u8::MAX` before the first use.
    static CHOICE: AtomicU8 = AtomicU8::new(u8::MAX);

    /// Set if the processor's vector units are too narrow for wide products, and the user has selected no set.
    static AVOIDS_WIDE_PRODUCTS: AtomicBool = AtomicBool::new(false);

    /// The best set for a loop whose products have 64 bits or more, which vectors must make of narrower ones.
    #[inline]
    pub fn limit_for_wide_products() -> InstructionSet {
        let set = current();
        if AVOIDS_WIDE_PRODUCTS.load(Relaxed) { InstructionSet::Portable } else { set }
    }

    /// From CPUID's first word of the vendor's name, and its signature. AMD's processors before Zen 2, and Hygon's,
    /// run each AVX2 instruction as two halves.
    pub(super) fn has_narrow_vector_units(vendor: u32, signature: u32) -> bool {
        let family = (signature >> 8 & 0xF) + (signature >> 20 & 0xFF);
        let model = signature >> 4 & 0xF | signature >> 12 & 0xF0;
        matches!(
            (&vendor.to_le_bytes(), family, model),
            (b"Auth", ..0x17, _) | (b"Auth", 0x17, ..0x30) | (b"Hygo", ..)
        )
    }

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
            if CHOICE.compare_exchange(u8::MAX, best() as u8, Relaxed, Relaxed).is_ok()
                && !cfg!(miri)
            {
                #[allow(
                    unsafe_code,
                    unused_unsafe,
                    reason = "it is safe only in later versions of Rust"
                )]
                // SAFETY: every x86-64 processor has these two leaves.
                let [vendor, signature] = unsafe { [__cpuid(0).ebx, __cpuid(1).eax] };
                AVOIDS_WIDE_PRODUCTS.store(has_narrow_vector_units(vendor, signature), Relaxed);
            }
            current()
        }
        InstructionSet::ALL.get(usize::from(CHOICE.load(Relaxed))).copied().unwrap_or_else(detect)
    }

    pub fn select(set: InstructionSet) -> bool {
        let available = set as u8 <= best() as u8;
        if available {
            CHOICE.store(set as u8, Relaxed);
            AVOIDS_WIDE_PRODUCTS.store(false, Relaxed);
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

    pub use {best as current, best as limit_for_wide_products};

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

#[cfg(all(test, feature = "std", target_arch = "x86_64"))]
mod tests {
    #[test]
    fn the_first_zens_have_narrow_vector_units() {
        let [amd, intel] = [*b"Auth", *b"Genu"].map(u32::from_le_bytes);
        // Naples, Rome, Milan, and Skylake's Xeon.
        let processors = [(amd, 0x80_0F12), (amd, 0x83_0F10), (amd, 0xA0_0F11), (intel, 0x5_0654)];
        let found =
            processors.map(|(vendor, id)| super::platform::has_narrow_vector_units(vendor, id));
        assert_eq!(found, [true, false, false, false]);
    }
}
