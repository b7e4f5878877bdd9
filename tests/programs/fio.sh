#!/bin/bash
# fio checks every block that it reads against the checksum that it wrote.
# shellcheck source=tests/programs/modes.sh
source "${top_srcdir:?}/tests/programs/modes.sh"
need fio fio

common=(--size=2m --bsrange=1k-16k --verify=crc32c --verify_fatal=1 --verify_state_save=0
    --randseed=7 --output-format=json --name=job)
fio "${common[@]}" --filename=old --rw=randwrite --do_verify=0 >/dev/null
engines=(sync psync vsync pvsync pvsync2 posixaio mmap)
for each in plain "${modes[@]}"; do
    mkdir "verify_blocks.$each"
    for engine in "${engines[@]}"; do
        cp old "verify_blocks.$each/$engine"
    done
done
age_files

summarize() {
    jq -c '.jobs[] | [.jobname, .error, .read.io_bytes, .write.io_bytes]'
}

# Each job reads an old file until it is cached, rewrites it, and must read the new blocks back.
# As threads of one process, the three stages share a cache.
verify_blocks() {
    local engine
    for engine in "${engines[@]}"; do
        run fio --thread --filename="$engine" --ioengine="$engine" \
            "${common[@]}" --rw=randwrite --verify_only --loops=3 \
            "${common[@]}" --stonewall --rw=randwrite --verify_backlog=16 --randseed=8 |
            summarize
    done
    run fio --filename="$scratch/old" "${common[@]}" --rw=randwrite --verify_only --loops=3 |
        summarize
}

same_in_every_mode_at_once verify_blocks
