#!/bin/bash
# At a lock the server is asked, although FUSE would answer fstat from its cache for an hour.
# shellcheck source=tests/support/sandbox.sh
. "${top_srcdir:?}/tests/support/sandbox.sh"
# shellcheck source=tests/support/reader.sh
. "$top_srcdir/tests/support/reader.sh"
export SACACHE_ADAPT=0 SACACHE_TTL=inf

mkdir server
make_file new 10
make_file server/plain 10
cp server/plain server/stale
cp server/plain server/locked
age_files

# rewritten FILE STEP COMMAND...: the file changes behind the mount, and then the step is taken.
rewritten() {
    "${@:3}" "$reader" "open:mount/$1" loop:0:1:1 sleep:50 loop:0:10:2 \
        "run:dd if=new of=server/$1 conv=notrunc status=none" "$2" loop:0:10:2
}

compare() {
    right=$(rewritten plain lock env)
    [[ $(rewritten stale loop:0:1:0 cached) != "$right" ]] || fail "the cache was not hitting"
    expect_equal "the checksum" "$right" "$(rewritten locked lock cached)"
}

with_fuse server mount direct_io,attr_timeout=3600,entry_timeout=3600 compare
