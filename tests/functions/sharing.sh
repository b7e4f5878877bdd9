#!/bin/bash
# Which results of functions pass from one process to another, and which never do.
# shellcheck source=tests/functions/common.sh
. "${top_srcdir:?}/tests/functions/common.sh"

SACACHE_SHARE_DIR=$(mktemp -d /dev/shm/sacache-test.XXXXXX) || skip "/dev/shm cannot be written"
export SACACHE_SHARE_DIR
trap 'cd / && rm -rf "$scratch" "$SACACHE_SHARE_DIR"' EXIT

c_compiler+=('-Wl,--build-id')
compile_subject members
functions=@$here/subject.list

# member [VARIABLE=VALUE]... COMMAND...: it prints what it would uncached.
member() {
    env "$@" >expected 2>/dev/zero
    cached SACACHE_FUNCTIONS="$functions" SACACHE_SHARE=test SACACHE_MEMORY=16M "$@" >actual 2>errors
    diff expected actual >&2 || fail "$* prints something else"
}

# shares REAL-CALLS [VARIABLE=VALUE]... SCENARIO
shares() {
    member SACACHE_VERIFY=0 "${@:2:$#-2}" ./members "${@: -1}"
    ! grep '^sacache:' errors >&2 || fail "$* drew a message"
    expect_real_calls "$1"
}

shares 30 scalars
shares 0 scalars
shares 0 SACACHE_LOG=log.json UNRELATED=1 scalars
expect_counts churn '.hits == 1000'
expect_json log.json '.totals.hits == 3000'
shares 40 contents
shares 0 contents
for _ in 1 2; do
    shares 2 addresses
    shares 1 unwritten
done

# What else may differ between members.
for variable in LC_ALL=POSIX TZ=UTC-3 GLIBC_TUNABLES=glibc.malloc.check=0; do
    shares 30 $variable scalars
    shares 0 $variable scalars
done
shares 0 scalars_in_the_same_locale
if ./members scalars_in_locale >/dev/zero 2>&1; then
    shares 1 scalars_in_locale
    shares 0 scalars_in_locale
fi
functions='uint64_t churn(uint64_t, unsigned)' shares 2010 scalars
functions='typedef uint64_t word; word churn(word other_name, int steps)' shares 2000 scalars

measure='size_t measure_text(const char *, const char *)'
for _ in 1 2; do
    functions="[[private]] $measure" shares 1 secret
done
! grep -rqa 'correct horse' "$SACACHE_SHARE_DIR" || fail "a private key is in the table"
functions=$measure shares 1 secret
grep -rqa 'correct horse' "$SACACHE_SHARE_DIR" || fail "the search cannot find a key"

# Only the user's own --share shares them.
mkdir stable
real_calls_of_two() {
    "$sacache" run --quiet --functions "$functions" "$@" -- \
        sh -c './members scalars && ./members scalars' 2>&1 >/dev/zero | sed 's/.*: //' | xargs
}
expect_equal "with --stable" "30 30" "$(real_calls_of_two --stable stable)"
expect_equal "with --share run" "30 0" "$(real_calls_of_two --stable stable --share run)"

# A member verifies what another stored, and warns those that come later.
member ./members tickets
member ./members later_tickets
expect_text errors 'ticket_into gave a result other than the remembered one'
member SACACHE_VERIFY=0 ./members tickets_out_of_step

# A definition is known by its build, its version, its variant, and the builds that it calls.
compile -o loader "$here/loader.c"

# answers MISSES [VARIABLE=VALUE]... COMMAND...
answers() {
    rm -f log.json
    member SACACHE_LOG=log.json "${@:2}"
    expect_json log.json "[.functions[].misses] | add == $1"
}

functions='int answer(int)'
for factor in 2 3; do
    compile_library answer -DFACTOR=$factor "$here/plugin.c"
    answers 1 ./loader open ./libanswer.so answer
    cp libanswer.so libcopy.so
    answers 0 ./loader open ./libcopy.so answer
    compile_library anonymous -DFACTOR=$factor -Wl,--build-id=none "$here/plugin.c"
    answers 1 ./loader open ./libanonymous.so answer
done
answers 1 ./loader open ./libanswer.so answer open ./libanonymous.so answer

compile_library variants -DINDIRECT -DVARIANTS -Wl,-z,lazy "$here/plugin.c"
for misses in 1 0; do
    answers $misses ./loader open ./libvariants.so answer
    answers $misses OTHER_VARIANT=1 ./loader open ./libvariants.so answer
done

echo 'OLD {}; NEW {};' >versions
compile_library versions -DVERSIONED -Wl,--version-script=versions "$here/plugin.c"
compile_library old -DCALLER_ONLY -DWANTS_OLD "$here/plugin.c" -lversions
compile_library new -DCALLER_ONLY "$here/plugin.c" -lversions
for misses in 1 0; do
    answers $misses ./loader open ./libold.so ask
    answers $misses ./loader open ./libnew.so ask
done

functions='int ask(int)'
compile_library caller -DCALLER_ONLY "$here/plugin.c" -lanswer
for factor in 4 5; do
    compile_library answer -DFACTOR=$factor "$here/plugin.c"
    answers 1 ./loader open ./libcaller.so ask
    answers 0 ./loader open ./libcaller.so ask
    compile_library answer -DFACTOR=$factor -Wl,--build-id=none "$here/plugin.c"
    answers 1 ./loader open ./libcaller.so ask
done
