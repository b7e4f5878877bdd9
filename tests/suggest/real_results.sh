#!/bin/bash
# The command gets the real call's result even where the cache would hit and be wrong.
# shellcheck source=tests/support/sandbox.sh
. "${top_srcdir:?}/tests/support/sandbox.sh"
# shellcheck source=tests/suggest/common.sh
. "${top_srcdir:?}/tests/suggest/common.sh"
# shellcheck source=tests/support/mounts.sh
. "${top_srcdir:?}/tests/support/mounts.sh"
need python3 python3

mkdir -p disk/data tables
printf old >disk/data/file
ln -s old disk/data/link
age_files
SLOWFS_DIRECT_IO=1 SLOWFS_DELAY=3000 timed mount_slowfs disk slow -o attr_timeout=0,entry_timeout=0

# The changes are made behind the mount, by calls that raise no barrier and that nobody announces.
cat >changes.py <<'END'
import ctypes, os
libc = ctypes.CDLL("libc.so.6")
fd = os.open("slow/data/file", os.O_RDONLY)

def attempt(call, path):
    try:
        return call("slow/data/" + path)
    except FileNotFoundError:
        return None

def contents(path):
    with open(path) as file:
        return file.read()

def look():
    return (attempt(contents, "file"), attempt(contents, "new"), attempt(os.readlink, "link"),
            attempt(os.path.getsize, "file"), sorted(attempt(os.listdir, "")),
            attempt(os.listdir, "folder"))

for _ in range(20):
    before = look()
for _ in range(200):
    os.pread(fd, 3, 0)
libc.pwrite(libc.open(b"disk/data/file", os.O_WRONLY), b"newer", 5, 0)
print(os.pread(fd, 3, 0))
libc.link(b"disk/data/file", b"disk/data/new")
libc.mkdir(b"disk/data/folder", 0o700)
libc.unlink(b"disk/data/link")
libc.symlink(b"new", b"disk/data/link")
print(before, look(), sep="\n")
END

ask --no-perf -- env SACACHE_STABLE="$scratch/slow" SACACHE_SHARE=mine SACACHE_DISABLE=0 \
    SACACHE_SHARE_DIR="$scratch/tables" SACACHE_LOG=log \
    "$(python3 -c 'import sys; print(sys.executable)')" -S changes.py
expect_equal 'what the command saw' "b'new'
('old', None, 'old', 3, ['file', 'link'], None)
('newer', 'newer', 'new', 5, ['file', 'folder', 'link', 'new'], [])" "$(head -n 3 out)"
expect_json answer '.suggestions[] | select(.value | test("read;stat"))'
expect_note "Repeats that took another"
expect_equal 'its complaints' '' "$(cat err)"
expect_equal "what came of the user's own settings" '' "$(ls -A tables)"
[[ ! -e log ]] || fail 'it wrote a log'
