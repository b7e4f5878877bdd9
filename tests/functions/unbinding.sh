#!/bin/bash
# A function that is cheaper than a hit is unbound, and bound again, and pointers to it stay equal.
# shellcheck source=tests/functions/common.sh
. "${top_srcdir:?}/tests/functions/common.sh"

use_fake_clock
compile_library answer "$here/plugin.c"
compile_library other -DCALLER_ONLY "$here/plugin.c"

# check PROTECTION FLAG...
check() {
    compile -o unbound "${@:2}" "$here/unbound.c" -lanswer
    cached SACACHE_FUNCTIONS='int answer(int)' ./unbound >actual
    diff - actual <<END || fail "with ${*:2}"
at first: stub, pointers equal, 10 10
judged: direct, pointers equal, 10 10
soon: direct, pointers equal, 10 10
later: stub, pointers equal, 10 10
judged: direct, pointers equal, 10 10
soon: direct, pointers equal, 10 10
later: stub, pointers equal, 10 10
its page: $1
END
}

check rw- -Wl,-z,lazy
check r-- -Wl,-z,now,-z,relro
check rw- -fno-pie -no-pie -Wl,-z,lazy
