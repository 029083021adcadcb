#!/usr/bin/env bash
# Fuzzes each target in turn, starting from the example programs. Needs `cargo install cargo-fuzz`.
# Usage: fuzz/run.sh [SECONDS [TARGET...]]
set -euo pipefail
cd "$(dirname "$0")/.."
seconds=${1:-600}
targets=("${@:2}")
[ ${#targets[@]} -gt 0 ] || mapfile -t targets < <(cargo fuzz list)

for target in "${targets[@]}"; do
  mkdir -p "fuzz/corpus/$target"
  # There is no unsafe code, so no sanitizer is needed, and stable Rust will do.
  cargo fuzz run --sanitizer none --codegen-units 16 "$target" "fuzz/corpus/$target" programs tests/stored -- \
    -max_total_time="$seconds" -max_len=4096 -timeout=20
done
