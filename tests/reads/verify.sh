#!/bin/bash
# SACACHE_VERIFY returns the real result, says so once, and stops caching.
# shellcheck source=tests/support/reader.sh
. "${top_srcdir:?}/tests/support/reader.sh"
export SACACHE_ADAPT=0 SACACHE_TTL=inf

make_file same 10
make_file new 10
for copy in plain stale verified; do
    cp same $copy
done
age_files

logged SACACHE_VERIFY=1 open:same loop:0:10:3 stream:2
expect_silence
expect_json log.json '.totals.hits == 40'

# rewritten FILE COMMAND...: reads the file before and after another process changes it.
rewritten() {
    "${@:2}" "$reader" "open:$1" loop:0:10:2 "run:dd if=new of=$1 conv=notrunc status=none" \
        loop:0:10:2 2>errors
}
right=$(rewritten plain env)
[[ $(rewritten stale cached) != "$right" ]] || fail "the cache was not hitting"
expect_equal "the checksum" "$right" "$(rewritten verified cached SACACHE_VERIFY=1 SACACHE_LOG=log.json)"
expect_one_line "SACACHE_VERIFY: pread gave a result other than the remembered one"
expect_json log.json '.functions[] | select(.name == "pread") | .bypassed.verify_failed >= 19'

# A fraction: of 9,990 hits, about a tenth reach the kernel.
need strace strace
strace -o /dev/null true || skip "strace cannot trace here"
strace -o calls -e pread64 -E LD_PRELOAD="$library $fake_clock" -E SACACHE_VERIFY=10% -E SACACHE_SEED=1 \
    "$reader" open:same loop:0:10:1000 >/dev/null
calls=$(wc -l <calls)
((calls > 850 && calls < 1200)) || fail "$calls real reads"
