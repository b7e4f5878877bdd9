#!/bin/bash
# An installed tree works by itself, wherever it is moved, and uninstalls cleanly.
# shellcheck source=tests/command/common.sh
. "${top_srcdir:?}/tests/command/common.sh"

need pkg-config pkgconf
stage=$scratch/stage
make_staged() {
    MAKEFLAGS='' make -s -C "$top_builddir" "$1" DESTDIR="$stage" >make.log 2>&1 ||
        fail "make $1: $(cat make.log)"
}
installed() {
    find "$stage" -path "*/$1" ! -type d | grep . || fail "$1 was not installed"
}

make_staged install
for file in man1/sacache.1 man3/sacache.3 man7/libsacache.7 completions/sacache LICENSE \
    sacache/sacache-audit.so; do
    installed $file >/dev/null
done
docdir=$(dirname "$(installed README.md)")
while read -r file; do
    cmp "$top_srcdir/$file" "$docdir/$file" || fail "$file was not installed"
done < <(cd "$top_srcdir" && find docs examples | grep -E '\.(md|png|svg|sh|py|[ch])$' |
    grep -v ^examples/paper/)
[[ -x $docdir/examples/sqlite/demo.sh ]] || fail "the installed demo cannot be run"
cmp "$top_srcdir/tests/support/slowfs.c" "$docdir/tests/support/slowfs.c" ||
    fail "the installed demo of slow storage lacks its mount"
libdir=$(dirname "$(installed libsacache.so)")

LD_LIBRARY_PATH=$libdir LD_PRELOAD=libsacache.so SACACHE_ADAPT=0 SACACHE_LOG=bare.json \
    cksum /etc/passwd /etc/passwd >out
expect_json bare.json '.totals.hits > 0'

program=$(installed bin/sacache)
for place in "$scratch/moved" "$scratch/with a space"; do
    cp -a "$stage" "$place"
    moved=$place${program#"$stage"}
    ln -sf "$moved" link
    [[ $(./link settings --library) -ef $place${libdir#"$stage"}/libsacache.so ]] ||
        fail "$moved uses $(./link settings --library)"
    expect_status 0 "$moved" run --no-adapt --log moved.json -- cksum /etc/passwd /etc/passwd
    expect_json moved.json '.totals.hits > 0'
    rm moved.json
done

read -ra flags < <(PKG_CONFIG_SYSROOT_DIR=$stage PKG_CONFIG_LIBDIR=$libdir/pkgconfig \
    pkg-config --cflags --libs sacache-core)
strict=(-Wall -Wextra -Werror -pedantic)
cc -std=c99 "${strict[@]}" "$(installed collatz.c)" "${flags[@]}" -o collatz
LD_LIBRARY_PATH=$libdir ./collatz >out
expect_text out "837799 takes 524 steps"

cat >user.cc <<'END'
#include <sacache.h>
int main()
{
    sacache_config config = {};
    sacache *cache = sacache_create(&config);
    return sacache_put(cache, "k", 1, "v", 1) != SACACHE_OK;
}
END
c++ -std=c++11 "${strict[@]}" user.cc "${flags[@]}" -o user
LD_LIBRARY_PATH=$libdir ./user

make_staged uninstall
expect_equal "what is left after make uninstall" "" "$(find "$stage" ! -type d)"
