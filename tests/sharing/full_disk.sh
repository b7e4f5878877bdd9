#!/bin/bash
# A tmpfs that is small, is full, or fills up: never SIGBUS.
# shellcheck source=tests/support/sandbox.sh
. "${top_srcdir:?}/tests/support/sandbox.sh"
need_sandbox
# shellcheck source=tests/sharing/common.sh
. "$top_srcdir/tests/sharing/common.sh"

mount -n -t tmpfs -o size=16m tmpfs "$SACACHE_SHARE_DIR"
trap 'cd / && umount "$SACACHE_SHARE_DIR" && rm -rf "$scratch" "$SACACHE_SHARE_DIR"' EXIT
export SACACHE_SHARE=small SACACHE_SEED=1

fill() {
    ! cat /dev/zero >"$SACACHE_SHARE_DIR/filler" 2>/dev/null || fail "the tmpfs did not fill"
}

expect_status 0 "$member" 0 100
expect_one_line "is smaller than requested, for lack of space: 8192 KiB"
expect_status 0 "$member" 0 100
expect_equal "the next member" 100 "$(cat out err)"

# Others take the space that the table has not used yet.
fill
expect_equal "on a full disk" 100 "$("$member" 0 100)"
expect_status 0 "$member" "$first_block" 3000
expect_status 0 "$member" 0 20000
expect_status 0 "$member" 0 50
(($("$member" 0 50) >= 40)) || fail "the table is of no use on a full disk"
"$sacache" share show small >out
expect_prose out "outgrown yes: its file system filled up"

SACACHE_SHARE=another expect_status 0 "$member" 0 1
expect_one_line "there is no space for it; using a private table"
expect_equal "what the failure left" small "$(ls -A "$SACACHE_SHARE_DIR"/sacache-*)"
expect_equal "the table of a run, which needs no tmpfs" 100 \
    "$("$sacache" run -q --share run -- sh -c "'$member' 0 100 >/dev/null; '$member' 0 100")"

rm "$SACACHE_SHARE_DIR/filler"
expect_status 0 "$member" "$first_block" 500
(($("$member" "$first_block" 500) >= 450)) || fail "the table does not grow when there is space again"

# It fills before the first entry.
SACACHE_SHARE=empty SACACHE_MEMORY=2M expect_status 0 "$member" 0 0
fill
expect_equal "with no space for any entry" 0 "$(SACACHE_SHARE=empty "$member" 0 1000)"
