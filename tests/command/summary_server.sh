#!/bin/bash
# The time saved on a slow mount counts the requests that hits spared it, and no others.
# shellcheck source=tests/support/sandbox.sh
. "${top_srcdir:?}/tests/support/sandbox.sh"
# shellcheck source=tests/command/common.sh
. "$top_srcdir/tests/command/common.sh"
# shellcheck source=tests/support/mounts.sh
. "$top_srcdir/tests/support/mounts.sh"
reader=$top_builddir/tests/support/reader

mkdir server
head -c 8192 /dev/urandom >server/data
age_files
share_fake_clock
export SLOWFS_DELAY=20000
timed mount_slowfs server cached -o attr_timeout=3600,entry_timeout=3600
SLOWFS_DIRECT_IO=1 timed mount_slowfs server direct -o attr_timeout=0,entry_timeout=3600

# expect_saving CONDITION ARGUMENT...: of awk, on the seconds `s`, which are negative for a loss.
expect_saving() {
    expect_status 0 timed "$sacache" run --ttl inf "${@:2}"
    awk '/^sacache: (saved|lost)/ { s = $4 / ($5 == "ms" ? 1000 : 1) * ($2 == "lost" ? -1 : 1); n++ }
         END { exit !(n == 1 && '"$1"') }' err || fail "${*:2}: not $1: $(cat err)"
}

# A request takes 20 ms, so a thousand that are spared make 20 s.
loop=(loop:0:1:1 sleep:50 loop:0:2:500)
for mode in --adapt --no-adapt; do
    expect_saving 's > 15' $mode -- "$reader" open:direct/data "${loop[@]}"
    grep -qE 'pread: 99[0-9] of' err || fail "the reads did not hit: $(cat err)"
    expect_prose err "1 bypassed: the server's clock may differ"
    expect_absent err "changed within"
    expect_saving 's < 5' $mode -- "$reader" open:cached/data "${loop[@]}"
    expect_prose err "1,001 bypassed: on a network or FUSE mount"
    # shellcheck disable=SC2016  # for the inner shell
    expect_saving 's < 5' $mode --functions stat -- \
        bash -c 'for ((i = 0; i < 1000; i++)); do [[ -e cached/data ]]; done'
done
expect_saving 's > 0.1' -- "$reader" open:direct/data loop:0:1:1 sleep:50 loop:0:1:30

expect_status 0 timed "$sacache" run -- cksum direct/data direct/data direct/data
expect_prose err "--stable FOLDER"
expect_prose err "suggest -- cksum"
expect_status 0 timed "$sacache" run --stable direct -- cksum direct/data direct/data direct/data
expect_absent err "--stable FOLDER"

# Ten slow reads outrank two thousand quick ones.
expect_status 0 timed "$sacache" run --exclude direct -- "$reader" open:direct/data loop:0:1:10 \
    share-memory open:server/data loop:0:1:2000
expect_prose err "10 bypassed: left out by SACACHE_PATHS or SACACHE_EXCLUDE 2,000 bypassed"
expect_prose err "went to bypassed calls: left out"
