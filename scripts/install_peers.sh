#!/usr/bin/env bash
# Installs the free solvers that adapters/ calls: SCIP, Ipopt, and Octave with GLPK.
# It tries all of them, and fails if any is missing at the end.
set -uo pipefail
cd "$(dirname "$0")/.." || exit
source scripts/packages.sh
status=0

python_tools 'pyscipopt>=5.2,<7' || status=1
command -v octave-cli >/dev/null || install_tools "The MATLAB-language peer" octave || status=1
# pip compiles cyipopt against the system's Ipopt.
if ! pkg-config --exists ipopt 2>/dev/null; then
  install_tools "The Ipopt peer" ipopt lapack pkg-config python-headers
fi
python_tools 'cyipopt>=1.4,<2' || status=1
exit $status
