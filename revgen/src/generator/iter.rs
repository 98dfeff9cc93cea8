//! Endless iterators over a generator's values.

use core::iter::FusedIterator;

use super::Reversible;

macro_rules! endless {
    ($(#[$doc:meta])* $name:ident, $step:ident, $skip:ident) => {
        $(#[$doc])*
        #[derive(Debug)]
        #[must_use = "iterators do nothing unless consumed"]
        pub struct $name<'a, G>(pub(crate) &'a mut G);

        impl<G: Reversible> Iterator for $name<'_, G> {
            type Item = G::Value;

            #[inline]
            fn next(&mut self) -> Option<G::Value> {
                Some(self.0.$step())
            }

            #[inline]
            fn nth(&mut self, skipped: usize) -> Option<G::Value> {
                self.0.$skip(skipped as u128);
                self.next()
            }

            fn size_hint(&self) -> (usize, Option<usize>) {
                (usize::MAX, None)
            }
        }

        impl<G: Reversible> FusedIterator for $name<'_, G> {}
    };
}

endless! {
    /// The values ahead of a generator, from [`Reversible::iter_next`].
    IterNext, next, advance
}

endless! {
    /// The values behind a generator, latest first, from [`Reversible::iter_prev`].
    IterPrev, prev, rewind
}
