#!/bin/bash
# Whatever goes wrong, the program runs on with right results and at most one line is said.
# shellcheck source=tests/support/sandbox.sh
. "${top_srcdir:?}/tests/support/sandbox.sh"
# shellcheck source=tests/support/reader.sh
. "$top_srcdir/tests/support/reader.sh"
export SACACHE_ADAPT=0

make_file data 2000
age_files
work=(open:data loop:0:2000:2 sleep:60 loop:0:2000:1)

logged SACACHE_WAYS=lots "${work[@]}"
expect_one_line "SACACHE_WAYS is 'lots', but accepts auto"
[[ ! -e log.json ]] || fail "it ran cached with a bad setting"
logged SACACHE_WAY=4 "${work[@]}"
expect_one_line "'SACACHE_WAY' is not a setting"
expect_json log.json '.totals.hits == 4000'

logged SACACHE_LOG=missing/log.json SACACHE_TRACE=missing/trace "${work[@]}"
expect_one_line "missing/log.json: No such file or directory"
mkfifo pipe
logged SACACHE_LOG=pipe "${work[@]}"
expect_one_line "must be a regular file"
[[ -p pipe ]] || fail "the pipe was replaced"

# Writing past this limit raises SIGXFSZ, which must not reach the program.
(ulimit -f 1 && logged SACACHE_TRACE=trace "${work[@]}")
expect_one_line "File too large"
cached SACACHE_LOG=log.json prlimit --nofile=4 "$reader" "${work[@]}" >/dev/null 2>errors 3>&-
expect_one_line "Too many open files"

# The loop is longer than the table that such a limit leaves, so LRU would never hit.
for kibibytes in 6000 12000 24000 100000; do
    (ulimit -v $kibibytes && exec env LD_PRELOAD="$library $fake_clock" SACACHE_LOG=log.json \
        SACACHE_POLICY=keep "$reader" "${work[@]}") >output 2>errors || [[ $kibibytes == 6000 ]] || fail "ulimit -v $kibibytes"
    [[ ! -s output ]] || expect_equal "the checksum" "$("$reader" "${work[@]}")" "$(<output)"
    (($(wc -l <errors) <= 1)) || fail "under ulimit -v $kibibytes: $(<errors)"
done
expect_json log.json '.functions[0] | .hits > 0'
expect_json log.json '.config.entries < 2000'
(ulimit -v 1000000 && logged SACACHE_ENTRIES=1G "${work[@]}")
expect_one_line "to leave the program its address space"

# A mimalloc that will not load is the same as none.
mkdir broken
touch broken/libmimalloc.so.{2,3}
logged LD_LIBRARY_PATH="$scratch/broken" "${work[@]}"
expect_silence
expect_json log.json '.totals.hits == 4000'

need_sandbox
mkdir full read-only
mount -n -t tmpfs -o size=4k tmpfs full
mount -n -t tmpfs -o ro tmpfs read-only
logged SACACHE_LOG=full/log.json "${work[@]}"
left=$(ls -A full)
umount full
expect_one_line "No space left on device"
expect_equal "what is left on the full disk" "" "$left"
logged SACACHE_TRACE=read-only/trace "${work[@]}"
umount read-only
expect_one_line "Read-only file system"
