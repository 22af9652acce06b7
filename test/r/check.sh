#!/usr/bin/env bash
# usage: check.sh PACKAGE. Runs R CMD check, which runs the tests and the help pages' examples on a
# copy that it installs outside the checkout. A warning or a note fails too.
set -euo pipefail
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
# With no repository to consult, the check needs no network.
mkdir -p repository/src/contrib
touch repository/src/contrib/PACKAGES
echo "options(repos = c(CRAN = 'file://$work/repository'))" >profile.R
# In an ASCII locale the check asks for en_US.UTF-8, and warns if that is not installed.
export LC_ALL=C.UTF-8
export R_PROFILE_USER=$work/profile.R
R CMD build "$1"
R CMD check --no-manual qel_*.tar.gz || { cat qel.Rcheck/tests/*.fail && exit 1; }
grep -qx 'Status: OK' qel.Rcheck/00check.log
