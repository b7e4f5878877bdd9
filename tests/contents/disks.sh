#!/bin/bash
# A store on a disk that fills up or turns read-only, and on the slow storage itself.
# shellcheck source=tests/support/sandbox.sh
. "${top_srcdir:?}/tests/support/sandbox.sh"
# shellcheck source=tests/support/common.sh
. "$top_srcdir/tests/support/common.sh"
# shellcheck source=tests/support/mounts.sh
. "$top_srcdir/tests/support/mounts.sh"
need_sandbox
fill=$top_builddir/tests/contents/fill

mkdir disk
mount -n -t tmpfs -o size=16m tmpfs disk
expect_equal "before it fills" 20 "$("$fill" disk/cache 0 add 0 20 10000)"
"$fill" disk/cache 0 add 50 1 900000 9000 >/dev/null
! cat /dev/zero >disk/filler 2>/dev/null || fail "the tmpfs did not fill"

expect_equal "kept on a full disk" 0 "$("$fill" disk/cache 0 add 100 500 10000)"
expect_equal "a part on a full disk" 0 "$("$fill" disk/cache 0 add 50 1 900000)"
expect_equal "served from a full disk" 20 "$("$fill" disk/cache 0 open 0 20 10000)"
expect_equal "the part that was there" 1 "$("$fill" disk/cache 0 read 50 1 900000 9000)"
"$sacache" store show --json disk/cache >show.json
expect_json show.json '(.size / 1048576 | round) == 8 and .files == 21 and .refusals.disk_full == 501'
expect_equal "what the refusals left" 22 "$(find disk/cache/files -type f | wc -l)"
! "$fill" disk/second 0 add 0 1 1 2>err || fail "a store was made on a full disk"
expect_text err "No space left on device"

rm disk/filler
expect_equal "with space again" 400 "$("$fill" disk/cache 0 add 100 400 10000)"
expect_equal "the part, completed" 1 "$("$fill" disk/cache 0 add 50 1 900000)"
expect_equal check "421 checked, 0 damaged" "$("$sacache" store check disk/cache)"

# Only the copies' folder fails, so the members can still join.
mount -n --bind disk/cache/files disk/cache/files
mount -n -o remount,bind,ro disk/cache/files
expect_equal "kept on a failing disk" 0 "$("$fill" disk/cache 0 add 900 5 10000)"
expect_equal "served from a failing disk" 20 "$("$fill" disk/cache 0 open 0 20 10000)"
"$sacache" store show disk/cache >out
expect_text out "not kept   5, since its folder could not be written"

mkdir server
mount_slowfs "$scratch/server" "$scratch/slow"
! "$fill" slow/cache 0 add 0 1 1 2>err || fail "a store was made on FUSE"
expect_text err "must be on a local disk"
expect_equal "what that left" "" "$(ls -A server)"
