# shellcheck shell=bash
# Source it first: it starts the script again inside the guest, beside the kernel's NFS server.
# shellcheck disable=SC2034  # the variables are for the tests
# shellcheck source=tests/support/common.sh
. "${top_srcdir:?run this through make check-nfs}/tests/support/common.sh"

if [[ ! ${in_guest:-} ]]; then
    # shellcheck source=tests/nfs/machine.sh
    . "$top_srcdir/tests/nfs/machine.sh"
    machine_create
    machine_run "$(cd "$OLDPWD" && realpath "$0")" "$@"
    exit
fi
trap - EXIT
exports=$scratch/exports
read -ra protocols <<<"${TEST_PROTOCOLS:-v3 v4.2 v4.2-no-delegations}"

start_server() {
    rpc.nfsd --grace-time 10 4
    echo Y | tee /proc/fs/nfsd/v4_end_grace /proc/fs/lockd/nlm_end_grace >/dev/null 2>&1 || true
}

stop_server() {
    rpc.nfsd 0
}

# export_folder NAME OPTIONS: as $exports/NAME. Version 4 can only cross into a mount point.
export_folder() {
    mkdir -p "$exports/$1"
    chmod 777 "$exports/$1"
    mountpoint -q "$exports/$1" || mount --bind "$exports/$1" "$exports/$1"
    exportfs -o "rw,async,no_subtree_check,fsid=$(cksum <<<"$1" | cut -c 1-8),$2" "localhost:$exports/$1"
}

# export_address NAME: as mount takes it under the current protocol.
export_address() {
    [[ $protocol == v3 ]] && echo "127.0.0.1:$exports/$1" || echo "127.0.0.1:/$1"
}

# mount_export NAME MOUNT_POINT [OPTIONS]
mount_export() {
    mkdir -p "$2"
    mount.nfs "$(export_address "$1")" "$2" -o "vers=$version${3:+,$3}"
}

# mount_here_with OPTIONS: the client under test, with empty caches.
mount_here_with() {
    ! mountpoint -q "$here" || umount "$here"
    mount_export main "$here" "$1"
}

# It keeps attributes for ten minutes, so that no result depends on the speed of the emulation.
mount_here() {
    mount_here_with actimeo=600
}

# use_protocol NAME: $here and $there are then two clients of the folder $served. Each minor version
# is a client of its own to the server, which so recalls the other's delegations.
use_protocol() {
    protocol=$1 version=${1#v} here=/mnt/here there=/mnt/there served=$exports/main
    version=${version%%-*}
    [[ $protocol == *no-delegations ]] && leases=0 || leases=1
    echo "$leases" >/proc/sys/fs/leases-enable
    ! mountpoint -q "$there" || umount "$there"
    version=${version/4.2/4.1} mount_export main "$there" nosharecache,actimeo=0,lookupcache=none
    mount_here
}

# The requests that $here has made, but for those that only keep its lease.
requests_so_far() {
    awk -v point="$here" '$1 == "device" { is_ours = $5 == point }
        is_ours && $1 ~ /^[A-Z_]+:$/ && $1 != "SEQUENCE:" { sum += $2 }
        END { print sum + 0 }' /proc/self/mountstats
}

# A CLOSE may be answered after its process has ended.
settled_requests() {
    local before now
    until [[ ${before:-none} == "${now:-}" ]]; do
        before=${now:-}
        now=$(requests_so_far)
        sleep 0.05
    done
    echo "$now"
}

# requests COMMAND...: how many it makes. Its output is left in $scratch/output.
requests() {
    local before
    before=$(settled_requests)
    "$@" >"$scratch/output" || fail "$* failed"
    echo $(($(settled_requests) - before))
}

mkdir -p "$exports" /run/rpcbind /var/lib/nfs/{sm,sm.bak,v4recovery}
touch /var/lib/nfs/{etab,rmtab} /etc/exports
printf '%s\n' 'udp tpi_clts v inet udp - -' 'tcp tpi_cots_ord v inet tcp - -' \
    'local tpi_cots_ord - loopback - - -' >/etc/netconfig
printf '%s\n' 'tcp 6 TCP' 'udp 17 UDP' >/etc/protocols
printf '%s\n' 'sunrpc 111/'{tcp,udp}' portmapper rpcbind' 'nfs 2049/tcp' >/etc/services
modprobe -a nfsd nfsv3 nfsv4
mount -t nfsd nfsd /proc/fs/nfsd
rpcbind
rpc.statd --no-notify
exportfs -o ro,no_subtree_check,no_root_squash,fsid=0 "localhost:$exports"
export_folder main no_root_squash
rpc.mountd
start_server
