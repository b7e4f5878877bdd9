#!/bin/bash
# virtual_machine.sh FOLDER TEST...: runs tests of the aarch64 build in the current folder on a real
# kernel with pages of 16 KiB. There vfork, seccomp and page protection are Linux's own, which under
# qemu-user they are not. The machine has no network, and is kept in FOLDER.
set -euo pipefail
source=$(cd "$(dirname "$0")/../.." && pwd)
# shellcheck source=packaging/toolchains.sh
. "$source/packaging/toolchains.sh"
machine=$1
(($(type -P qemu-system-aarch64 cpio | wc -l) == 2)) ||
    give_up "this needs the Debian packages qemu-system-arm and cpio"

dependencies=yes unpack_debian "$machine/root" trixie aarch64 linux-image-arm64-16k bash coreutils \
    dash diffutils e2fsprogs findutils grep jq kmod libc-bin liblzma5 libstdc++6 mawk mount sed util-linux

cat >"$machine/root/init" <<END
#!/bin/bash
export PATH=/usr/bin:/usr/sbin TMPDIR=/var/tmp LC_ALL=C.UTF-8 ROUNDS=40 SCENARIO_EMULATED=1
export top_builddir=${PWD@Q} top_srcdir=${source@Q}
mkdir -p /proc /sys /dev /var/tmp
mount -t proc proc /proc && mount -t sysfs sysfs /sys && mount -t devtmpfs devtmpfs /dev
mkdir /dev/shm /dev/pts && mount -t tmpfs -o size=3G tmpfs /dev/shm && mount -t devpts devpts /dev/pts
ln -s /proc/self/fd /dev/fd && ln -s /proc/self/fd/0 /dev/stdin
echo root:x:0:0::/:/bin/sh >/etc/passwd && echo root:x:0: >/etc/group
depmod 2>/dev/null && modprobe brd rd_size=1000000 && modprobe -a crc32c_generic ext4
mkfs.ext4 -q /dev/ram0 && mount /dev/ram0 /var/tmp && chmod 1777 /var/tmp && cd /var/tmp
echo "pages of \$(sed -n '/KernelPageSize: */{s///p;q}' /proc/self/smaps)"
for test in ${*:2}; do
    [[ \$test == *.sh ]] && command=(bash "\$top_srcdir/\$test") || command=("\$top_builddir/\$test")
    SECONDS=0
    "\${command[@]}" </dev/null >log 2>&1 && echo "PASS: \$test (\$SECONDS s)" && continue
    grep -vE '^(passed|skipped)' log | tail -n 30
    echo "FAIL: \$test"
done
echo o >/proc/sysrq-trigger
sleep 60
END
chmod +x "$machine/root/init"

cd "$machine/root"
ln -sfn usr/bin bin && ln -sfn usr/lib lib && ln -sfn usr/sbin sbin && ln -sf mawk usr/bin/awk
{
    find . \( -path ./boot -o -path ./usr/share -o -path './usr/lib/linux-image*' \) -prune -o \
        \( ! -name '*.ko*' -o -regex '.*/\(brd\|crc16\|crc32c_generic\|ext4\|jbd2\|mbcache\).ko.*' \) \
        -print | cpio -o -H newc --quiet
    # The tests and their programs, at the paths that they have here.
    for path in "$OLDPWD"/{.libs,tests} "$source/tests"; do
        find "$path" ! -name '*.o'
        while path=${path%/*} && [[ $path ]]; do
            echo "$path"
        done
    done | sort -u | cpio -o -H newc --quiet
} >"$machine/initrd"

timeout 3600 qemu-system-aarch64 -machine virt -cpu neoverse-n1 -smp 2 -m 4G -nic none -nographic \
    -no-reboot -kernel boot/vmlinuz-* -initrd "$machine/initrd" -append 'quiet panic=-1' </dev/null |
    tee "$machine/console"
(($(grep -c '^PASS: ' "$machine/console") == $# - 1))
