#!/bin/bash
# The functions that an old glibc lacks work under the library, whether they are cached or not.
# shellcheck source=tests/support/common.sh
. "${top_srcdir:?}/tests/support/common.sh"

for functions in read 'read;stat'; do
    mkdir "$functions"
    env -C "$functions" LD_PRELOAD="$library" SACACHE_FUNCTIONS="$functions" \
        "$top_builddir/tests/portability/newer_functions" || fail "with $functions"
done
