#!/bin/bash
# Members of a share hit on each other's blocks, by the file's stamps.
# shellcheck source=tests/support/reader.sh
. "${top_srcdir:?}/tests/support/reader.sh"
SACACHE_SHARE_DIR=$(mktemp -d /dev/shm/sacache-test.XXXXXX) || skip "/dev/shm cannot be written"
export SACACHE_SHARE_DIR SACACHE_SHARE=test SACACHE_MEMORY=16M
trap 'cd / && rm -rf "$scratch" "$SACACHE_SHARE_DIR"' EXIT

make_file file 100
make_file new 100
age_files

for _ in 1 2 3; do
    logged open:file stream:1
done
expect_json log.json '.functions[0].hits == 100'

# A block that is read after an unseen change must not be stored under the old stamps.
export SACACHE_ADAPT=0 SACACHE_TTL=inf
cp new changing
age_files
cached SACACHE_LOG=log.json "$reader" open:changing loop:0:1:2 \
    'run:dd if=file of=changing conv=notrunc status=none' loop:1:1:1 >/dev/null
expect_json log.json '.functions[0] | .hits == 1 and .misses == 1 and .bypassed.recently_changed == 1'

cp new file
age_files
logged open:file stream:1
expect_json log.json '.functions[0] | .hits == 0 and .misses == 100'
