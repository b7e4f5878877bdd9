#!/bin/bash
# Random calls by several members agree with the kernel, while another client makes random changes
# between their runs. TEST_ROUNDS and TEST_SEED make it longer or another.
# shellcheck source=tests/nfs/cases.sh
. "${top_srcdir:?}/tests/nfs/cases.sh"
differential=$top_builddir/tests/stable/differential

runs_agree_with_the_kernel() {
    local seed rounds=${TEST_ROUNDS:-8} copies=
    mkdir -p "$served"/{s/{a,b},out/a}
    ln -s ../s/a "$served/out/b"
    ln -s ../out/a "$served/s/c"
    for seed in "${TEST_SEED:-1}"{1,2,3}; do
        # The kernel is the oracle, so it must not be stale itself.
        mount_here
        copies+=$(run_stable "$here/s" --no-adapt -- env -C "$here" "$differential" "$seed" "$rounds" 2)+
        env -C "$there" "$differential" "${seed}0" $((rounds / 2)) 1 >/dev/null
    done
    (($(tr '\n' + <<<"$copies")0 > 0)) || fail "no open was answered"
}

run_cases runs_agree_with_the_kernel
