#!/bin/bash
# The work of workload.sh in a stable folder: on slowfs at 300 µs a request, and on sshfs.
# WORKLOADS and MOUNTS pick some; ROUNDS=0 counts the round trips and times nothing.
# shellcheck source=tests/support/sandbox.sh
. "${top_srcdir:?}/tests/support/sandbox.sh"
# shellcheck source=bench/support/common.sh
. "$top_srcdir/bench/support/common.sh"
# shellcheck source=tests/support/mounts.sh
. "$top_srcdir/tests/support/mounts.sh"

SACACHE_SHARE_DIR=$(mktemp -d /dev/shm/sacache-bench.XXXXXX)
export SACACHE_SHARE_DIR
trap 'cd / && unmount_all && rm -rf "$scratch" "$SACACHE_SHARE_DIR"' EXIT

rounds=${ROUNDS:-5}
workload=(bash "$top_srcdir/bench/stable/workload.sh")
tuning=kernel_cache,attr_timeout=600,entry_timeout=600,negative_timeout=600
declare -A first_target=([compile]=13 [epochs]=17 [imports]=33)
declare -A next_target=([compile]=1 [epochs]=1 [imports]=22)

# Each kind of mount has `counted`, `timed` and `tuned`. A log of each reply would slow sftp-server.
mount_all_slowfs() {
    export SLOWFS_DELAY=300 SLOWFS_INODES=1
    SLOWFS_REQUESTS=$scratch/slowfs.requests mount_slowfs disk slowfs.counted
    mount_slowfs disk slowfs.timed
    mount_slowfs disk slowfs.tuned -o "$tuning"
}

mount_all_sshfs() {
    SFTP_LOG=$scratch/sshfs.requests mount_sshfs disk sshfs.counted
    mount_sshfs disk sshfs.timed
    mount_sshfs disk sshfs.tuned -o "$tuning,dcache_timeout=600"
}

# round_trips [LAUNCHER]...: of one run, which must print what it does on the local disk.
round_trips() {
    local before
    before=$("${mount/sshfs/sftp}_requests" "$scratch/$mount.requests")
    "$@" "${workload[@]}" run "$name" "$scratch/$mount.counted/$name" >output
    cmp "$name.expected" output >&2
    echo $(($("${mount/sshfs/sftp}_requests" "$scratch/$mount.requests") - before))
}

# trips_row RUN UNCACHED OURS TARGET
trips_row() {
    local verdict=met permille=$(((1000 * $3 + $2 / 2) / $2))
    ((100 * $3 <= $4 * $2)) || verdict='**missed**'
    echo "| \`$name\` on $mount: round trips, $1 | no cache | $2 | $3 |" \
        "$((permille / 10)).$((permille % 10))% | | ≤ $4%: $verdict |"
}

# count_runs UNCACHED NEXT_TARGET [OPTION]
count_runs() {
    local launcher=("$sacache" run --quiet --stable "$scratch/$mount.counted" --share counted "${@:3}" --)
    local first next unchecked
    first=$(round_trips "${launcher[@]}")
    next=$(round_trips "${launcher[@]}")
    unchecked=$(round_trips env SACACHE_REVALIDATE=never "${launcher[@]}")
    trips_row "first run${3:+ with \`$3\`}" "$1" "$first" "${first_target[$name]}"
    trips_row "next run${3:+ with \`$3\`}, \`start\`" "$1" "$next" "${first_target[$name]}"
    trips_row "next run${3:+ with \`$3\`}, \`never\`" "$1" "$unchecked" "$2"
    "$sacache" share clear counted >/dev/null
}

count() {
    local uncached
    uncached=$(round_trips)
    count_runs "$uncached" "${next_target[$name]}"
    [[ $name != imports ]] || count_runs "$uncached" 2 --libraries
}

# time_beside WHAT FOLDER TARGET REVALIDATE [OPTION]. The round that warms up is the first run.
time_beside() {
    side_by_side "\`$name\` on $mount: next run${5:+ with \`$5\`}, \`$4\`" "$1" "$3" "" "$rounds" \
        "${workload[@]}" run "$name" "$scratch/$2/$name" --vs \
        "$sacache" run --quiet --stable "$scratch/$mount.timed" --share timed --revalidate "${@:4}" -- \
        "${workload[@]}" run "$name" "$scratch/$mount.timed/$name"
}

mkdir disk
names=()
for name in ${WORKLOADS:-compile epochs imports}; do
    if reason=$("${workload[@]}" prepare "$name" "$scratch/disk/$name"); then
        "${workload[@]}" run "$name" "$scratch/disk/$name" >"$name.expected"
        names+=("$name")
    else
        not_measured "\`$name\` on slow storage" "$reason"
    fi
done

for mount in ${MOUNTS:-slowfs sshfs}; do
    if ! ("mount_all_$mount") >reason; then
        not_measured "Stable folders on $mount" "$(sed 's/^skipped: //' reason)"
        continue
    fi
    for name in "${names[@]}"; do
        count
        ((rounds > 0)) || continue
        time_beside "no cache" "$mount.timed" '>=' start
        time_beside "a local disk" disk '<=' start
        if [[ $name == imports ]]; then
            time_beside "a tuned mount" "$mount.tuned" '>=1' never
            time_beside "a local disk" disk '<=' never
            time_beside "a local disk" disk '<=' never --libraries
        else
            time_beside "a local disk" disk '<=1.2' never
        fi
        "$sacache" share clear timed >/dev/null
    done
done
