#!/usr/bin/env bash
# Installs what is missing, and runs every test.
set -euo pipefail
cd "$(dirname "$0")/.."
scripts/setup.sh
cargo test --locked --workspace
for example in crates/pmuplace/examples/*.rs; do
  cargo run --locked --quiet --example "$(basename "$example" .rs)"
done
