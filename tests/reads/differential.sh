#!/bin/bash
# Random calls give the same results and errno with and without the library.
# TEST_OPERATIONS and TEST_SEED choose a longer or another run.
# shellcheck source=tests/support/reader.sh
. "${top_srcdir:?}/tests/support/reader.sh"
program=$top_builddir/tests/reads/differential
use_fake_clock
operations=${TEST_OPERATIONS:-60000}

declare -A settings=(
    [default]=""
    [eager]="SACACHE_ADAPT=0 SACACHE_TTL=inf"
    [verified]="SACACHE_ADAPT=0 SACACHE_VERIFY=1"
    [tiny]="SACACHE_ADAPT=0 SACACHE_ENTRIES=96 SACACHE_WAYS=3 SACACHE_BLOCK=1000
            SACACHE_REHASH_PERIOD=200"
)
for mode in plain "${!settings[@]}"; do
    mkdir "$mode"
    (cd "$mode" && "$program" --prepare)
done
age_files

(cd plain && "$program" "${TEST_SEED:-1}" "$operations") >expected
expect_equal "checkpoints" $((operations / 10000)) "$(wc -l <expected)"
for mode in "${!settings[@]}"; do
    # shellcheck disable=SC2086  # the settings are several words
    (cd "$mode" && cached ${settings[$mode]} SACACHE_STATS=1 "$program" "${TEST_SEED:-1}" \
        "$operations" 2>../errors) >actual
    cmp expected actual || fail "$mode: $(diff expected actual | head -2)"
    ! grep VERIFY errors || fail "$mode: a stale read"
    hits=$(sed -n 's/^sacache: pread: .* \([0-9]*\) hits.*/\1/p' errors | tail -1)
    echo "$mode: $hits hits by pread"
    # With an open every few calls, SACACHE_ADAPT rightly steps aside once its opening credit is spent.
    least=$([[ $mode == default ]] && echo 60 || echo $((operations / 50)))
    ((hits > least)) || fail "$mode: too few hits to prove anything"
done
