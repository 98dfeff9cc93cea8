//! Tests that run rustc: bad declarations, and random steps. After changing a message, `TRYBUILD=overwrite` rewrites the
//! expected text.

mod random_steps;

use std::fs;

#[test]
fn each_gets_exactly_one_error() {
    trybuild::TestCases::new().compile_fail("tests/ui/*.rs");

    for entry in fs::read_dir("tests/ui").unwrap() {
        let expected = entry.unwrap().path().with_extension("stderr");
        let count = if expected.ends_with("two_meanings.stderr") { 6 } else { 1 };
        let text = fs::read_to_string(&expected).unwrap();
        let messages =
            text.lines().filter(|line| line.starts_with("error") || line.starts_with("warning"));
        assert_eq!(messages.count(), count, "{}", expected.display());
    }
}
