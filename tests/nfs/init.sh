#!/busybox sh
# shellcheck shell=dash
# The guest's first process: puts a root together from what machine.sh shares, and runs the job.
set -e
/busybox mkdir /tools /new /layers /layers/usr /layers/packages
/busybox --install -s /tools
export PATH=/tools
for module in /modules/*; do
    insmod "$module"
done

# share TAG FOLDER [OPTIONS]
share() {
    mkdir -p "$2"
    mount -t 9p -o "trans=virtio,version=9p2000.L,msize=262144,${3:-ro,cache=loose}" "$1" "$2"
}

# Not the initramfs itself, on which mount namespaces cannot be made private.
mount -t tmpfs -o mode=755 root /new
cd /new
mkdir -p dev etc proc root run sys usr var/lib
mkdir -m 1777 tmp var/tmp
ln -s usr/bin usr/lib usr/lib64 usr/sbin .
ln -s ../run var/run
share usr /layers/usr
share packages /layers/packages
mount -t overlay -o lowerdir=/layers/packages:/layers/usr usr usr
share alternatives etc/alternatives
share job job rw
index=0
while read -r folder; do
    share "folder$index" ".$folder"
    index=$((index + 1))
done <job/folders

mount -t proc proc proc
mount -t sysfs sysfs sys
mount -t devtmpfs devtmpfs dev
mkdir dev/shm
mount -t tmpfs tmpfs dev/shm
ln -s /proc/self/fd dev/fd
ln -s fd/0 dev/stdin
ln -s fd/1 dev/stdout
ln -s fd/2 dev/stderr
ln -s /proc/self/mounts etc/mtab
printf '%s:x:%s:%s::/:/bin/sh\n' root 0 0 _rpc 100 100 statd 101 101 nobody 65534 65534 >etc/passwd
printf '%s:x:%s:\n' root 0 nogroup 65534 >etc/group
echo 127.0.0.1 localhost guest >etc/hosts
touch etc/nsswitch.conf
hostname guest
ip link set lo up

cat >boot <<'END'
export PATH=/usr/bin:/usr/sbin HOME=/root LC_ALL=C in_guest=yes
# Stops the machine at once. What has not reached the disk is lost.
cut_power() {
    echo 137 >/job/status
    echo b >/proc/sysrq-trigger
}
export -f cut_power
modprobe -a virtio_blk ext4 && mount -t ext4 /dev/vda /var/tmp && chmod 1777 /var/tmp &&
    bash /job/command </dev/null
echo $? >/job/status
sync -f /var/tmp
stty -F /dev/console echo # waits until all output has been sent
echo b >/proc/sysrq-trigger
END
exec switch_root /new /bin/bash /boot
