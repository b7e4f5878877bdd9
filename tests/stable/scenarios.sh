#!/bin/bash
# Runs every scenario (see scenario.h) without the library, on a shared table, and on a private one.
# shellcheck source=tests/stable/common.sh
. "${top_srcdir:?}/tests/stable/common.sh"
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

for name in $("$program" --list | grep -E "${SCENARIO:-.}"); do
    if [[ $name == fuse_* ]] && ! has_fuse; then
        echo "skipped $name: cannot mount FUSE here"
        continue
    fi
    for side in plain shared private; do
        unmount_all
        rm -rf run
        cp -a tree run
        cd run
        [[ $name != @(*listing*|telling*|scandir*) ]] || touch s/many/{1..300}
        if [[ $name == fuse_* ]]; then
            mv s server
            mount_slowfs server s
        fi
        case $side in
        plain) "${runner[@]}" "$name" ;;
        shared) share=$name member SACACHE_TTL=0.01 SACACHE_MEMORY=16M "${runner[@]}" "$name" ;;
        private) share=off member SACACHE_FUNCTIONS='read;stat' SACACHE_TTL=0 "${runner[@]}" "$name" ;;
        esac >"../$side.out" 2>&1 || fail "$name ($side): $(<"../$side.out")"
        cd ..
        diff plain.out "$side.out" || fail "$name prints something else ($side)"
    done
    rm -rf "${SACACHE_SHARE_DIR:?}"/*
    echo "passed $name"
done
