#!/bin/bash
# Every notation of a prototype, with the library's own count of the calls that reached it.
# shellcheck source=tests/functions/common.sh
. "${top_srcdir:?}/tests/functions/common.sh"

compile_subject arguments
run() {
    same_output "@$here/subject.list" "${@:2}" ./arguments "$1"
}

run junk
expect_real_calls 2
run bits
expect_real_calls 5
run strings
expect_real_calls 5
run buffers
expect_real_calls 6
run pointers
expect_real_calls 10
run padding
expect_real_calls 1

run odd_buffers
expect_counts scale '.hits == 2 and .bypassed == {unusual_arguments: 3}'
expect_counts add_up '.bypassed == {unusual_arguments: 3, too_large: 3}'
run odd_buffers SACACHE_BLOCK=1M SACACHE_ENTRIES=64
expect_counts add_up '.misses == 1 and .hits == 2'

run static_strings
expect_counts static_name '.misses == 2 and .hits == 4'
expect_counts thread_name '.hits >= 9'
expect_counts constant_name '.misses == 3 and .hits == 6'
expect_counts heap_name '.bypassed == {side_effect: 3}'

run owned_strings MALLOC_PERTURB_=165
expect_real_calls 2
