# shellcheck shell=bash
# Gets Bun and the checkout's packages. Needs system/common.sh and $checkout.

required_bun() { sed -n 's/.*"bun": *">=\([0-9.]*\)".*/\1/p' "$checkout/package.json"; }

bun_is_new_enough() {
  local found wanted
  found=$("$1" --version 2>/dev/null) || return 1
  wanted=$(required_bun)
  [[ $(printf '%s\n' "$wanted" "$found" | sort -t. -k1,1n -k2,2n -k3,3n | sed -n 1p) == "$wanted" ]]
}

# Puts a Bun that is new enough first on this script's PATH, and fails if there is none.
find_bun() {
  bun_is_new_enough bun && return
  local folder
  for folder in "${BUN_INSTALL:-$HOME/.bun}/bin" "$(cache_dir)/bun"; do
    if bun_is_new_enough "$folder/bun"; then export PATH=$folder:$PATH; return; fi
  done
  return 1
}

bun_package() {
  local system=linux processor=x64
  [[ $(uname -s) == Darwin ]] && system=darwin
  [[ $(uname -m) == arm64 || $(uname -m) == aarch64 ]] && processor=aarch64
  if [[ $system-$processor == linux-x64 ]] && ! grep -qw avx2 /proc/cpuinfo; then processor=x64-baseline; fi
  echo "@oven/bun-$system-$processor@$(required_bun)"
}

# The package "bun" gets its binary in an install script, which npm may skip. The platform's package simply holds it.
install_bun() {
  local folder=${BUN_INSTALL:-$HOME/.bun}/bin work
  if [[ $(os_family) == windows ]] || ! has npm; then
    fail "Bun $(required_bun) or later is needed. Install it (or, outside Windows, npm, which can fetch it) and run this again."
  fi
  # An older Bun is the user's own: leave it be.
  if has bun || [[ -e $folder/bun ]]; then folder=$(cache_dir)/bun; fi
  say "installing Bun $(required_bun) into $folder"
  work=$(mktemp -d)
  (cd "$work" && logged log npm pack "$(bun_package)" && tar -xzf ./*.tgz) ||
    fail "npm could not fetch $(bun_package). Check the network, or install Bun yourself, and run this again."
  mkdir -p "$folder"
  install -m 755 "$work/package/bin/bun" "$folder/bun.partial"
  mv "$folder/bun.partial" "$folder/bun"
  ln -sf bun "$folder/bunx"
  rm -rf "$work"
  bun_is_new_enough "$folder/bun" || fail "$folder/bun does not run on this machine. Install Bun yourself."
  link_bun "$folder"
}

# Makes plain `bun` work in the user's shell too.
link_bun() {
  local folder=$1 links=("$1/bun" "$1/bunx")
  hash -r
  if bun_is_new_enough bun; then
    return
  elif has bun; then
    say "the bun on your PATH is older. The scripts use the new one; for plain \`bun\`, run: bun upgrade"
  elif [[ :$PATH: == *":$HOME/.local/bin:"* ]]; then
    mkdir -p "$HOME/.local/bin"
    ln -sf "${links[@]}" "$HOME/.local/bin/"
  elif [[ :$PATH: == *:/usr/local/bin:* ]] && may_use_root "link bun into /usr/local/bin"; then
    as_root ln -sf "${links[@]}" /usr/local/bin/
  else
    say "for plain \`bun\`, add this to your shell's profile: export PATH=\"$folder:\$PATH\""
  fi
}

ensure_bun() {
  find_bun && return
  install_bun
  find_bun
}

# ensure_node_modules production|all
ensure_node_modules() {
  local part=$1 stamp=$checkout/node_modules/.framewheel-installed manifests installed flags=(--frozen-lockfile)
  manifests=$(cat "$checkout/package.json" "$checkout/bun.lock" | cksum)
  installed=$(cat "$stamp" 2>/dev/null || true)
  [[ $installed == "all $manifests" || $installed == "$part $manifests" ]] && return
  # Someone who has the development packages keeps them up to date.
  [[ -d $checkout/node_modules && $installed != production* ]] && part=all
  [[ $part == production ]] && flags+=(--production)
  say "installing the checkout's packages"
  (cd "$checkout" && bun install "${flags[@]}" </dev/null >&2) ||
    fail "bun install failed. If you changed package.json, run \`bun install\` to update bun.lock."
  mkdir -p "$checkout/node_modules"
  echo "$part $manifests" >"$stamp"
}
