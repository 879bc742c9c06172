#!/usr/bin/env bash
# Installs what compiling HiGHS needs, if it is missing: cmake, a C++ compiler and libclang.
set -euo pipefail
source "$(dirname "$0")/packages.sh"

has_libclang() {
  [[ -n ${LIBCLANG_PATH:-} || $(uname) == Darwin ]] && return
  compgen -G '/usr/lib/llvm*/lib/libclang*.so*' >/dev/null ||
    compgen -G '/usr/lib*/libclang.so*' >/dev/null
}

missing=()
command -v cmake >/dev/null || missing+=(cmake)
command -v make >/dev/null || missing+=(make)
command -v c++ >/dev/null || missing+=(g++)
has_libclang || missing+=(libclang-dev)
((${#missing[@]} == 0)) || install_packages "Compiling HiGHS" "${missing[@]}"
