#!/usr/bin/env bash
# Prints what declarations and the presets add to a user's unoptimised build. Each time is the best
# of three, with incremental compilation off.
set -euo pipefail

root=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cp -rL "$root"/{revgen,revgen-macros,revgen-theory} "$work"
sed '/^# Owns tests/,$d; /^default-members/d; s/^members = .*/members = ["user", "revgen"]/' "$root/Cargo.toml" >"$work/Cargo.toml"
cd "$work"
export CARGO_INCREMENTAL=0 CARGO_TARGET_DIR="$work/target"
mkdir -p user/src
printf '[package]\nname = "user"\nedition = "2024"\n[dependencies]\nrevgen.path = "../revgen"\n' >user/Cargo.toml

# Milliseconds for `cargo $1` after the crate $2 has changed.
best() {
    local least=999999 start elapsed
    cargo "$1" --quiet --package "$2"
    for _ in 1 2 3; do
        touch "$2/src/lib.rs"
        start=$(date +%s%N)
        cargo "$1" --quiet --package "$2"
        elapsed=$((($(date +%s%N) - start) / 1000000))
        least=$((elapsed < least ? elapsed : least))
    done
    echo "$least"
}

# Prints a row for declarations whose arguments come one to a line. $2 is the attribute, and $3 the struct's fields.
row() {
    local number=0 arguments
    while read -r arguments; do
        echo "#[revgen::${2:-reversible_lcg}($arguments)] pub struct G$((number += 1))${3:-;}"
    done >user/src/lib.rs
    echo "| $1 | $(($(best check user) - empty_check)) | $(($(best build user) - empty_build)) |"
}

: >user/src/lib.rs
empty_check=$(best check user)
empty_build=$(best build user)
echo '| Added by | cargo check, ms | cargo build, ms |'
echo '|---|--:|--:|'
for n in $(seq 20); do
    echo "mul = 8 * $n + 5, add = 1, modulus = 1 << 64"
    echo "mul = 8 * $n + 5, modulus = 1 << 128, runtime_add, bits = 64.."
    echo "mul = 48271 + $n, modulus = 2**31 - 1"
    echo "mul = 5**20 + $n, modulus = 2**64 - 59"
    echo "mul = [8 * $n + 5, 1536], add = 1731, modulus = 2048"
done | row '100 declarations of five kinds'
row 'One that uses up the factoring bound, with the spectral test' \
    <<<'mul = 5**53, modulus = (2**64 - 59) * (2**64 - 83), spectral'
row 'One modulo the largest prime below 2^128, with the spectral test' \
    <<<'mul = 5**53, modulus = 2**128 - 159, spectral'
for n in $(seq 10); do
    echo "step = { let t = a + b + d; d += 1; a = b ^ b >> $((n + 5)); b = c + (c << 3); c = c.rotate_left(24) + t; t }"
    echo "step = { let e = a - b.rotate_left($n); a = b ^ c.rotate_left(17); b = c + d; c = d + e; d = e + a; d }"
done | row '20 nonlinear steps' reversible_step '{ a: u64, b: u64, c: u64, d: u64 }'

with_check=$(best check revgen)
with_build=$(best build revgen)
sed -i 's/^pub mod presets;//; 1i #![allow(unused)]' revgen/src/lib.rs
echo "| All presets | $((with_check - $(best check revgen))) | $((with_build - $(best build revgen))) |"
echo "| The crate revgen, presets included | $with_check | $with_build |"
