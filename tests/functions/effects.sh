#!/bin/bash
# errno, the floating-point environment and signgam; recursion, jumps, exceptions; SACACHE_VERIFY.
# shellcheck source=tests/functions/common.sh
. "${top_srcdir:?}/tests/functions/common.sh"

compile_subject effects
run() {
    same_output "@$here/subject.list; double lgamma(double); lgammal" "${@:2}" ./effects "$1"
}

# No entry needs more than two real calls to settle what it does to errno, or three for the flags.
run errors
expect_counts checked_root '.calls == 96 and .misses <= 16 and .bypassed == {}'
expect_counts clear_errno '.calls == 48 and .misses <= 8 and .bypassed == {}'
run retries
expect_counts busy_at_first '.bypassed == {failed: 3} and .misses == 1 and .hits == 2'

run rounding
expect_counts divide '.misses == 8 and .hits == 16'
expect_counts divide_long '.misses == 4 and .hits == 8'
expect_counts round_upward '.bypassed == {side_effect: 3}'
run flushing
expect_counts divide '.misses == 2 and .hits == 4'
run flags
expect_counts divide '.calls == 192 and .misses <= 48 and .bypassed == {}'
expect_counts divide_long '.calls == 192 and .misses <= 48 and .bypassed == {}'
run traps
expect_text actual trapped
expect_counts divide '.hits == 2'

run signs
expect_counts lgamma '.hits >= 5'
expect_counts lgammal '.hits >= 5'
run signs_in_a_thread
expect_counts lgammal '.hits >= 1 and .bypassed == {side_effect: 9}'

run recursion
expect_real_calls 26
(ulimit -s 8192 && run depth)
expect_counts descend '.misses > 100 and .bypassed.too_deep > 0'
run depth_in_a_thread
expect_counts descend '.misses > 10 and .bypassed.too_deep > 0'

# More jumps than there are buffers to lend for so long a key.
run jumps SACACHE_BLOCK=8K
expect_counts jump_if_odd '.misses == 2 and .hits == 198 and .bypassed == {}'

run crowd SACACHE_ADAPT=0 SACACHE_ENTRIES=64 SACACHE_WAYS=8 SACACHE_REHASH_PERIOD=500
expect_equal "results under threads and signals" "0 wrong" "$(cat actual)"
expect_json log.json '.totals.hits > 1000 and .totals.rehashes > 0'

read -ra c_compiler <<<"${CXX:-c++}"
compile_library throwing -DLIBRARY "$here/throwing.cc"
compile -o throwing "$here/throwing.cc" -lthrowing
same_output 'double _ZN6shapes4areaEeRi(long double side, int &corners)' ./throwing
expect_text actual unwound
expect_counts _ZN6shapes4areaEeRi '.misses == 1 and .hits == 2'

for impurity in result:ticket output:ticket_into errno:ticket_errno; do
    command=(./effects "impure_${impurity%:*}")
    "${command[@]}" >expected 2>errors
    cached SACACHE_FUNCTIONS="@$here/subject.list" SACACHE_VERIFY=0 "${command[@]}" >actual 2>errors
    ! cmp -s expected actual || fail "$impurity was not cached, so verifying proves nothing"
    rm log.json
    cached SACACHE_FUNCTIONS="@$here/subject.list" SACACHE_VERIFY=1 SACACHE_LOG=log.json \
        "${command[@]}" >actual 2>errors
    diff expected actual || fail "verifying did not return the real $impurity"
    expect_equal messages 1 "$(grep -c "^sacache: SACACHE_VERIFY: ${impurity#*:} gave" errors)"
    expect_counts "${impurity#*:}" '.bypassed == {verify_failed: 1}'
done
