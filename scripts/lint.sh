#!/usr/bin/env bash
# Runs rustfmt, clippy and rustdoc on the Rust, and ruff and mypy on the Python.
set -euo pipefail
cd "$(dirname "$0")/.."
source scripts/packages.sh
cargo fmt --all --check
rustfmt --check --edition 2024 crates/topology/fuzz/*.rs
cargo clippy --locked --profile test --workspace --all-targets --features pmuplace-python/extension -- -D warnings
cargo clippy --locked -p pmuplace --no-default-features --all-targets -- -D warnings
RUSTDOCFLAGS='-D warnings' cargo doc --locked --workspace --no-deps --lib

python_tools 'ruff==0.14.*' 'mypy==1.18.*'
ruff check --config scripts/pyproject.toml .
ruff format --check --config scripts/pyproject.toml .
mypy --config-file scripts/pyproject.toml scripts adapters crates/python/python
