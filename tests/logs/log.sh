#!/bin/bash
# The log is whole, private and in its place, however the program ends.
# shellcheck source=tests/support/reader.sh
. "${top_srcdir:?}/tests/support/reader.sh"
export SACACHE_ADAPT=0

make_file data 10
settle # on the real calendar, with which the library compares a log's stamps
work=(open:data loop:0:10:3)
counted='.totals.hits == 20 and .totals.misses == 10'

logged "${work[@]}" stream:1 open:/proc/version loop:0:1:2
expect_silence
expect_json log.json '.format == 1 and .final and .config.entries == 65536 and .config.ways == 64
    and .config.sets == 1024 and .config.rehash == "incremental" and .config.seed == "1"
    and .config.rehash_period == 1048576 and .command[1] == "open:data"'
expect_json log.json '[.functions[] | [.name, .calls, .hits, .misses, .bypassed.end_of_file,
    .bypassed.virtual_file]] == [["read", 11, 10, 0, 1, 0], ["pread", 32, 20, 10, 0, 2]]'

for ending in _exit quick_exit exec:true chdir:/; do
    logged "${work[@]}" "$ending"
    expect_json log.json "$counted"
done

rm log.json*
(use_fake_clock && cached SACACHE_LOG=log.json "$reader" "${work[@]}" sleep:1500 loop:0:10:1 kill) &&
    fail "not killed"
expect_json log.json '.totals.hits >= 20 and (.final | not)'

# A child counts only what is its own, and nobody overwrites another's log.
rm log.json*
logged "${work[@]}" fork loop:0:5:1
expect_json log.json '.totals.hits == 25'
expect_json log.json.[0-9]* '.totals.hits == 5 and .totals.misses == 0'
mkdir run
# shellcheck disable=SC2016  # for the inner shell
cached SACACHE_LOG=run/log.json sh -c 'for i in 1 2 3 4 5 6 7 8; do "$@" & done; wait' sh \
    "$reader" "${work[@]}" >/dev/null
expect_equal "logs of eight processes" 8 "$(jq -s "map(select($counted)) | length" run/*)"
expect_equal "drafts left behind" "" "$(find run -name '.*')"
cached SACACHE_LOG='%h-%p-%%.json' "$reader" "${work[@]}" >/dev/null
expect_equal "the name" "$(uname -n)-$(jq .pid ./*-%.json)-%.json" "$(echo ./*-%.json | cut -c3-)"

# Nor one that was written since its own run began, though by a process that it knows nothing of.
mkdir overlap
mkfifo began resume
cached SACACHE_LOG=overlap/log.json "$reader" "${work[@]}" open:began open:resume >/dev/null &
: >began
sleep 0.05 # stamps lag by a tick
cached SACACHE_LOG=overlap/log.json "$reader" "${work[@]}" >/dev/null
: >resume
wait $!
expect_equal "logs of two runs that overlap" 2 "$(jq -s "map(select($counted)) | length" overlap/*)"

echo precious >victim
ln -sf victim log.json
(umask 0 && cached SACACHE_LOG=log.json "$reader" "${work[@]}" >/dev/null)
expect_equal "the target of a planted link" precious "$(<victim)"
expect_equal "the log's kind and mode" "regular file 600" "$(stat -c '%F %a' log.json)"

logged "${work[@]}" -- $'"\\\n\t\x01\x7f' $'\xff\xc3(\xed\xa0\x80\xf4\x90\x80\x80\xc0\xaf' é€😀
iconv -f UTF-8 -t UTF-16 log.json >/dev/null || fail "the log is not UTF-8"
expect_json log.json '.command[4] == "\"\\\n\t\u0001\u007f" and .command[6] == "é€😀"'

# The summary goes only to the standard error that the program began with.
logged SACACHE_STATS=1 "${work[@]}"
expect_text errors "pread: 30 calls, 20 hits"
logged SACACHE_STATS=1 "${work[@]}" close-stderr
expect_equal "what took the place of standard error" "" "$(<takes-stderr)"
expect_json log.json "$counted"
cached SACACHE_STATS=1 SACACHE_LOG=log.json sha256sum data data >/dev/null 2>errors
expect_text errors "fread: "
expect_json log.json '.totals.hits == 10'

for reason in $(jq -r '.functions[0].bypassed | keys[]' log.json); do
    expect_text "$top_srcdir/docs/log.md" "| \`$reason\` |"
done
