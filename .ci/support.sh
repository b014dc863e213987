# Sourced by the scripts beside it.

# Installs those of these Debian packages that are missing.
install_packages() {
  local -a missing=() as_root=()
  local package
  for package in "$@"; do
    dpkg --status "$package" >/dev/null 2>&1 || missing+=("$package")
  done
  [ ${#missing[@]} != 0 ] || return 0
  [ "$(id -u)" = 0 ] || as_root=(sudo)
  "${as_root[@]}" apt-get update -qq
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -qq --no-install-recommends "${missing[@]}" >/dev/null
}

# Debian's compiler comes with the source of its standard library, so it can build for any target.
declare -ra ANY_TARGET_PACKAGES=(rustc-web cargo-web rust-web-src)

declare -ra WINDOWS_PACKAGES=(binutils-mingw-w64-x86-64)

# cargo_for "TARGET..." COMMAND [ARGUMENT...]
# Several targets in one call keep more processors busy.
cargo_for() {
  local -r command=$2
  local -a flags=(--locked)
  local -i missing=0
  local target
  for target in $1; do
    flags+=(--target "$target")
    rustup target list --installed 2>/dev/null | grep -qx "$target" || missing+=1
  done
  shift 2
  if [ "$missing" = 0 ]; then
    CARGO_TARGET_DIR=target/cross cargo "$command" "${flags[@]}" "$@"
  else
    install_packages "${ANY_TARGET_PACKAGES[@]}"
    CARGO_TARGET_DIR=target/cross RUSTC=/usr/bin/rustc RUSTC_BOOTSTRAP=1 \
      /usr/bin/cargo "$command" "${flags[@]}" -Zbuild-std=std,panic_abort "$@"
  fi
}

# The groups of shared cases that the product is built to pass.
declare -ra CASE_GROUPS=(run profile lambda trace notation profiler data print views logic released)
