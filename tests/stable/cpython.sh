#!/bin/bash
# CPython's tests of files and imports end the same way, case by case, with its standard library and
# their own files in stable folders.
# shellcheck source=tests/stable/modes.sh
. "${top_srcdir:?}/tests/stable/modes.sh"
python=/usr/bin/python3
need "$python" python3
"$python" -Bc 'import importlib.util as u, sys; sys.exit(not u.find_spec("test.test_os"))' ||
    skip "CPython's tests are not installed (Debian package libpython3.11-testsuite)"
# Some of them open sockets, and nothing may leave the machine.
need_sandbox

# Some cases become another user, whose processes must still load the library.
cp "$library" .
library=$scratch/${library##*/}
chmod 755 "$scratch"
mkdir -p template/s
stable=$("$python" -Bc 'import sysconfig; print(sysconfig.get_path("stdlib"))')

suite() {
    for name in ${CPYTHON_TESTS:-test_os test_posix test_fileio test_file test_mmap test_glob \
        test_shutil test_pathlib test_tempfile test_import test_importlib test_zipimport test_pkgutil}; do
        run env -C s TMPDIR="$PWD/s" "$python" -B "$top_srcdir/tests/programs/cpython_cases.py" \
            "$name" "$PWD/outcomes" >"$scratch/$name.$mode.log" 2>&1 </dev/null ||
            fail "$(tail "$scratch/$name.$mode.log")"
        grep -q '^passed' outcomes || fail "$name passed no case"
        grep 'sacache: SACACHE_VERIFY' "$scratch/$name.$mode.log" || true
        cat outcomes
    done
}

same_in_every_mode suite
cut -d ' ' -f 1 plain.out | sort | uniq -c
