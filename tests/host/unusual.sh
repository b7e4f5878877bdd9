#!/bin/bash
# Unusual hosts: their own allocator, AddressSanitizer, set-user-ID.
# shellcheck source=tests/support/reader.sh
. "${top_srcdir:?}/tests/support/reader.sh"

make_file data 10
age_files

cached SACACHE_LOG=log.json "$top_builddir/tests/host/allocating_host" \
    "$top_builddir/tests/host/.libs/libbad_alloc.so" || fail "the host ended with status $?"
expect_json log.json '.totals.hits > 10'

readelf -d "$library" "$top_builddir/.libs/libsacache-core.so" >dynamic
expect_text dynamic libc.so
! grep -E 'NEEDED.*(mimalloc|stdc\+\+)' dynamic || fail "a library brings that into its host"
thread_local=$(readelf -lW "$library" | awk '$1 == "TLS" { print $6 }')
((thread_local > 0 && thread_local <= 128)) || fail "$thread_local bytes of thread-local data"

# AddressSanitizer's runtime must come first.
gcc -D_GNU_SOURCE -fsanitize=address "$top_srcdir/tests/support/reader.c" -o sanitized ||
    skip "gcc has no AddressSanitizer here"
work=(open:data loop:0:10:3)
expect_equal "the checksum under AddressSanitizer" "$("$reader" "${work[@]}")" \
    "$(setarch -R env LD_PRELOAD="$(gcc -print-file-name=libasan.so) $library $fake_clock" \
        ASAN_OPTIONS=detect_leaks=0 SACACHE_LOG=log.json ./sanitized "${work[@]}")"
expect_json log.json '.totals.hits == 20'

# The loader would refuse LD_PRELOAD to a privileged host, so this one is linked to the library.
((EUID == 0)) || skip "making a set-user-ID program needs root"
[[ $(findmnt -no OPTIONS -T .) != *nosuid* ]] || skip "the scratch folder is mounted nosuid"
cp "$library" .
gcc -D_GNU_SOURCE "$top_srcdir/tests/support/reader.c" -o linked -L. -Wl,-rpath,"$scratch" -lsacache
SACACHE_STATS=1 timed ./linked "${work[@]}" >/dev/null 2>errors
expect_text errors "20 hits"
chmod -R a+rX . && chown 65534 linked && chmod u+s linked
SACACHE_STATS=1 SACACHE_WAYS=bad ./linked "${work[@]}" >/dev/null 2>errors
expect_silence
