#!/usr/bin/env bash
# Usage: debian-wasm.sh FOLDER
#
# For Debian 12 where rustup cannot add the wasm target. Unpacks Debian's newest Rust into FOLDER,
# installing nothing, and compiles the wasm standard library from its source. The tools are then
# in FOLDER/bin. xtask calls this, after installing the linker and the libraries that they load.
set -euo pipefail

readonly target=wasm32-unknown-unknown
folder=$(realpath --canonicalize-missing "${1:?usage: debian-wasm.sh FOLDER}")
readonly folder scratch=$folder/scratch tree=$folder/tree

unpack() {
    local packages=(cargo-web rustc-web rust-web-clippy rust-web-src libstd-rust-web-dev) archive
    # The compiler's own library has its version in its name.
    packages+=("$(apt-cache depends libstd-rust-web-dev | grep -om1 'libstd-rust-web-[0-9][0-9.]*')")
    apt-get download -qq "${packages[@]}"
    for archive in ./*.deb; do
        dpkg-deb --extract "$archive" "$tree"
    done
}

# Each tool gets a launcher that points the loader at the compiler's library.
write_launchers() {
    local libraries tool
    libraries=$(find "$tree/usr/lib" -type f -name 'librustc_driver-*.so' -printf '%h' -quit)
    for tool in cargo cargo-clippy clippy-driver rustc rustdoc; do
        cat >"$folder/bin/$tool" <<LAUNCHER
#!/usr/bin/env bash
export LD_LIBRARY_PATH=${libraries@Q}\${LD_LIBRARY_PATH:+:\$LD_LIBRARY_PATH}
exec ${tree@Q}/usr/bin/$tool "\$@"
LAUNCHER
        chmod +x "$folder/bin/$tool"
    done
}

# rustc looks for the wasm linker under this name, beside the host's standard library.
link_lld() {
    local tools
    tools=$(dirname "$(rustc --print target-libdir)")/bin
    mkdir -p "$tools"
    ln --symbolic --force "$(command -v lld-22)" "$tools/rust-lld"
}

# Cargo builds std only for a crate, so give it a blank one. Bitcode lets packaging use LTO.
build_std() {
    local sysroot
    cargo init --quiet --lib --vcs none --name blank blank
    RUSTC_BOOTSTRAP=1 CARGO_ENCODED_RUSTFLAGS=-Cembed-bitcode=yes cargo build --release \
        --manifest-path blank/Cargo.toml --target-dir built --target $target \
        -Zbuild-std=std,panic_abort,test
    sysroot=$(rustc --print target-libdir --target $target)
    mkdir -p "$sysroot"
    find built/$target \( -name '*.rlib' -o -name '*.rmeta' \) -not -name 'libblank*' \
        -exec cp --target-directory "$sysroot" {} +
}

mkdir -p "$folder"
exec {lock}>"$folder/lock"
flock "$lock"
[[ -e $folder/ready ]] && exit

rm -rf "$scratch" "$tree"
mkdir -p "$scratch" "$folder/bin"
cd "$scratch"
unpack
write_launchers
export PATH=$folder/bin:$PATH
unset RUSTC
link_lld
build_std
cd "$folder"
rm -rf "$scratch"
touch ready
