#!/bin/bash
# On FUSE with direct_io, a file that changed behind the mount gives its new bytes when it is opened again.
# shellcheck source=tests/support/sandbox.sh
. "${top_srcdir:?}/tests/support/sandbox.sh"
# shellcheck source=tests/support/reader.sh
. "$top_srcdir/tests/support/reader.sh"
# shellcheck source=tests/support/mounts.sh
. "$top_srcdir/tests/support/mounts.sh"
need bindfs bindfs
need squashfuse squashfuse
need mksquashfs squashfs-tools
build_slowfs
use_fake_clock
export SLOWFS_DIRECT_IO=1

make_file old 2
make_file new 2
replace='cp ../new server/g && mv server/g server/f'
rewrite='dd if=../new of=server/f conv=notrunc status=none'
# Long enough for any stamps to settle.
wait=(loop:0:1:1 sleep:2200)

# changed COMMAND STEP...: after the steps, mount/f hits until the command changes it. The old
# descriptor is read on, and so is each new one.
changed() {
    local steps=("${@:2}" open:mount/f "${wait[@]}" loop:0:2:3)
    steps+=("run:$1" lock "${wait[@]}" loop:0:2:3 open:mount/f "${wait[@]}")
    expect_equal "the checksum after reopening" "$("$reader" open:../new loop:0:2:3 stream:3)" \
        "$(cached SACACHE_ADAPT=0 SACACHE_LOG=log.json "$reader" "${steps[@]}" \
            restart loop:0:2:3 stream:3)"
    expect_json log.json '.functions[] | select(.name == "pread") | .hits >= 8'
}

bindfs_replaced() { bindfs -o direct_io server mount && changed "$replace"; }
bindfs_rewritten() { bindfs -o direct_io server mount && changed "$rewrite"; }
sshfs_replaced() { mount_sshfs server mount -o direct_io,dir_cache=no && changed "$replace"; }
sshfs_rewritten() { mount_sshfs server mount -o direct_io && changed "$rewrite"; }
slowfs_replaced() { mount_slowfs server mount && changed "$replace"; }
writeback_rewritten() { SLOWFS_WRITEBACK=1 mount_slowfs server mount && changed "$rewrite"; }

image_swapped() {
    mksquashfs server old.img -all-time 0 -quiet -no-progress
    cp ../new server/f
    mksquashfs server new.img -all-time 0 -quiet -no-progress
    mkdir image
    squashfuse old.img image
    bindfs -o direct_io image mount
    local swap='umount mount && umount -l image && squashfuse new.img image &&
        bindfs -o direct_io image mount'
    expect_equal "the checksum after the swap" "$("$reader" open:../new loop:0:2:3)" \
        "$(cached SACACHE_ADAPT=0 SACACHE_LOG=log.json "$reader" open:mount/f loop:0:2:3 close \
            "run:($swap) >/dev/null" open:mount/f "${wait[@]}" \
            restart loop:0:2:3)"
    expect_json log.json '.functions[] | select(.name == "pread") | .hits >= 8'
}

# FUSE gets the device number of the tmpfs, and would answer a plain fstat from its cache.
device_reused() {
    mount -t tmpfs tmpfs mount
    cp ../old mount/f
    changed "$rewrite" open:mount/f loop:0:1:1 close \
        'run:umount mount && sleep 0.3 &&
            SLOWFS_DIRECT_IO=1 ../slowfs server mount -o attr_timeout=60,entry_timeout=60'
}

cases=(image_swapped device_reused bindfs_replaced bindfs_rewritten sshfs_replaced sshfs_rewritten
    slowfs_replaced writeback_rewritten)
declare -A jobs
for name in "${cases[@]}"; do
    mkdir -p "$name/server" "$name/mount"
    cp old "$name/server/f"
    (cd "$name" && trap - EXIT && "$name") &
    jobs[$name]=$!
    # So that no other mount takes a device number that these two set free.
    [[ $name != image_swapped ]] || while kill -0 $! 2>/dev/null; do sleep 0.1; done
    [[ $name != device_reused ]] || sleep 1
done
for name in "${cases[@]}"; do
    wait "${jobs[$name]}" && status=0 || status=$?
    ((status != 77)) || exit 77
    ((status == 0)) || failed+=" $name"
done
expect_equal "the cases that failed" "" "${failed:-}"
