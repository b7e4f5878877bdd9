#!/bin/bash
# With LD_PRELOAD alone, a process gives the store the pages that it has touched.
# shellcheck source=tests/agent/common.sh
. "${top_srcdir:?}/tests/agent/common.sh"

make_files 5000001 unmapped exited left replaced covered forked scribbled cut rewritten
make_files 40M part
make_files 100000 small
start_server

# handed_over NAME STEP OPERAND
handed_over() {
    local steps=(open "$slow/$1" map shared close - touch all "${@:2}")
    expect_equal "bytes for $1" "$(stat -c %s "source/$1")" "$(count bytes alone "$mapper" "${steps[@]}")"
    expect_free "$1" alone
}
handed_over unmapped unmap - leave _exit
handed_over exited
handed_over left leave _exit
handed_over replaced leave exec
handed_over covered cover -
handed_over small unmap -
alone "$mapper" open "$slow/forked" map shared fork - touch all leave _exit >output
expect_free forked alone

uncached=$(count bytes "$mapper" open "$slow/part" map shared touch 2)
expect_equal "bytes for a part" "$uncached" "$(count bytes alone "$mapper" open "$slow/part" map shared touch 2)"
holds_at_least part $((2 * MiB)) || fail "the part is not held"
expect_at_most "what is held of it" "$uncached" "$(held part)"

alone "$mapper" open "$slow/scribbled" map private touch all scribble 70000 >output
expect_equal "what is held but for a page that was written" $((5000001 - $(getconf PAGESIZE))) "$(held scribbled)"
alone "$mapper" open "$slow/scribbled" map private show 70000 >output
expect_free scribbled alone

# It learns nothing of these changes, which take pages from under its mapping.
alone "$mapper" open "$slow/cut" map shared touch all \
    shell "truncate -s 1M source/cut && stat --cached=never $slow/cut" >output
expect_at_most "what is held of a file that was cut" "$MiB" "$(held cut)"

alone "$mapper" open "$slow/rewritten" map shared touch all write "$slow/rewritten" show 0 >output
expect_text output WWWW
expect_equal "what is held of a file that a member wrote" 0 "$(held rewritten)"
