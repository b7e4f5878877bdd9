#!/bin/bash
# gdb, and tools that go by /proc/PID/maps, work on a library that was loaded from a copy.
# shellcheck source=tests/loader/common.sh
. "${top_srcdir:?}/tests/loader/common.sh"

need gdb gdb
plugin source/a.so 1
ln -s a.so source/link.so
age_files
fill_store

served -- "$host" open "$slow/link.so" copies copies probe-listed copies \
    shell "cmp \$(cat copies) source/a.so" >output
expect_copies "the name in the maps" a.so
expect_equal "what dlopen of that path finds" 2 "$(grep -c "object 0 value 1 name $slow/link.so" output)"

debug=(gdb -nx -batch -iex 'set debuginfod enabled off' -ex 'set breakpoint pending on')
inspect=(-ex backtrace -ex 'info sharedlibrary' -ex 'info proc mappings')

expect_debugged() {
    expect_text output /.store-
    grep -qE "^0x.* Yes +$slow/a.so\$" output || fail "$1: gdb read no symbols: $(cat output)"
    ! grep -E 'warning:.*(a\.so|libraries-|[Cc]orrupt)' output || fail "$1: gdb warns"
}

"${debug[@]}" -ex run --args true >output 2>&1 || true
grep -q 'exited normally' output || skip "gdb cannot trace here"

"${debug[@]}" -ex 'set follow-fork-mode child' -ex 'break value' -ex run "${inspect[@]}" \
    --args env LD_PRELOAD="$fake_clock" "$sacache" run --quiet --stable "$slow" --libraries -- \
    "$host" open "$slow/a.so" >output 2>&1
expect_debugged "gdb outside the run"
grep -qE '^#0 +value \(\) at .*plugin.c:[0-9]+' output || fail "no breakpoint: $(cat output)"

served -- "${debug[@]}" -ex 'break announce' -ex run "${inspect[@]}" \
    --args "$host" open "$slow/a.so" >output 2>&1
expect_debugged "gdb inside the run"
grep -qE '^#0 +announce \(\) at .*plugin.c:[0-9]+' output || fail "no breakpoint: $(cat output)"

served -- "$host" open "$slow/a.so" \
    shell "${debug[*]@Q} ${inspect[*]@Q} -ex 'gcore core' -p \$PPID || true" >output 2>&1
grep -q 'Saved corefile' output || skip "gdb may not attach here"
expect_debugged "gdb attached"

"$sacache" share clear kept
"${debug[@]}" "${inspect[@]}" "$host" core 2>&1 | grep -v "Can't open file .* during file-backed" >output
expect_debugged "a core file whose copies are gone"
