#!/bin/bash
# A store on NFS is refused with one line, and one on the disk beside it spares the server.
# shellcheck source=tests/nfs/cases.sh
. "${top_srcdir:?}/tests/nfs/cases.sh"

store_on_either_side() {
    local job=(sh -c "cksum <'$here/data/file'; :") right way own ours
    mkdir "$served/data"
    head -c 4M /dev/urandom >"$served/data/file"
    right=$(cksum <"$served/data/file")
    sleep 1.1
    for way in launched preloaded; do
        if [[ $way == launched ]]; then
            "$sacache" run --quiet --stable "$here/data" --store "$here/store" -- "${job[@]}"
        else
            cached SACACHE_STABLE="$here/data" SACACHE_STORE="$here/store" cksum <"$here/data/file"
        fi >output 2>errors
        expect_equal "the output, $way" "$right" "$(<output)"
        expect_equal "lines, $way" 1 "$(wc -l <errors)"
        expect_text errors "must be on a local disk"
    done
    expect_equal "what is on the server" data "$(ls -A "$served")"

    job=("$sacache" run --quiet --stable "$here/data" --store store -- cksum "$here/data/file")
    mount_here
    own=$(requests "${job[@]}")
    mount_here
    ours=$(requests "${job[@]}")
    expect_equal "the output after a remount" "$right $here/data/file" "$(<"$scratch/output")"
    expect_at_most "requests after a remount" $((own / 2)) "$ours"
}

run_cases store_on_either_side
