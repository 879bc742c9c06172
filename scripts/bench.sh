#!/usr/bin/env bash
# Installs what is missing, and runs the comparison. Arguments go to `cargo run -p bench`.
set -euo pipefail
here=$(dirname "$0")
"$here/setup.sh"
if [[ " $* " == *" --peers "* ]]; then
  "$here/install_peers.sh" || echo "Some peers could not be installed. The others will run." >&2
fi
exec cargo run --manifest-path "$here/../Cargo.toml" -p bench -- "$@"
