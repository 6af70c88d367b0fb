# Functions that find or install what the scripts need. Source this with $root set to the repository.

debian_install() {
    if ! command -v apt-get >/dev/null; then
        echo "Install these, or their equivalents, and run this again: $*" >&2
        return 1
    fi
    local as_root=()
    [ "$(id -u)" = 0 ] || as_root=(sudo)
    # Scripts that run side by side take turns.
    as_root+=(flock /var/lock/ratsphere-apt)
    "${as_root[@]}" apt-get update -qq
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "$@" >/dev/null
}

# need COMMAND PACKAGE
need() {
    command -v "$1" >/dev/null || debian_install "$2"
}

# Builds the command and the examples in target/debug, as the tests do, so that CI builds them once.
build_for_host() {
    (cd "$root" && cargo test --quiet --no-run --features all-traits --target-dir target)
}

has_target() {
    [ -d "$(rustc --print target-libdir --target "$1")" ]
}

# Without rustup's target, Debian's Rust builds the standard library from source.
need_target() {
    has_target "$1" || dpkg -s rustc-web cargo-web rust-web-src >/dev/null 2>&1 || debian_install rustc-web cargo-web rust-web-src ||
        { echo "Or run: rustup target add $1" >&2; return 1; }
}

# cross_cargo TARGET STANDARD_CRATES SUBCOMMAND ARGUMENTS...
cross_cargo() {
    local target=$1 crates=$2 subcommand=$3
    shift 3
    need_target "$target"
    if has_target "$target"; then
        cargo "$subcommand" --target "$target" "$@"
    else
        env "CARGO_TARGET_$(tr a-z- A-Z_ <<<"$target")_LINKER=$(find "$(rustc --print sysroot)" -name rust-lld | head -1)" \
            RUSTC="$(dpkg -L rustc-web | grep -m1 'bin/rustc$')" RUSTC_BOOTSTRAP=1 \
            "$(dpkg -L cargo-web | grep -m1 'bin/cargo$')" "$subcommand" -Zbuild-std="$crates" --target "$target" "$@"
    fi
}
