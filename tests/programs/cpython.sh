#!/bin/bash
# CPython's own tests of files, processes and threads end the same way, case by case.
# shellcheck source=tests/programs/modes.sh
source "${top_srcdir:?}/tests/programs/modes.sh"
python=/usr/bin/python3
need "$python" python3
"$python" -Bc 'import importlib.util as u, sys; sys.exit(not u.find_spec("test.test_os"))' ||
    skip "CPython's tests are not installed (Debian package libpython3.11-testsuite)"
# Some of them open sockets, and nothing may leave the machine.
need_sandbox

# Some cases become another user, whose processes must still load the library and write a log.
cp "$library" .
preload=$scratch/${library##*/}
chmod 755 "$scratch"
umask 0

suite() {
    run TMPDIR="$PWD" "$python" -B "$top_srcdir/tests/programs/cpython_cases.py" "$name" \
        outcomes >"$scratch/$name.$mode.log" 2>&1 </dev/null ||
        fail "$(tail "$scratch/$name.$mode.log")"
    cat outcomes
}

for name in ${CPYTHON_TESTS:-test_os test_io test_fileio test_posix test_mmap test_subprocess \
    test_threading test_zipfile}; do
    echo "$name"
    same_in_every_mode_at_once suite
    cut -d ' ' -f 1 suite.plain.out | sort | uniq -c
    grep -q '^passed' suite.plain.out || fail "$name passed no case even without the library"
done
