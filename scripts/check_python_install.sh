#!/usr/bin/env bash
# Proves that the Python package installs and runs outside the checkout: from a wheel, from its
# folder, and from the last commit's git URL. Each gets an environment with nothing else in it.
set -euo pipefail
cd "$(dirname "$0")/.."
source scripts/packages.sh
scripts/setup.sh
python_tools 'maturin>=1.9.4,<2'
checkout=$PWD
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
# With one folder, the three builds share HiGHS.
export CARGO_TARGET_DIR=${CARGO_TARGET_DIR:-$checkout/target}
maturin build --locked --manifest-path crates/python/Cargo.toml --out "$scratch/wheels"
cd "$scratch"

# install_and_run NAME REQUIREMENT...
install_and_run() {
  local bin=$scratch/$1/bin
  python3 -m venv "$1"
  shift
  "$bin/pip" install --quiet --disable-pip-version-check "$@"
  "$bin/pmuplace" solve ieee118 | grep '32 PMUs for 118 buses, proved optimal'
  "$bin/python" -c 'import pmuplace; print(pmuplace.solve("ieee300", solver="bilp", presolve="none"))' |
    grep '87 PMUs for 300 buses, proved optimal'
}

install_and_run wheel --no-index wheels/*-abi3-*.whl
wheel/bin/pip install --quiet --disable-pip-version-check pandapower
sed '/^```/s/.*//' "$checkout/docs/python.md" >example.txt
wheel/bin/python -m doctest example.txt
install_and_run folder "$checkout/crates/python"
install_and_run git "git+file://$checkout#subdirectory=crates/python"
