# shellcheck shell=bash
# Gets SDL3: the system's package where there is one, otherwise a build in the user's cache.

SDL_BUILD_PACKAGES=(
  gcc g++ libc6-dev cmake ninja-build pkg-config xz-utils
  libx11-dev libxext-dev libxcursor-dev libxi-dev libxfixes-dev libxrandr-dev libxss-dev libxtst-dev
  libwayland-dev libxkbcommon-dev libegl-dev libdecor-0-dev libdbus-1-dev libasound2-dev libpulse-dev libudev-dev
  libdecor-0-plugin-1-cairo
)

sdl_prefix() { echo "$(cache_dir)/sdl3"; }

has_sdl_library() {
  [[ -f ${FRAMEWHEEL_SDL3:-} || -f $(sdl_prefix)/lib/libSDL3.so.0 ]] ||
    [[ $(PATH=$PATH:/sbin:/usr/sbin ldconfig -p 2>/dev/null) == *libSDL3.so.0* ]]
}

has_sdl_headers() {
  local prefix
  for prefix in "$(sdl_prefix)" /usr /usr/local; do
    [[ -f $prefix/include/SDL3/SDL.h ]] && return
  done
  return 1
}

# ensure_sdl library|headers
ensure_sdl() {
  if has_sdl_library && { [[ $1 == library ]] || has_sdl_headers; }; then return; fi
  # With no package lists yet, apt cannot tell whether this release has SDL3.
  [[ -n $(apt_mirror Debian)$(apt_mirror Ubuntu) ]] || refresh_apt
  if [[ $(LC_ALL=C apt-cache policy libsdl3-0) == *"Candidate: "[0-9]* ]]; then
    if [[ $1 == headers ]]; then install_packages libsdl3-0 libsdl3-dev; else install_packages libsdl3-0; fi
  else
    ensure_own_sdl
  fi
}

# A packaged SDL3 links to its distribution's libraries. This one opens whichever a player has.
ensure_own_sdl() {
  [[ -f $(sdl_prefix)/lib/libSDL3.so.0 && -f $(sdl_prefix)/include/SDL3/SDL.h ]] && return
  install_packages "${SDL_BUILD_PACKAGES[@]}"
  [[ -n ${FRAMEWHEEL_SDL3_SOURCE:-}$(apt_mirror Debian)$(apt_mirror Ubuntu) ]] || refresh_apt
  build_sdl
}

# fetch_sdl_source DIR: downloads the signed source package of a newer release into DIR.
# apt gets lists of its own there, so the system's sources stay as they are.
fetch_sdl_source() {
  local dir=$1 label=Debian releases=(trixie) components=main mirror release
  if [[ $(os_family) == ubuntu ]]; then label=Ubuntu releases=(resolute questing) components="main universe"; fi
  mirror=$(apt_mirror "$label")
  [[ -n $mirror ]] || return 1
  local keyring=/usr/share/keyrings/${label,,}-archive-keyring.gpg
  local apt=(apt-get -o "Dir::Etc::sourcelist=$dir/sources.list" -o Dir::Etc::sourceparts=/dev/null
    -o "Dir::State::lists=$dir/lists" -o "Dir::Cache=$dir/cache" -o "APT::Sandbox::User=$(id -un)")
  mkdir -p "$dir/lists/partial" "$dir/cache"
  for release in "${releases[@]}"; do
    echo "deb-src [signed-by=$keyring] $mirror $release $components" >"$dir/sources.list"
    "${apt[@]}" update && (cd "$dir" && "${apt[@]}" source --download-only libsdl3) && return
  done
  return 1
}

build_sdl() (
  local prefix work log archive=${FRAMEWHEEL_SDL3_SOURCE:-}
  prefix=$(sdl_prefix) work=$prefix.build log=$prefix.log
  mkdir -p "$(cache_dir)"
  exec 9>"$prefix.lock"
  flock -n 9 || { say "waiting for another build of SDL3"; flock 9; }
  [[ -f $prefix/lib/libSDL3.so.0 && -f $prefix/include/SDL3/SDL.h ]] && return
  rm -rf "$work" "$log"
  mkdir -p "$work/source"

  if [[ -z $archive ]]; then
    say "this system has no SDL3 package; fetching its source"
    logged "$log" fetch_sdl_source "$work" ||
      fail "could not fetch SDL3's source through apt. Download an SDL3 source archive (3.2 or later), set FRAMEWHEEL_SDL3_SOURCE to its path and run this again."
    archive=$(echo "$work"/libsdl3_*.orig.tar.?z)
  fi
  logged "$log" tar -xf "$archive" -C "$work/source" --strip-components=1 --no-same-owner ||
    fail "could not unpack $archive. It should be a tar archive of SDL3's source."

  say "building SDL3 into $prefix (a few minutes, once)"
  {
    logged "$log" cmake -S "$work/source" -B "$work/objects" -G Ninja -DCMAKE_BUILD_TYPE=Release \
      -DCMAKE_INSTALL_LIBDIR=lib -DSDL_STATIC=OFF -DSDL_TESTS=OFF -DSDL_TEST_LIBRARY=OFF -DSDL_EXAMPLES=OFF \
      -DSDL_GPU=OFF -DSDL_CAMERA=OFF &&
      logged "$log" cmake --build "$work/objects" &&
      logged "$log" cmake --install "$work/objects" --prefix "$work/installed" --strip
  } || fail "SDL3 did not build. The whole output is in $log."
  # Moved in whole, so an interrupted build is never taken for a finished one.
  rm -rf "$prefix"
  mv "$work/installed" "$prefix"
  rm -rf "$work" "$log"
)
