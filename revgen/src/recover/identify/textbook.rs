//! Well-known LCGs that are no presets.

/// Each one's source, and its declaration.
pub const TEXTBOOK: &[(&str, &str)] = &[
    ("Numerical Recipes", "mul = 1664525, add = 1013904223, modulus = 2^32"),
    ("Knuth's MMIX", "mul = 6364136223846793005, add = 1442695040888963407, modulus = 2^64"),
    ("the C standard's example", "mul = 1103515245, add = 12345, modulus = 2^32, bits = 16..31"),
    (
        "the C standard's example, with all its bits",
        "mul = 1103515245, add = 12345, modulus = 2^32",
    ),
    ("Borland C", "mul = 22695477, add = 1, modulus = 2^32, bits = 16..31"),
    ("VMS's MTH$RANDOM", "mul = 69069, add = 1, modulus = 2^32"),
    ("musl", "mul = 6364136223846793005, add = 1, modulus = 2^64, bits = 33.."),
    ("newlib", "mul = 6364136223846793005, add = 1, modulus = 2^64, bits = 32..63"),
    ("SAS's ranuni", "mul = 397204094, modulus = 2^31 - 1"),
    ("SIMSCRIPT", "mul = 630360016, modulus = 2^31 - 1"),
    ("Fishman and Moore", "mul = 742938285, modulus = 2^31 - 1"),
    ("Cray's RANF", "mul = 44485709377909, modulus = 2^48"),
    ("Numerical Recipes' table of quick generators", "mul = 9301, add = 49297, modulus = 233280"),
];
