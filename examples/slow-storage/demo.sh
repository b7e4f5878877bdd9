#!/bin/bash
# demo.sh [SACACHE]: Python imports from a slow mount, without the cache and then with it.
# Exits with 77 where FUSE cannot be mounted.
# shellcheck source=examples/common.sh
. "$(dirname "$0")/../common.sh"

cannot() {
    echo "${0##*/}: $*" >&2
    exit 77
}

starts=10
delay=300
server=$here/../../tests/support/slowfs.c
mount=$scratch/mount

python=$(command -v /usr/bin/python3 || command -v python3) ||
    cannot "python3 is not installed (Debian package python3)"
cc -O1 -D_GNU_SOURCE -o "$scratch/slowfs" "$server" -lfuse3 2>/dev/null ||
    cannot "cannot build the slow mount (Debian packages gcc and libfuse3-dev)"

SACACHE_SHARE_DIR=$(mktemp -d /dev/shm/sacache-example.XXXXXX) || cannot "/dev/shm cannot be written"
export SACACHE_SHARE_DIR
unmount() {
    ! mountpoint -q "$mount" || fusermount3 -uz "$mount" 2>/dev/null || umount -l "$mount"
}
trap 'unmount && rm -rf "$scratch" "$SACACHE_SHARE_DIR"' EXIT

modules=$("$python" -BS -c 'import os; print(os.path.dirname(os.__file__))')
mkdir "$mount"
SLOWFS_DELAY=$delay SLOWFS_REQUESTS=$scratch/requests "$scratch/slowfs" "$modules" "$mount" -o ro \
    2>"$scratch/errors" || cannot "cannot mount FUSE here: $(head -n 1 "$scratch/errors")"

cat >"$scratch/job" <<END
for _ in {1..$starts}; do
    PYTHONPATH=\$1 "$python" -BS -c 'import argparse, asyncio, email.message, http.server, json, sys
import logging.config, unittest, xml.dom.minidom
print(len(sys.modules))'
done
END

# measure TITLE FOLDER [LAUNCHER]...: prints a row, and sets `elapsed` and `trips`.
measure() {
    local start before
    before=$(sed -n 's/^all *//p' "$scratch/requests")
    start=${EPOCHREALTIME/[.,]/}
    "${@:3}" bash "$scratch/job" "$2" >"$scratch/output"
    elapsed=$((${EPOCHREALTIME/[.,]/} - start))
    trips=$(($(sed -n 's/^all *//p' "$scratch/requests") - before))
    expected=${expected:-$(<"$scratch/output")}
    [[ $(<"$scratch/output") == "$expected" ]] || die "the output differs"
    printf '%-32s %6d ms %12d\n' "$1" $((elapsed / 1000)) "$trips"
}

launcher=("$sacache" run --quiet --stable "$mount" --share demo)
echo "$starts starts of Python, with its library on a mount where each request takes $delay µs"
printf '\n%-32s %9s %12s\n' '' time 'round trips'
measure 'on the local disk' "$modules"
measure 'on the mount' "$mount"
plain_time=$elapsed plain_trips=$trips
measure 'with the cache, first run' "$mount" "${launcher[@]}" --
measure 'with the cache, next run' "$mount" "${launcher[@]}" --
checked_time=$elapsed checked_trips=$trips
measure 'with --revalidate never' "$mount" "${launcher[@]}" --revalidate never --

printf '\nThe same output, %s times as fast, with %d round trips in place of %d.\n' \
    "$(ratio "$plain_time" "$checked_time")" "$checked_trips" "$plain_trips"
printf 'Now try a folder of your own that nothing else is changing:\n'
printf '  %q run --stable FOLDER -- COMMAND\n' "$sacache"
