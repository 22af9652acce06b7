# shellcheck shell=bash
# Installs what is missing, for tools/dev. Sourced, with the project's root as the current folder.

say() { printf '==> %s\n' "$*" >&2; }

die() {
  printf 'tools/dev: error: %s\n' "$*" >&2
  exit 1
}

has() { command -v "$1" >/dev/null; }

# The folder of the oldest LLVM that is 19 or newer, unless LLVM_PREFIX names one.
llvm_prefix() {
  local prefix version
  [[ -z ${LLVM_PREFIX:-} ]] || { echo "$LLVM_PREFIX" && return; }
  for prefix in /usr/lib/llvm-[0-9][0-9] /usr/local /usr; do
    version=$("$prefix/bin/llvm-config" --version 2>/dev/null) || continue
    ((${version%%.*} < 19)) || { echo "$prefix" && return; }
  done
}

find_header() {
  local prefix prefixes
  IFS=: read -ra prefixes <<<"${CMAKE_PREFIX_PATH:-}"
  for prefix in "${prefixes[@]}" /usr/local /usr; do
    [[ ! -f $prefix/include/$1 ]] || { echo "$prefix/include/$1" && return; }
  done
  return 1
}

has_recent_boost() {
  local header
  header=$(find_header boost/version.hpp) &&
    (($(awk '$1 == "#define" && $2 == "BOOST_VERSION" { print $3 }' "$header") >= 108100))
}

has_sanitizers() {
  local resources
  resources=$("$llvm/bin/clang++" -print-resource-dir 2>/dev/null) &&
    compgen -G "$resources/lib/*/libclang_rt.fuzzer*" >/dev/null
}

has_chromium() { has chromium || has chromium-browser; }

has_testthat() { Rscript -e 'stopifnot(nzchar(system.file(package = "testthat")))' &>/dev/null; }

# Only apt has it; elsewhere qel is built without its workbench.
has_codemirror() { ! has apt-get || [[ -f /usr/share/javascript/codemirror/lib/codemirror.js ]]; }

has_venv() { python3 -c 'import ensurepip' 2>/dev/null; }

probe() {
  case $1 in
    \<*) find_header "${1:1:-1}" >/dev/null ;;
    llvm/*) [[ -n $llvm && -e $llvm/${1#llvm/} ]] ;;
    has_*) "$1" ;;
    *) has "$1" ;;
  esac
}

# missing_rows GROUP...: the rows of packages.txt whose probe fails.
missing_rows() {
  local group test packages
  while read -r group test packages; do
    [[ " $* " != *" $group "* || -z $group ]] || probe "$test" || echo "$test $packages"
  done <tools/setup/packages.txt
}

apt_has() { apt-cache show "$1" 2>/dev/null | grep '^Filename:' >/dev/null; }

apt_llvm_version() {
  local version
  [[ $llvm != /usr/lib/llvm-* ]] || { echo "${llvm##*-}" && return; }
  for version in {19..30}; do
    ! apt_has "llvm-$version-dev" || { echo "$version" && return; }
  done
  echo 19
}

# package_names MANAGER ROWS
package_names() {
  local version apt dnf pacman
  [[ $1 != apt-get ]] || version=$(apt_llvm_version)
  while read -r _ apt dnf pacman; do
    case $1 in
      apt-get)
        apt=${apt//@/$version}
        if [[ $apt == *\|* ]] && apt_has "${apt%|*}"; then echo "${apt%|*}"; else echo "${apt#*|}"; fi
        ;;
      dnf) echo "$dnf" ;;
      pacman) echo "$pacman" ;;
    esac
  done <<<"$2" | tr , '\n' | sort -u | xargs
}

# install_rows ROWS
install_rows() {
  local manager install names sudo=()
  if has apt-get; then
    manager=apt-get install="apt-get install -y -q --no-install-recommends"
  elif has dnf; then
    manager=dnf install="dnf install -y"
  elif has pacman; then
    manager=pacman install="pacman -S --needed --noconfirm"
  else
    die "no apt-get, dnf or pacman here. Install these (by their Debian names) and run this again:
  $(package_names apt-get "$1")"
  fi
  names=$(package_names $manager "$1")
  if (($(id -u) != 0)); then
    say "missing: $names; installing needs sudo"
    sudo -n true 2>/dev/null || { has sudo && sudo -v; } ||
      die "you are not root and cannot use sudo. Ask an administrator to run
  $install $names
or install them under a folder of your own, and name it in CMAKE_PREFIX_PATH and LLVM_PREFIX."
    sudo=(sudo)
  fi
  if [[ $manager == apt-get ]]; then
    "${sudo[@]}" apt-get update -qq >&2 || say "could not update all package lists; going on"
    names=$(package_names $manager "$1")
  fi
  say "installing $names"
  # shellcheck disable=SC2086  # both are lists of words
  "${sudo[@]}" env DEBIAN_FRONTEND=noninteractive $install $names >&2 ||
    die "could not install $names. qel needs LLVM 19 and Boost 1.81, or newer."
}

# alone COMMAND...: waits while another tools/dev installs, as apt and pip cannot run twice at once.
alone() {
  mkdir -p build
  (
    flock 9
    "$@" 9>&-
  ) 9>build/install.lock
}

# need GROUP...: installs those groups of packages.txt, and sets $llvm to LLVM's folder.
need() {
  local rows
  llvm=$(llvm_prefix)
  rows=$(missing_rows "$@")
  [[ -n $rows ]] || return 0
  alone install_rows "$rows"
  llvm=$(llvm_prefix)
  rows=$(missing_rows "$@")
  [[ -z $rows ]] || die "still missing or too old: $(cut -d' ' -f1 <<<"$rows" | xargs)"
}

# install_requirements REQUIREMENTS VENV
install_requirements() {
  say "installing into $2: $(grep -v '^#' "$1" | xargs)"
  [[ -x $2/bin/pip ]] || python3 -m venv "$2"
  "$2/bin/pip" install -q --no-compile --disable-pip-version-check -r "$1" >&2
}

# need_python REQUIREMENTS [VENV]: installs them, by default in build/venv, and puts it on the PATH.
need_python() {
  local venv=${2:-build/venv}
  local installed=$venv/installed-${1//\//-}
  if ! cmp -s "$1" "$installed"; then
    need python
    alone install_requirements "$1" "$venv"
    cp "$1" "$installed"
  fi
  PATH=$PWD/$venv/bin:$PATH
}
