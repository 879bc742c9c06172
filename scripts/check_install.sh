#!/usr/bin/env bash
# Proves that the last commit installs and runs outside the checkout: from its packages, from its
# git URL, without HiGHS, and with pip. It takes about half an hour on two cores.
# The programs are left in target/install/{packages,git,lean}/bin.
set -euo pipefail
cd "$(dirname "$0")/.."
scripts/setup.sh
checkout=$PWD
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
# A package has no profiles. With the same ones and one folder, the installs share their work.
export CARGO_TARGET_DIR=$checkout/target/install/build
export CARGO_PROFILE_RELEASE_LTO=thin CARGO_PROFILE_RELEASE_STRIP=true

# install_and_run NAME OPTION...
install_and_run() {
  local root=$checkout/target/install/$1
  shift
  cargo install --force --root "$root" "$@"
  "$root/bin/pmuplace" solve ieee118 --report ieee118.html | grep '32 PMUs for 118 buses, proved optimal'
  grep -q '<canvas' ieee118.html
}

# Installing from the packages builds each of them, so they are not built here as well.
rm -rf "$CARGO_TARGET_DIR/package"
cargo package --locked --workspace --exclude pmuplace-python --no-verify
cd "$scratch"
patches=()
for package in "$CARGO_TARGET_DIR"/package/pmuplace-*.crate; do
  tar -xzf "$package"
  folder=$(basename "$package" .crate)
  [[ $folder == pmuplace-[0-9]* || $folder == pmuplace-testkit-* ]] ||
    patches+=(--config "patch.crates-io.${folder%-*}.path='$scratch/$folder'")
done
install_and_run packages --path pmuplace-[0-9]*/ "${patches[@]}"
install_and_run git --locked --git "file://$checkout" pmuplace

lean=(--manifest-path "$checkout/Cargo.toml" -p pmuplace --no-default-features)
if cargo tree --locked "${lean[@]}" --edges normal,build --prefix none | grep -E '^(cc|cmake|bindgen) '; then
  echo "The build without HiGHS needs more than cargo." >&2
  exit 1
fi
install_and_run lean --locked --git "file://$checkout" pmuplace --no-default-features
"$checkout/target/install/lean/bin/pmuplace" solve ieee118 --solver rqp | grep '32 PMUs'
"$checkout/scripts/check_python_install.sh"
echo "All installs work."
