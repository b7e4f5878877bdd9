# shellcheck shell=bash
# Private mounts and a network of loopback alone, for tests and benchmarks. Source it first: it
# starts the script again inside new namespaces if the system allows, and sets `sandboxed` if so.

# replace_file PATH: inside the sandbox, the file now holds our standard input.
replace_file() {
    local copy
    copy=$(mktemp /run/replaced.XXXXXX)
    cat >"$copy" && chmod 644 "$copy" && mount -n --bind "$copy" "$1"
}

# An empty /run hides the daemons, such as nscd, that would look up a name on our behalf.
isolate_names() {
    mount -n -t tmpfs -o mode=755 tmpfs /run &&
        printf '%s: files\n' passwd group hosts services protocols | replace_file /etc/nsswitch.conf
}

sandboxed=${sandboxed:-}
if [[ -z $sandboxed ]]; then
    namespaces=(unshare --mount --net)
    ((EUID == 0)) || namespaces+=(--map-current-user --keep-caps)
    if "${namespaces[@]}" ip link set lo up 2>/dev/null; then
        sandboxed=yes exec "${namespaces[@]}" bash "$0" "$@"
    fi
elif ! { ip link set lo up && isolate_names; }; then
    sandboxed=
fi
export -n sandboxed

need_sandbox() {
    [[ $sandboxed ]] || skip "cannot make private namespaces (needs root or user namespaces, and iproute2)"
}

# An ordinary user keeps capabilities in the sandbox, which would pass every permission check.
without_capabilities() {
    if [[ $sandboxed ]] && ((EUID != 0)); then
        setpriv --inh-caps=-all --ambient-caps=-all "$@"
    else
        "$@"
    fi
}

# with_fuse SOURCE MOUNT_POINT OPTIONS COMMAND...: runs the command while bindfs shows SOURCE there.
with_fuse() {
    local source=$1 point=$2 options=$3 server tries status
    shift 3
    need_sandbox
    need bindfs bindfs
    mkdir -p "$source" "$point"
    bindfs -f --no-allow-other -o "$options" "$source" "$point" 2>"$point.errors" &
    server=$!
    for ((tries = 0; tries < 100; tries++)); do
        if mountpoint -q "$point" || ! kill -0 "$server" 2>/dev/null; then
            break
        fi
        sleep 0.05
    done
    if ! mountpoint -q "$point"; then
        kill "$server" 2>/dev/null || true
        skip "cannot mount FUSE here: $(head -n 1 "$point.errors")"
    fi
    # As a job of its own, the command still stops at its first error, and we live to unmount.
    "$@" &
    wait $! && status=0 || status=$?
    umount -l "$point"
    kill "$server" 2>/dev/null || true
    wait "$server" || true
    return "$status"
}
