#!/bin/bash
# A copy of an ext4 image that is taken while it is mounted is what a loss of power would leave.
# shellcheck source=tests/support/sandbox.sh
. "${top_srcdir:?}/tests/support/sandbox.sh"
# shellcheck source=tests/support/common.sh
. "$top_srcdir/tests/support/common.sh"
# shellcheck source=tests/support/mounts.sh
. "$top_srcdir/tests/support/mounts.sh"
need_sandbox
need mkfs.ext4 e2fsprogs
fill=$top_builddir/tests/contents/fill

mkdir disk
truncate -s 64M image
mkfs.ext4 -q -b 4096 -I 256 image
mount -n -o loop image disk 2>/dev/null || skip "cannot mount a loop device here"
boot_id=/proc/sys/kernel/random/boot_id
printf '%036d\n' 0 >boot_id
mount -n --bind boot_id "$boot_id"
trap 'umount -n "$boot_id" && cd / && unmount_all && rm -rf "$scratch"' EXIT

# Each kind of file is read in full, and a wrong byte ends the program.
served() {
    local whole parts
    whole=$("$fill" disk/cache 0 open "$1" 20 30000) &&
        parts=$("$fill" disk/cache 0 read "$1" 20 90000 20000) && echo $((whole + parts))
}

keep() {
    "$fill" disk/cache 0 add "$1" 20 30000 >/dev/null
    "$fill" disk/cache 0 add "$1" 20 90000 20000 >/dev/null
}

lost=0
keep 0
sync -f disk
for round in 1 2 3 4; do
    keep $((round * 100))
    # The names reach the journal. Some rounds also write out the accounts, and some the maps.
    ((round % 2)) || sync disk/cache/{ledger,table}
    ((round < 3)) || sync disk/cache/files/*.map
    echo "$round" >disk/round && sync disk/round
    cp --sparse=always image crashed
    umount -n disk
    mv crashed image
    mount -n -o loop image disk
    printf '%036d\n' "$round" >boot_id

    expect_equal "what was on the disk" 40 "$(served 0)"
    count=$(served $((round * 100)))
    ((lost += 40 - count)) || true
    keep $((round * 100))
    expect_equal "what was kept again" 40 "$(served $((round * 100)))"
    "$sacache" store check disk/cache >out || fail "$(cat out)"
    sync -f disk
done
((lost)) || skip "the kernel had written every copy out"
