#!/usr/bin/env bash
# Installs what is missing, and runs every test.
set -euo pipefail
cd "$(dirname "$0")/.."
source scripts/packages.sh
scripts/setup.sh

cargo test --locked --workspace
# The tests built these. `cargo run` would build them again, with other features.
built=${CARGO_TARGET_DIR:-target}/debug
for example in crates/pmuplace/examples/*.rs; do
  "$built/examples/$(basename "$example" .rs)"
done

browsers=$(type -P "${CHROMIUM:-chromium}" google-chrome chromium-browser || true)
[[ -n $browsers ]] || install_tools "Testing the report" chromium
firefox=$(type -P "${FIREFOX:-firefox-esr}" firefox || true)
[[ -n $firefox ]] || install_tools "Testing the report" firefox-esr || echo "The tests in Firefox are skipped." >&2
# Playwright 1.66 sends commands that Firefox 153 does not know.
python_tools 'highspy>=1.9,<2' 'playwright>=1.60,<1.61' 'pytest>=8,<10'
PMUPLACE=$built/pmuplace pytest --quiet -p no:cacheprovider crates/report/tests/browser crates/pmuplace/tests/export

# The benchmark's statistics against SciPy, and the adapters through the protocol.
scripts/install_peers.sh
python_tools scipy
PMUPLACE=$built/pmuplace SUITES=$built/suites pytest --quiet -p no:cacheprovider crates/suites/tests

# The wheel has the default profile, whose dependencies the tests share, so HiGHS is not compiled again.
python_tools 'maturin>=1.9.4,<2' networkx pandapower pandas pypower pypowsybl 'pypsa>=1' scipy
rm -rf target/wheels
maturin build --locked --manifest-path crates/python/Cargo.toml --out target/wheels
python_tools --force-reinstall target/wheels/*.whl
pytest --quiet -p no:cacheprovider crates/python/tests

# The build that needs only cargo has another SAT solver. It comes last, since it replaces the program.
cargo test --locked -p pmuplace -p pmuplace-exact --no-default-features
