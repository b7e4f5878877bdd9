#!/bin/bash
# Under a limit on address space the program keeps nine tenths of it, and caching goes on.
# shellcheck source=tests/sharing/common.sh
# shellcheck disable=SC2016  # the commands' own variables
. "${top_srcdir:?}/tests/sharing/common.sh"
[[ -r /proc/sysvipc/shm ]] || skip "there is no System V shared memory"
need jq jq

limited=$top_builddir/tests/sharing/limited kibibytes=1000000
head -c 100M /dev/zero >data
head -c 1M /dev/zero >small
age_files

# run [OPTION...] -- COMMAND...: the last thing that `limited` does is to read a few blocks again.
run() {
    rm -f log.json
    LD_PRELOAD=$fake_clock "$sacache" run --quiet --no-adapt --log log.json "$@" 2>err || fail "$*: $(cat err)"
    expect_json log.json '.totals.hits >= 100'
}

for share in run off made-under-a-limit; do
    (ulimit -v $kibibytes && run --share $share -- "$limited" data 0 0)
done
expect_one_line "ulimit -v"

"$sacache" run --quiet --share made-earlier -- true
(ulimit -v $kibibytes && run --share made-earlier -- "$limited" data 0 0)
expect_one_line "ulimit -v; using a private table"

run --share run -- bash -c 'ulimit -v $1 && exec "$2" data 0 0' - $kibibytes "$limited"
expect_one_line "ulimit -v; using a private table"

(ulimit -v $kibibytes && run --share off --entries 64M -- "$limited" data 0 0)
expect_one_line "ulimit -v"

# It lowers the limit itself, with the table full.
for share in run off made-earlier; do
    run --share $share -- "$limited" data $kibibytes 0
    expect_equal "what was said" "" "$(cat err)"
done

# Other threads are reading meanwhile, so what they may be using stays.
run --share run -- "$limited" small $((2 * kibibytes)) 2
