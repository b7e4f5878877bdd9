#!/bin/bash
# A store on disk under slowfs at 1 ms and 110 MB/s: a first run, warm ones, and those after a restart,
# beside no cache, a local disk and rclone. Every run must print what it does on the local disk.
# The column of hits has the requests and bytes that reached the server, theirs and then ours.
# WORKLOADS picks some of workload.sh, and ROUNDS and MEGABYTES make it smaller.
# shellcheck source=tests/support/sandbox.sh
. "${top_srcdir:?}/tests/support/sandbox.sh"
# shellcheck source=bench/support/common.sh
. "$top_srcdir/bench/support/common.sh"
# shellcheck source=tests/support/mounts.sh
. "$top_srcdir/tests/support/mounts.sh"
# shellcheck source=bench/store/samples.sh
. "$top_srcdir/bench/store/samples.sh"

rounds=${ROUNDS:-3}
warm_repeats=3 # of the runs that are short
workload=(bash "$top_srcdir/bench/stable/workload.sh")
declare -A repeats=([epochs]=2) megabytes=([weights]=300)
size_given=${MEGABYTES:-}
export SLOWFS_DELAY=1000 SLOWFS_MBPS=110 SLOWFS_INODES=1 SLOWFS_REQUESTS=$scratch/requests
export SACACHE_SHARE_DIR=$scratch/memory/tables

# Without the fast fingerprint it would read a whole original to tell whether its copy is current.
start_rclone() {
    local tries
    mkdir -p rclone.mount
    rclone mount --config '' --quiet --copy-links --vfs-cache-mode full --vfs-fast-fingerprint \
        --cache-dir "$scratch/rclone.cache" "$scratch/slow" rclone.mount &
    rclone_pid=$!
    for ((tries = 0; tries < 500; tries++)); do
        ! mountpoint -q rclone.mount || return 0
        sleep 0.02
    done
    fail "rclone has not mounted"
}

stop_rclone() {
    umount -l rclone.mount
    wait "$rclone_pid"
}

forget_pages() {
    sync -f .
    find "$@" -type f -print0 | /usr/bin/python3 -Sc 'import os, sys
for name in sys.stdin.buffer.read().split(b"\0")[:-1]:
    fd = os.open(name, os.O_RDONLY)
    os.posix_fadvise(fd, 0, 0, os.POSIX_FADV_DONTNEED)
    os.close(fd)'
}

