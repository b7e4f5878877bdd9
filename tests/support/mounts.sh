# shellcheck shell=bash
# FUSE mounts inside the sandbox. Source it after sandbox.sh and common.sh. They end with the script.
# shellcheck disable=SC2154  # common.sh sets `scratch`

unmount_all() {
    findmnt -rn -o TARGET | grep -F "$scratch/" | sort -r | xargs -r -n 1 umount -l || true
}
trap 'cd / && unmount_all && rm -rf "$scratch"' EXIT

build_slowfs() {
    need_sandbox
    pkg-config --exists fuse3 || skip "libfuse is not installed (Debian package libfuse3-dev)"
    [[ -x $scratch/slowfs ]] ||
        cc -O1 -D_GNU_SOURCE -o "$scratch/slowfs" "${top_srcdir:?}/tests/support/slowfs.c" -lfuse3
}

# mount_slowfs SOURCE MOUNT_POINT [OPTION]...: see slowfs.c for its variables.
mount_slowfs() {
    build_slowfs
    mkdir -p "$2"
    SLOWFS_FAULTS=$scratch/slowfs.faults "$scratch/slowfs" "$@" || skip "cannot mount FUSE here"
}

# mount_sshfs SOURCE MOUNT_POINT [OPTION]...: over a pipe to a local sftp-server. If SFTP_LOG names
# a file, that gets a line for each reply, which sftp_requests counts.
mount_sshfs() {
    local server=/usr/lib/openssh/sftp-server pipe tries logging=()
    [[ -z ${SFTP_LOG:-} ]] || logging=(-e -l DEBUG3)
    need_sandbox
    need sshfs sshfs
    need "$server" openssh-sftp-server
    mkdir -p "$2"
    pipe=$(mktemp -u "$scratch/pipe.XXXXXX")
    mkfifo "$pipe"
    # shellcheck disable=SC2094  # the pipe closes the loop
    "$server" "${logging[@]}" <"$pipe" 2>"${SFTP_LOG:-/dev/null}" |
        sshfs -f -o passive "${@:3}" ":$(realpath "$1")" "$2" >"$pipe" &
    for ((tries = 0; tries < 200; tries++)); do
        ! mountpoint -q "$2" || return 0
        sleep 0.05
    done
    skip "cannot mount sshfs here"
}

# slowfs_requests FILE [KIND]: what the mount with this SLOWFS_REQUESTS has served so far. A kind is one
# of those in slowfs.c, or `bytes`. By default it is `all`.
slowfs_requests() {
    awk -v kind="${2:-all}" '$1 == kind { print $2; found = 1 } END { exit !found }' "$1" ||
        fail "$1 has no count of '${2:-all}'"
}

# slowfs_fail KIND ERRNO PART: such requests fail, with EIO say, where the path in the mount holds PART.
slowfs_fail() {
    local number
    number=$(cc -E -P -include errno.h - <<<"$2" | tail -n 1)
    [[ $number =~ ^[0-9]+$ ]] || fail "$2 is no errno"
    echo "$1 $number $3" >>"$scratch/slowfs.faults"
}

# slowfs_cut NAMES PART: listings end after so many names, with no error.
slowfs_cut() {
    echo "cut $1 $2" >>"$scratch/slowfs.faults"
}

slowfs_recover() {
    rm -f "$scratch/slowfs.faults"
}

sftp_requests() {
    grep -c 'request [0-9]*: sent' "$1"
}
