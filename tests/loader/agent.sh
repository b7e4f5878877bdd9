#!/bin/bash
# The first dlopen loads the real file, and waits for no more of it. The agent makes the copy.
# shellcheck disable=SC2016  # for the inner shells
# shellcheck source=tests/loader/common.sh
. "${top_srcdir:?}/tests/loader/common.sh"

need jq jq
plugin source/large.so 1
cp source/large.so source/huge.so
truncate -s 20M source/large.so
truncate -s 1G source/huge.so
age_files

export sacache store=$scratch/store BASH_ENV=$top_srcdir/tests/agent/inside.sh
bytes_for() {
    local before
    before=$(slowfs_requests "$scratch/requests" bytes)
    "$@" >output
    echo $(($(slowfs_requests "$scratch/requests" bytes) - before))
}

uncached=$(bytes_for "$host" open "$slow/large.so")
expect_equal "bytes with the agent stopped" "$uncached" "$(bytes_for served --store "$store" -- \
    bash -c 'kill -STOP "$(await agent_of $PPID)" && exec "$@"' - "$host" open "$slow/large.so" copies copies)"
expect_copies "the first dlopen" ""

served --store "$store" -- "$host" open "$slow/large.so" shell "bash -c 'await is_whole large.so'" >output
expect_equal "bytes in the next run" 0 \
    "$(bytes_for served --store "$store" -- "$host" open "$slow/large.so" copies copies)"
expect_copies "the next run" large.so
expect_text output "value 1"

# On FUSE the agent's open may drop what the linker has just fetched, so that may come again.
bytes=$(bytes_for served --store "$store" -- "$host" open "$slow/huge.so")
((bytes <= 1 << 20)) || fail "$bytes bytes were fetched of a huge library, of which $uncached were used"
