#!/bin/bash
# slowfs counts and fails as it is told to. If it did not, the tests that rely on it would prove nothing.
# shellcheck source=tests/support/sandbox.sh
. "${top_srcdir:?}/tests/support/sandbox.sh"
# shellcheck source=tests/support/common.sh
. "$top_srcdir/tests/support/common.sh"
# shellcheck source=tests/support/mounts.sh
. "$top_srcdir/tests/support/mounts.sh"

mkdir -p server/folder
touch server/folder/{1..9}
head -c 100000 /dev/zero >server/data
ln -s data server/link
SLOWFS_MBPS=50 SLOWFS_REQUESTS=$scratch/requests mount_slowfs server mount -o attr_timeout=0,entry_timeout=0

cmp mount/link server/data
ls mount/folder >/dev/null
mkdir mount/made
for count in open=1 readlink=1 readdir=1 change=1 write=0 bytes=100000; do
    expect_equal "the count of ${count%=*}" "${count#*=}" "$(slowfs_requests requests "${count%=*}")"
done
expect_equal "all round trips" $((4 + $(slowfs_requests requests getattr) + $(slowfs_requests requests read))) \
    "$(slowfs_requests requests)"

# refused KIND PART COMMAND...
refused() {
    slowfs_fail "$1" EREMOTEIO "$2"
    ! "${@:3}" >/dev/null 2>errors || fail "${*:3} succeeded"
    expect_text errors "Remote I/O error"
    stat mount/made >/dev/null || fail "the fault reached another path"
    slowfs_recover
    "${@:3}" >/dev/null
}
refused getattr data stat mount/data
refused open data cat mount/data
refused read data cat mount/data
refused readdir folder ls mount/folder
refused readlink link readlink -v mount/link
refused statfs data stat -f mount/data
refused access folder env -C mount/folder true
refused change new mkdir mount/new

slowfs_cut 4 folder
expect_equal "the names in a listing that is cut" 4 "$(find mount/folder -type f | wc -l)"
