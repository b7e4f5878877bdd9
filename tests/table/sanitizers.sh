#!/bin/bash
# The table's threaded tests, under ThreadSanitizer and AddressSanitizer.
# shellcheck source=tests/support/common.sh
. "${top_srcdir:?}/tests/support/common.sh"
need clang clang

# The sanitizers of clang 14 cannot cope with the widest randomizing of addresses.
run() {
    setarch -R "$@"
}

# Inlining takes the compiler longer than the run. A sanitizer needs no race to be lost in order to see
# it, and so fewer requests do.
quickly=(-O0 -Dalways_inline=unused -DREQUESTS=6000)

echo 'int main(void) { return 0; }' >empty.c
for sanitizer in thread address,undefined; do
    { clang -fsanitize="$sanitizer" empty.c -o empty && run ./empty; } ||
        skip "-fsanitize=$sanitizer does not work here (Debian package libclang-rt-dev)"
    # glibc's own <sys/platform/x86.h> shifts a 1 into the sign bit.
    clang -std=gnu11 -D_GNU_SOURCE "${quickly[@]}" -g -pthread -fsanitize="$sanitizer" \
        -fno-sanitize=shift-base -fno-sanitize-recover=all \
        -I"$top_srcdir/src" -I"$top_srcdir/tests" \
        "$top_srcdir"/src/cache/{,shared/}*.c "$top_srcdir"/tests/{support/unit.c,table/test_threads.c} \
        -lcunit -o threads
    run ./threads || fail "the threaded tests under -fsanitize=$sanitizer"
done
