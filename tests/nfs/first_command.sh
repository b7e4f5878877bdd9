#!/bin/bash
# The README's first command: the same output, fewer requests, and the new version after an upgrade.
# shellcheck source=tests/nfs/cases.sh
. "${top_srcdir:?}/tests/nfs/cases.sh"
# shellcheck source=tests/nfs/training.sh
. "$top_srcdir/tests/nfs/training.sh"

train_and_upgrade() {
    local own ours folders=$here/env:$here/data
    prepare_training "$served"
    own=$(requests "${train[@]}" "$here")
    mv "$scratch/output" right
    expect_equal 'uncached' '1 1275' "$(uniq right)"

    mount_here
    ours=$(requests "$sacache" run --quiet --stable "$folders" -- "${train[@]}" "$here")
    cmp right "$scratch/output"
    echo "$protocol: $ours requests, against $own"
    expect_at_most requests $((own * 4 / 5)) "$ours"

    run_stable "$folders" -- "${train[@]}" "$here" | cmp right
    install_package "$there/env" 2
    expect_equal 'after the upgrade' '2 1275' "$(run_stable "$folders" -- "${train[@]}" "$here" | uniq)"
}

run_cases train_and_upgrade
