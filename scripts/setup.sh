#!/usr/bin/env bash
# Installs what compiling HiGHS needs, if it is missing: a C++ compiler, make, cmake and libclang.
set -euo pipefail
cd "$(dirname "$0")/.."
source scripts/packages.sh

if ! command -v cargo >/dev/null; then
  echo "This needs Rust. Install it from https://rustup.rs, and run this again." >&2
  exit 1
fi
# The test for the tools is a Rust program, so it needs a linker.
command -v cc >/dev/null || install_tools "Linking Rust" c++

missing_tools() { cargo run --quiet -p bench -- --missing-tools; }

missing=$(missing_tools)
[[ -n $missing ]] || exit 0
# shellcheck disable=SC2086 # Each word is a tool.
install_tools "Compiling HiGHS" $missing
missing=$(missing_tools)
if [[ -n $missing ]]; then
  echo "Installed, but the build still cannot use: $missing." >&2
  echo "If CXX, CMAKE or LIBCLANG_PATH is set, correct it or unset it." >&2
  exit 1
fi
