# shellcheck shell=bash
# Shared by the set-up scripts: messages, the cache, root rights and apt. Source it; it runs nothing.

say() { printf 'framewheel: %s\n' "$*" >&2; }
fail() { say "$@"; exit 1; }
usage_error() { say "$@"; exit 2; }
has() { command -v "$1" >/dev/null 2>&1; }

# src/sdl/search.ts looks in the same folder.
cache_dir() { echo "${FRAMEWHEEL_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/framewheel}"; }

os_field() { sed -n "s/^$1=//p" "${FRAMEWHEEL_OS_RELEASE:-/etc/os-release}" 2>/dev/null | tr -d '"'; }

# Prints ubuntu, debian, fedora, arch, macos, windows or other. A derivative counts as its parent.
os_family() {
  case "$(uname -s)" in
    Darwin) echo macos; return ;;
    MINGW* | MSYS* | CYGWIN*) echo windows; return ;;
  esac
  local names family
  names=" $(os_field ID) $(os_field ID_LIKE) "
  for family in ubuntu debian fedora arch; do
    if [[ $names == *" $family "* ]]; then echo "$family"; return; fi
  done
  echo other
}

# may_use_root PURPOSE: true for root, or once the user agrees to sudo. A yes holds for the rest of the run.
may_use_root() {
  [[ $(id -u) == 0 ]] && return
  has sudo || return 1
  [[ ${FRAMEWHEEL_YES:-} == 1 || ${CI:-} == true ]] && return
  [[ -t 0 ]] || return 1
  local answer
  read -r -p "framewheel: use sudo to $1? [y/N] " answer || return 1
  [[ $answer == [yY]* ]] && export FRAMEWHEEL_YES=1
}

need_root() {
  may_use_root "$1" && return
  has sudo || fail "root rights are needed to $1, and there is no sudo. Run this again as root."
  fail "root rights are needed to $1. Run this again in a terminal and answer y, or set FRAMEWHEEL_YES=1 to allow sudo."
}

as_root() {
  if [[ $(id -u) == 0 ]]; then "$@"; else sudo "$@"; fi
}

# logged FILE COMMAND...: keeps a long command quiet, and shows the end of its output if it fails.
logged() {
  local log=$1
  shift
  "$@" >>"$log" 2>&1 </dev/null && return
  tail -n 25 "$log" >&2
  return 1
}

# Prints those of the given Debian packages that are not installed.
missing_packages() {
  local installed name
  installed=$(dpkg-query -W -f '${db:Status-Status} ${Package}\n' "$@" 2>/dev/null || true)
  for name in "$@"; do
    [[ $'\n'$installed$'\n' == *$'\n'"installed $name"$'\n'* ]] || echo "$name"
  done
}

refresh_apt() {
  [[ -n ${apt_is_fresh:-} ]] && return
  need_root "update apt's package lists and install packages"
  say "updating apt's package lists"
  # One dead third-party source fails the update, yet the packages we want may still be there.
  as_root apt-get update -qq </dev/null >&2 || say "apt-get update reported errors; going on with the lists it has"
  apt_is_fresh=1
}

install_packages() {
  local missing log
  missing=$(missing_packages "$@" | xargs)
  [[ -z $missing ]] && return
  need_root "install $missing"
  refresh_apt
  say "installing $missing"
  log=$(mktemp)
  # shellcheck disable=SC2086 # one word per package
  logged "$log" as_root env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y --no-install-recommends -o DPkg::Lock::Timeout=600 $missing ||
    fail "apt could not install $missing. Its output is in $log; mend the cause and run this again."
  rm -f "$log"
}

# Prints the address of the distribution's own archive, as this machine's apt sources give it.
# The argument is the archive's label: Debian or Ubuntu.
apt_mirror() {
  # shellcheck disable=SC2016 # apt expands these
  apt-get indextargets --format '$(LABEL)|$(REPO_URI)' 'Identifier: Packages' 'Component: main' |
    awk -F'|' -v label="$1" '$1 == label && !found { print $2; found = 1 }'
}
