# shellcheck shell=bash
# install_packages PURPOSE PACKAGE...: says what it is about to install, and then does.
install_packages() {
  local purpose=$1 sudo=()
  shift
  if ! command -v apt-get >/dev/null; then
    echo "$purpose needs these packages (by their Debian names): $*" >&2
    echo "Install them with your system's package manager, and run this again." >&2
    return 1
  fi
  echo "$purpose needs $*. Installing with apt-get." >&2
  ((EUID == 0)) || sudo=(sudo)
  "${sudo[@]}" apt-get update -qq
  "${sudo[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq "$@" >/dev/null
}

# python_tools REQUIREMENT...: installs these from PyPI, and puts their commands on the path.
python_tools() {
  local tools=$PWD/target/python-tools
  if [[ ! -x $tools/bin/pip ]]; then
    python3 -c 'import ensurepip' 2>/dev/null || install_packages "Python tooling" python3-venv
    python3 -m venv "$tools"
  fi
  "$tools/bin/pip" install --quiet --disable-pip-version-check "$@"
  PATH=$tools/bin:$PATH
}
