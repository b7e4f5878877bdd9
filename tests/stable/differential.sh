#!/bin/bash
# Random calls by several members agree with the kernel. ROUNDS and SEED make it longer or another.
# shellcheck source=tests/stable/common.sh
. "${top_srcdir:?}/tests/stable/common.sh"
seed=${SEED:-1}

# play ROUNDS [VARIABLE=VALUE]...: in the working folder.
play() {
    local copies
    mkdir -p s/{a,b} out/a
    ln -s ../s/a out/b
    ln -s ../out/a s/c
    copies=$(member "${@:2}" "$top_builddir/tests/stable/differential" $((seed++)) "${ROUNDS:-$1}" 3 \
        2>"$scratch/errors") || fail "in $PWD with ${*:2}: $(<"$scratch/errors")"
    expect_equal "standard error" "" "$(<"$scratch/errors")"
    echo "${PWD##*/}: ${copies//$'\n'/, } copies"
    [[ $* == *VERIFY* ]] || ((${copies//$'\n'/+} > 0)) || fail "no open was answered in $PWD"
}

mkdir shared private tiny verified
cd "$scratch/shared" && play 400
cd "$scratch/private" && share=off play 200 SACACHE_FUNCTIONS=read
cd "$scratch/tiny" && share=tiny play 200 SACACHE_ENTRIES=512 SACACHE_WAYS=4 SACACHE_REHASH_PERIOD=2000
cd "$scratch/verified" && play 200 SACACHE_VERIFY=1

# FUSE gives each name of a file its own inode, whose status the kernel itself lets go stale.
cd "$scratch"
mkdir server
mount_slowfs server fuse -o attr_timeout=0
cd fuse
play 60 SACACHE_ADAPT=1 NO_HARD_LINKS=1
