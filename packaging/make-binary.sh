#!/bin/bash
# make-binary.sh VERSION: builds, into the current folder, a tarball that runs wherever it is
# unpacked on glibc 2.28 or later. PROCESSOR, GCC_VERSION and CONFIGURE_FLAGS change how.
set -euo pipefail
source=$(cd "$(dirname "$0")/.." && pwd)
# shellcheck source=packaging/toolchains.sh
. "$source/packaging/toolchains.sh"

processor=${PROCESSOR:-$(uname -m)}
gcc_version=${GCC_VERSION:-8}
name=sacache-$1-linux-$processor
build=$PWD/binary-build/$processor-gcc-$gcc_version
tree=$build/stage/$name
libraries=$PWD/toolchains/libraries-$processor
read -ra flags <<<"${CONFIGURE_FLAGS:-}"

build_and_install() {
    unset MAKEFLAGS MFLAGS MAKELEVEL
    mkdir -p "$build"
    rm -rf "$build/stage"
    (cd "$build" && "$source/configure" -q --prefix="/$name" "${compiler_flags[@]}" \
        "${library_flags[@]}" "${flags[@]}")
    make -s -C "$build" -j"$(nproc)" LIBTOOLFLAGS=--quiet install-strip DESTDIR="$build/stage" \
        2>&1 >/dev/null | { grep -v "libtool --finish" >&2 || :; }
}

make_relocatable() {
    find "$tree" -name '*.la' -delete
    # shellcheck disable=SC2016  # pkg-config's own notation
    sed -i 's|^prefix=.*|prefix=${pcfiledir}/../..|' "$tree"/lib/pkgconfig/*.pc
}

# For what is linked in statically.
add_licenses() {
    local package
    for package in libcsv-dev libjansson-dev liblzma-dev libxxhash-dev libzstd-dev zlib1g-dev; do
        install -D -m 644 "$libraries/usr/share/doc/$package/copyright" \
            "$tree/share/doc/sacache/licenses/${package%-dev}"
    done
}

# It must need nothing but glibc, of which no version after 2.28, and name no folder of this machine.
verify() {
    local needs unwanted
    needs=$(find "$tree"/{bin,lib} -type f ! -name '*.pc' -exec readelf -dVW {} +)
    unwanted=$(grep -E 'NEEDED|R(UN)?PATH|Name: GLIBC_2\.(29|[3-9][0-9])' <<<"$needs" |
        grep -vE '\[(ld-linux.*|lib(c|dl|m|pthread|rt))\.so\.[0-9]\]') || return 0
    give_up "the binaries would not run everywhere: $unwanted"
}

static_libraries "$libraries" "$processor"
old_glibc_compiler "$PWD/toolchains/gcc-$gcc_version-$processor" "$processor" "$gcc_version"
build_and_install
make_relocatable
add_licenses
verify
tar -C "$build/stage" --owner=0 --group=0 --numeric-owner --sort=name -cJf "$name.tar.xz" "$name"
echo "Made $name.tar.xz"
