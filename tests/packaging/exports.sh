#!/bin/bash
# Each library exports what its list says, and brings nothing else into a process.
# shellcheck source=tests/command/common.sh
. "${top_srcdir:?}/tests/command/common.sh"

core=$top_builddir/.libs/libsacache-core.so

exports() {
    nm -D --defined-only "$1" | awk '$2 != "A" { print $3 }' | sort
}

# dynamic LIBRARY TAG
dynamic() {
    objdump -p "$1" | awk -v tag="$2" '$1 == tag { print $2 }'
}

sort "$top_srcdir"/preload/*/exports.txt >listed
[[ $(uname -m) != aarch64 ]] || sed -i s/GLIBC_2.15/GLIBC_2.17/ listed
exports "$library" | diff listed - ||
    fail "libsacache.so (>) differs from preload/*/exports.txt (<)"

# Programs are linked against these: add to them under a new version, and never take one away.
{
    printf 'sacache_%s@@SACACHE_0.1\n' create destroy get get_config misses put rehashes
    printf 'sacache_%s@@SACACHE_0.2\n' create_with_policy get_policy open_shared remove_shared
} | sort >listed
exports "$core" | diff listed - || fail "libsacache-core (>) differs from its released names (<)"
expect_equal "the functions in sacache.h" "$(cut -d @ -f 1 listed | sort)" \
    "$(grep -oP '\bsacache_\w+(?=\()' "$top_srcdir/src/cache/sacache.h" | sort -u)"

expect_equal "the soname" libsacache.so "$(dynamic "$library" SONAME)"
expect_equal "the soname" libsacache-core.so.0 "$(dynamic "$core" SONAME)"
for each in "$library" "$core"; do
    expect_equal "what $each needs beyond glibc" "" \
        "$(dynamic "$each" NEEDED | grep -vE '^(ld-linux|lib(c|dl|pthread)\.so)' || true)"
    readelf -lW "$each" | grep -qE 'GNU_STACK.* RW ' || fail "$each asks for an executable stack"
done
