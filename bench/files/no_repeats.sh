#!/bin/bash
# What the library costs where it cannot help.
# shellcheck source=bench/support/common.sh
. "${top_srcdir:?}/bench/support/common.sh"

# [target=...] compare WORK ROUNDS COMMAND...
compare() {
    side_by_side "$1" "no library" "${target:-<=1.05}" "$(hit_ratio "${@:3}")" "$2" \
        "${@:3}" --vs "$preload" "${@:3}"
}

head -c 512M /dev/urandom >large
sync large
for source in "$top_srcdir"/src/record/*.c; do
    # shellcheck disable=SC2016  # for make to expand
    printf 'all: %s\n%s: ; $(CC) -O2 -D_GNU_SOURCE -I%s -c %s -o /dev/null\n' \
        "${source##*/}" "${source##*/}" "$top_srcdir/src" "$source"
done >Makefile
settle

target='<=' compare "\`dd bs=4k\` of 512 MiB" 101 dd if=large bs=4k status=none
compare "\`cat\` of 512 MiB" 31 cat large
compare "\`sha256sum\` of 512 MiB" 7 sha256sum large
compare "\`grep -r\` in /usr/include" 61 grep -rc sacache_absent /usr/include "$0"
compare "A build: \`make\`, with gcc -O2" 11 make -s
