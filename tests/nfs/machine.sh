# shellcheck shell=bash
# A Linux machine under software emulation, with no network card, for tests that need a kernel of
# their own. Source it after common.sh. It sees /usr, the source and the build, read-only, and has a
# disk at /var/tmp that lasts from one boot to the next. Only its output reaches the host.
# shellcheck disable=SC2154  # common.sh sets `scratch`

guest_packages=${TEST_GUEST_PACKAGES:-${top_builddir:?}/toolchains/nfs}
machine=$scratch/machine
PATH=$PATH:/usr/sbin:/sbin

# The last four are for speed. With random addresses, qemu would translate libc anew for each process.
kernel_options=(console=ttyS0 loglevel=0 panic=-1 cryptomgr.notests init_on_alloc=0 mitigations=off
    norandmaps)

# What it takes to reach the host's files. The guest loads all other modules from there.
make_initramfs() {
    local release kind module index=10
    release=$(ls "$guest_packages/usr/lib/modules")
    mkdir -p "$machine/initramfs/modules"
    cp "$guest_packages/usr/bin/busybox" "$machine/initramfs"
    install -m 755 "${top_srcdir:?}/tests/nfs/init.sh" "$machine/initramfs/init"
    while read -r kind module; do
        [[ $kind != insmod ]] || cp "$module" "$machine/initramfs/modules/$((index++))"
    done < <(exec -a modprobe "$guest_packages/usr/bin/kmod" --dirname "$guest_packages" \
        --config /dev/null --set-version "$release" --show-depends --all \
        virtio_pci 9pnet_virtio 9p overlay | awk '!seen[$0]++')
    (cd "$machine/initramfs" && find . | ./busybox cpio -o -H newc >../initrd 2>/dev/null)
}

machine_create() {
    [[ $(uname -m) == x86_64 ]] || skip "the guest runs this machine's programs, and is an x86-64"
    need qemu-system-x86_64 qemu-system-x86
    need mke2fs e2fsprogs
    [[ -e $guest_packages/unpacked ]] ||
        skip "the guest's kernel and NFS server are not unpacked (./bootstrap packages nfs)"
    make_initramfs
    mke2fs -q -t ext4 "$machine/disk" 4G >/dev/null
}

# machine_run ARGUMENT...: boots, runs bash with them as root, and returns its status. That
# is 137 if it called cut_power, and 124 if it hung.
machine_run() {
    local job=$machine/job shares=() tag folder
    rm -rf "$job"
    mkdir "$job"
    printf '%s\n' "$top_srcdir" "$top_builddir" >"$job/folders"
    {
        declare -px top_srcdir top_builddir "${!TEST_@}"
        echo "exec bash ${*@Q}"
    } >"$job/command"
    while read -r tag folder; do
        shares+=(-virtfs "local,mount_tag=$tag,path=${folder//,/,,},security_model=none,multidevs=remap")
        [[ $tag == job ]] || shares[-1]+=,readonly=on
    done <<END
job $job
usr /usr
alternatives /etc/alternatives
packages $guest_packages/usr
folder0 $top_srcdir
folder1 $top_builddir
END
    timeout --foreground "${TEST_GUEST_SECONDS:-840}" qemu-system-x86_64 -accel tcg -m 2G -nodefaults \
        -nic none -display none -serial stdio -no-reboot "${shares[@]}" \
        -drive "file=${machine//,/,,}/disk,format=raw,if=virtio,cache=unsafe" \
        -kernel "$guest_packages"/boot/vmlinuz-* -initrd "$machine/initrd" \
        -append "${kernel_options[*]}" </dev/null |
        sed -u 's/\r$//; /sysrq: Resetting/d' || return
    [[ -s $job/status ]] || fail "the guest stopped before its script had ended"
    return "$(<"$job/status")"
}