# restart [FOLDER]: a new mount, another boot id, an empty tmpfs, and no page of that folder in memory.
restart() {
    unmount_all
    mount -t tmpfs tmpfs memory
    mkdir "$SACACHE_SHARE_DIR"
    mount_slowfs server slow
    replace_file /proc/sys/kernel/random/boot_id </proc/sys/kernel/random/uuid
    (($# == 0)) || forget_pages "$1"
}

spent() {
    echo $(($(slowfs_requests requests "$1") - $(slowfs_requests before "$1")))
}

# sample SERIES FOLDER [LAUNCHER]...: adds the microseconds, requests and bytes of one run, and the
# microseconds until the program itself had ended.
sample() {
    local now
    cp requests before
    echo "${EPOCHREALTIME/[.,]/}" >began
    "${@:3}" bash "$top_srcdir/bench/store/job.sh" "$name" "$scratch/$2/$name" >output
    now=${EPOCHREALTIME/[.,]/}
    cmp -s expected output || fail "$name, $1: the output differs"
    echo $((now - $(<began))) "$(spent all) $(spent bytes)" $(($(<ended) - $(<began))) >>"series/$1"
}

# launch [OPTION]... -- COMMAND...
launch() {
    local options=(--quiet --stable "$scratch/slow")
    [[ $name != imports ]] || options+=(--libraries)
    "$sacache" run "${options[@]}" "$@"
}

# stored SERIES REVALIDATE
stored() {
    sample "$1" slow launch --store store --revalidate "$2" --
}

sample_first_runs() {
    rm -rf store
    restart
    sample uncached slow
    restart
    stored first start
    stored second start
}

sample_later_runs() {
    local i when
    "${workload[@]}" run "$name" "$scratch/disk/$name" >/dev/null
    for ((i = 0; i < warm_repeats; i++)); do
        stored warm.never never
        sample warm.disk disk
    done
    stored warm.start start
    for when in start never; do
        restart store
        stored "restarted.$when" "$when"
    done
    restart "disk/$name"
    sample restarted.disk disk
}

sample_rclone() {
    restart
    start_rclone
    sample first.rclone rclone.mount
    sample warm.rclone rclone.mount
    stop_rclone
    restart rclone.cache
    start_rclone
    sample restarted.rclone rclone.mount
    stop_rclone
    rm -rf rclone.cache
}

sample_own_table() {
    restart
    REPEATS=6 "${workload[@]}" run "$name" "$scratch/disk/$name" >expected
    REPEATS=6 WARM_UP=yes sample own.table slow launch --
    REPEATS=6 sample own.disk disk
}

traffic() {
    echo "$(median "series/$1" 2), $(median "series/$1" 3 | numfmt --to si --suffix B)"
}

# time_row WHEN BESIDE TARGET THEIRS OURS [COLUMN]
time_row() {
    compare "\`$name\`, $1" "$2" "$3" "$(traffic "$4"); $(traffic "$5")" µs \
        "series/$4:${6:-1}" "series/$5:${6:-1}"
}

bytes_row() {
    compare "\`$name\`, $1: bytes" "no cache" 0.01 "" bytes series/uncached:3 "series/$2:3"
}

first_rows() {
    time_row "first run, to the program's end" "no cache" 1.05 uncached first 4
    awk '{ print $1 - $4, ($4 > 2e7 ? $4 / 20 : 1e6) }' series/first >series/delay
    compare "\`$name\`, first run: delay at exit" "1 s or 5%" 1 "" µs series/delay:2 series/delay:1
    bytes_row "second run" second
}

later_rows() {
    local when
    local -A warm_target=([epochs.never]=1.2) restarted_target=([never]=1.15)
    for when in start never; do
        time_row "warm, \`$when\`" "a local disk" "${warm_target[$name.$when]:-}" warm.disk "warm.$when"
        time_row "after a restart, \`$when\`" "a local disk" "${restarted_target[$when]:-}" \
            restarted.disk "restarted.$when"
        bytes_row "after a restart, \`$when\`" "restarted.$when"
    done
    [[ ! -e series/own.table ]] ||
        time_row "warm, on a run's own table" "a local disk" 1.2 own.disk own.table 4
    if [[ ! -e series/first.rclone ]]; then
        not_measured "\`$name\` beside rclone" "rclone is not installed"
        return
    fi
    time_row "first run" rclone 1 first.rclone first
    for when in start never; do
        time_row "warm, \`$when\`" rclone 1 warm.rclone "warm.$when"
        time_row "after a restart, \`$when\`" rclone 1 restarted.rclone "restarted.$when"
    done
}

# The others differ from `weights` only in how the store is filled.
has_later_rows() {
    [[ $name != @(read|lines) ]]
}

measure() {
    local round
    cp -a "server/$name" disk
    settle
    for ((round = 0; round < rounds; round++)); do
        "${workload[@]}" run "$name" "$scratch/disk/$name" >expected
        sample_first_runs
        has_later_rows || continue
        sample_later_runs
        ((round > 0)) || ! command -v rclone >/dev/null || sample_rclone # it takes the longest
        [[ $name != epochs ]] || sample_own_table
    done
    first_rows
    ! has_later_rows || later_rows
}

mkdir server memory
if ! (need /usr/bin/python3 python3 && mount_slowfs server slow) >reason; then
    not_measured "A store under slow storage" "$(sed 's/^skipped: //' reason)"
    exit
fi
for name in ${WORKLOADS:-imports epochs weights read lines}; do
    export REPEATS=${repeats[$name]:-1} MEGABYTES=${size_given:-${megabytes[$name]:-}}
    mkdir disk series
    if reason=$("${workload[@]}" prepare "$name" "$scratch/server/$name"); then
        measure
    else
        not_measured "\`$name\` on a store" "$reason"
    fi
    rm -rf disk series store "server/$name"
done
