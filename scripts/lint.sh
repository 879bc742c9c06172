#!/usr/bin/env bash
# Runs rustfmt and clippy on the Rust, and ruff and mypy on the Python.
set -euo pipefail
cd "$(dirname "$0")/.."
source scripts/packages.sh
cargo fmt --all --check
cargo clippy --locked --workspace --all-targets -- -D warnings

tools=target/python-tools
if [[ ! -x $tools/bin/mypy ]]; then
  python3 -c 'import ensurepip' 2>/dev/null || install_packages "Linting" python3-venv
  python3 -m venv "$tools"
  "$tools/bin/pip" install --quiet 'ruff==0.14.*' 'mypy==1.18.*'
fi
"$tools/bin/ruff" check --config scripts/pyproject.toml scripts
"$tools/bin/ruff" format --check --config scripts/pyproject.toml scripts
"$tools/bin/mypy" --config-file scripts/pyproject.toml scripts
