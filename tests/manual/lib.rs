//! Runs the examples in the README and docs/ as doctests.
