#!/usr/bin/env bash
# Installs what is missing, and runs the comparison. Arguments go to `cargo run -p bench`.
set -euo pipefail
here=$(dirname "$0")
"$here/setup.sh"
exec cargo run --manifest-path "$here/../Cargo.toml" -p bench -- "$@"
