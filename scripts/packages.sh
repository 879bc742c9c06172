# shellcheck shell=bash

# package_name MANAGER TOOL: the package that gives this tool on such a system.
package_name() {
  case $1:$2 in
    apt-get:c++ | apk:c++) echo g++ ;;
    dnf:c++ | zypper:c++) echo gcc-c++ ;;
    pacman:c++ | brew:c++) echo gcc ;;
    apt-get:libclang) echo libclang-dev ;;
    dnf:libclang | zypper:libclang) echo clang-devel ;;
    pacman:libclang) echo clang ;;
    apk:libclang) echo clang-dev ;;
    brew:libclang) echo llvm ;;
    conda:c++) echo cxx-compiler ;;
    apt-get:python) echo python3-venv ;;
    dnf:python | zypper:python | apk:python) echo python3 ;;
    apt-get:python-headers | apk:python-headers) echo python3-dev ;;
    dnf:python-headers | zypper:python-headers) echo python3-devel ;;
    *:python-headers) echo python ;;
    apt-get:ipopt) echo coinor-libipopt-dev ;;
    dnf:ipopt) echo coin-or-Ipopt-devel ;;
    pacman:ipopt) echo coin-or-ipopt ;;
    apt-get:lapack) echo liblapack-dev ;;
    dnf:lapack | zypper:lapack) echo lapack-devel ;;
    *) echo "$2" ;;
  esac
}

# install_command MANAGER TOOL...: the command that installs these tools there.
install_command() {
  local manager=$1 tool
  shift
  case $manager in
    pacman) printf 'pacman -S' ;;
    apk) printf 'apk add' ;;
    conda) printf 'conda install -c conda-forge' ;;
    *) printf '%s install' "$manager" ;;
  esac
  for tool; do printf ' %s' "$(package_name "$manager" "$tool")"; done
}

# explain_install TOOL...: says what to run on this system.
explain_install() {
  local manager
  for manager in apt-get dnf zypper pacman apk brew; do
    command -v $manager >/dev/null || continue
    [[ $manager == brew ]] && echo "Run:" || echo "As root, run:"
    echo "  $(install_command $manager "$@")"
    break
  done
  echo "Without root or a package manager, use conda:"
  echo "  $(install_command conda "$@")"
  [[ " $* " != *" libclang "* ]] || echo "  export LIBCLANG_PATH=\$CONDA_PREFIX/lib"
  echo "Then run this again."
}

# install_tools PURPOSE TOOL...: installs these with apt-get, or else says how to, and fails.
install_tools() {
  local purpose=$1 root=(env DEBIAN_FRONTEND=noninteractive) command
  shift
  echo "$purpose needs: $*." >&2
  if ((EUID != 0)); then
    # Only a terminal can give sudo a password.
    [[ -t 0 ]] && root=(sudo "${root[@]}") || root=(sudo -n "${root[@]}")
  fi
  if command -v apt-get >/dev/null && "${root[@]}" true 2>/dev/null; then
    read -ra command <<<"$(install_command apt-get "$@")"
    echo "Running: ${command[*]}" >&2
    # One unreachable source fails the update, but the others may have all that is needed.
    "${root[@]}" apt-get update -qq || true
    "${root[@]}" "${command[@]}" -y -qq --no-install-recommends >/dev/null && return
  fi
  explain_install "$@" >&2
  return 1
}

# python_tools REQUIREMENT...: installs these from PyPI, and puts their commands on the path.
python_tools() {
  local tools=$PWD/target/python-tools
  if [[ ! -x $tools/bin/pip ]]; then
    python3 -c 'import ensurepip' 2>/dev/null || install_tools "Python tooling" python
    python3 -m venv "$tools"
  fi
  "$tools/bin/pip" install --quiet --disable-pip-version-check "$@"
  PATH=$tools/bin:$PATH
}
