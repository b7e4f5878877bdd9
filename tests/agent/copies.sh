#!/bin/bash
# What the agent copies, and what that costs the server.
# shellcheck disable=SC2016  # for the inner shells
# shellcheck source=tests/agent/common.sh
. "${top_srcdir:?}/tests/agent/common.sh"

make_files 20000001 full most foreign
make_files 8M unwanted filler last
make_files 900000 sent begun sampled
make_files 6M reopened
truncate -s 2G source/huge
mkdir source/folder
make_files 30M folder/removed
chown 1234 source/foreign 2>/dev/null || true
chmod 444 source/foreign
start_server

await_open=$(in_bash 'await has_open "$(await agent_of $launcher)" "$name"')
await_whole=$(in_bash 'await is_whole "$name"')
export name

name=full
bytes=$(count bytes run "$mapper" open "$slow/full" map shared shell "$await_open" touch all shell "$await_whole")
expect_at_most "bytes for a file that is touched in full" 20000001 "$bytes"
expect_free full

name=most
run "$mapper" open "$slow/most" map private shell "$await_open" scribble 5000 touch 12 shell "$await_whole" >output
expect_free most

name=huge
bytes=$(count bytes run "$mapper" open "$slow/huge" map shared shell "$await_open" touch 3 \
    shell "$(in_bash 'await holds_at_least huge $((3 * MiB))')")
uncached=$(count bytes "$mapper" open "$slow/huge" map shared touch 3)
expect_at_most "bytes for a little of a huge file" "$uncached" "$bytes"
expect_at_most "what is held of it" "$bytes" "$(held huge)"

# Here mincore calls every page resident.
name=foreign
if [[ $(stat -c %u source/foreign) == 1234 ]]; then
    as_other=(setpriv --bounding-set=-all --inh-caps=-all env LD_PRELOAD="$fake_clock"
        BASH_ENV="$top_srcdir/tests/agent/inside.sh" "$sacache" run --quiet --stable "$slow" --store "$store")
    bytes=$(count bytes "${as_other[@]}" "$mapper" open "$slow/foreign" map shared shell "$await_open" touch 2 \
        shell "$(in_bash 'await holds_at_least foreign $((2 * MiB))')")
    expect_at_most "bytes for a little of another user's file" \
        "$(count bytes "$mapper" open "$slow/foreign" map shared touch 2)" "$bytes"
fi

name=sent
run "$mapper" open "$slow/sent" send copy-of-sent close - shell "$await_whole"
cmp source/sent copy-of-sent
expect_free sent
name=begun
peek=(open "$slow/begun" read 64 close -)
expect_at_most "bytes for the head of a small file" 200000 "$(count bytes run "$mapper" "${peek[@]}")"
run "$mapper" "${peek[@]}" shell "$await_whole"
expect_free begun
name=sampled
run "$mapper" open "$slow/sampled" map shared show 0 unmap - shell "$await_whole" >output
expect_free sampled

name=reopened
peek=(open "$slow/reopened" read 64 close -)
expect_at_most "bytes for the head of a large file" "$MiB" "$(count bytes run "$mapper" "${peek[@]}")"
steps=()
for _ in {1..8}; do
    steps+=("${peek[@]}")
done
run "$mapper" "${steps[@]}" shell "$await_whole"
expect_equal "opens of a file that is often opened" 0 "$(count open run "$mapper" "${steps[@]}")"

# The server would hide it under another name while the agent has it open.
name=removed
run "$mapper" open "$slow/folder/removed" map shared close - shell "$await_open" unmap - \
    shell "rm $slow/folder/removed && rmdir $slow/folder"

# A table of its own keeps the store's budget for copies.
store=$scratch/small
small=(--share small --store-size 14M)
run "${small[@]}" cksum "$slow/filler" >output
name=unwanted
run "${small[@]}" "$mapper" open "$slow/unwanted" map shared shell "$await_open" touch 2 >output
is_whole filler || fail "a guess has evicted a file"
expect_at_most "what is held of a file that does not fit" $((4 * MiB)) "$(held unwanted)"

# It also serves a named table, with no store on disk.
name=last
named() {
    (LD_PRELOAD=$fake_clock exec "$sacache" run --quiet --stable "$slow" --share named "$@")
}
named true
store=$(echo memory/*/.store-*-named)
BASH_ENV=$top_srcdir/tests/agent/inside.sh named "$mapper" open "$slow/last" map shared touch 4 shell "$await_whole" >output
expect_free last named
