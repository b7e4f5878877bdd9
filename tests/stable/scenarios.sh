#!/bin/bash
# Runs every scenario (see scenario.h) without the library, on a shared table, and on a private one.
# shellcheck source=tests/stable/common.sh
. "${top_srcdir:?}/tests/stable/common.sh"
# shellcheck source=tests/support/scenarios.sh
. "$top_srcdir/tests/support/scenarios.sh"
need flock util-linux
program=$top_builddir/tests/stable/scenarios

# In the sandbox an ordinary user has capabilities, and then access is not cached.
runner=("$program")
[[ ! $sandboxed ]] || ((EUID == 0)) || runner=(setpriv --inh-caps=-all --ambient-caps=-all "$program")

mkdir -p tree/{s/{d,many},sx,out}
(
    cd tree
    echo alpha >s/a
    echo beta >s/d/b
    echo outside >out/o
    echo sibling >sx/o
    touch s/empty
    head -c 3000 /dev/urandom >s/medium
    head -c 300000 /dev/urandom >s/large
    mkfifo s/fifo
    ln -s a s/to_a
    ln -s d s/to_d
    ln -s loop s/loop
    ln -s nowhere s/broken
    ln -s ../out s/to_out
    ln -s ../s out/to_s
)

prepare() {
    cp -a "$scratch/tree/." .
    # Pages that an NFS client holds already are never stored.
    if [[ $(stat -f -c %T .) == nfs ]]; then
        dd if=s/a iflag=nocache count=0 status=none
        dd if=s/large iflag=nocache count=0 status=none
    fi
    [[ $1 != @(*listing*|telling*|scandir*) ]] || touch s/many/{1..300}
}

# play NAME [LAUNCHER]...
play() {
    local status=0
    if [[ $1 == fuse_* ]]; then
        mv s server
        mount_slowfs server s
    fi
    "${@:2}" "${runner[@]}" "$1" || status=$?
    unmount_all
    rm -rf "${SACACHE_SHARE_DIR:?}"/*
    return "$status"
}

on_plain() {
    play "$1" env "${@:2}"
}

on_shared() {
    play "$1" member SACACHE_TTL=0.01 SACACHE_MEMORY=16M "${@:2}"
}

on_private() {
    share=off play "$1" member SACACHE_FUNCTIONS='read;stat' SACACHE_TTL=0 "${@:2}"
}

# They have the mounts and the folder of tables in common.
scenarios_at_once=1
run_scenarios "$program" plain shared private
! grep -q ^skipped verdicts || skip "the other scenarios passed"
