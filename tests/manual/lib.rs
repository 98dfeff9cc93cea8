//! Runs the examples in the README and docs/ as doctests.

#![cfg(doctest)]

#[doc = include_str!("../../README.md")]
struct Readme;

#[doc = include_str!("../../revgen/README.md")]
struct PackageReadme;

#[doc = include_str!("../../docs/choosing.md")]
struct Choosing;

#[doc = include_str!("../../docs/dynamics.md")]
struct Dynamics;

#[doc = include_str!("../../docs/saving.md")]
struct Saving;
