# shellcheck shell=bash
# The hosts and libraries of these tests are built on the spot, since how they are linked matters.
# shellcheck source=tests/support/common.sh
. "${top_srcdir:?run this through make check}/tests/support/common.sh"

here=$top_srcdir/tests/functions
read -ra c_compiler <<<"${CC:-cc}"

# compile ARGUMENT...: libraries in the scratch folder are found, then and at run time.
compile() {
    "${c_compiler[@]}" -O1 -D_GNU_SOURCE -I"$top_srcdir/tests" -pthread -L. \
        -Wl,-rpath,"$scratch" "$@" -ldl
}

# compile_scenarios NAME ARGUMENT...: the program NAME, from NAME.c and the harness.
compile_scenarios() {
    local harness
    read -ra harness <<<"${TEST_HARNESS:?}"
    compile -o "$1" "$here/$1.c" "${@:2}" "${harness[@]}"
}

# compile_library NAME ARGUMENT...: unlike GCC, Clang must be told not to inline what it exports.
compile_library() {
    compile -shared -fPIC -fsemantic-interposition -o "lib$1.so" "${@:2}"
}

# The library that subject.list describes, and the program with a scenario for each use of it.
compile_subject() {
    compile_library subject "$here/subject.c" -lm
    compile_scenarios "$1" -fno-builtin -frounding-math -lsubject -lm
}

# same_output FUNCTIONS [VARIABLE=VALUE]... COMMAND...: it prints the same uncached, cached, verified,
# logged and unverified, for these take different paths. Leaves log.json, and the last run's stderr in
# errors.
same_output() {
    local functions=SACACHE_FUNCTIONS=$1 setting
    shift
    env "$@" >expected 2>/dev/zero || fail "$* fails even uncached"
    [[ -s expected ]] || fail "$* prints nothing"
    for setting in SACACHE_VERIFY=1 SACACHE_LOG=log.json SACACHE_STATS=0 SACACHE_VERIFY=0; do
        [[ $setting != SACACHE_LOG* ]] || rm -f log.json
        cached "$functions" "$setting" "$@" >actual 2>errors || fail "$* fails with $setting"
        diff expected actual >&2 || fail "$* prints something else with $setting"
        ! grep '^sacache:' errors >&2 || fail "$* drew a message with $setting"
    done
}

# expect_counts FUNCTION CONDITION: the jq condition holds of its entry in log.json, where
# `bypassed` has only the reasons that occurred.
expect_counts() {
    jq ".functions[] | select(.name == \"$1\") | .bypassed |= with_entries(select(.value > 0))" \
        log.json >counts.json
    [[ -s counts.json ]] || fail "the log lacks $1"
    expect_json counts.json "$2"
}

# expect_real_calls COUNT: what the subject library itself counted in the last cached run.
expect_real_calls() {
    expect_equal "real calls" "real calls: $1" "$(grep '^real calls' errors)"
}

has_header() {
    compile -E -x c - <<<"#include <$1>" >/dev/zero 2>&1
}

# Clang has the type under another name, and an older glibc then declares no function of it.
provide_float128() {
    compile -fsyntax-only -include math.h -x c - <<<'_Float128 x;' 2>/dev/zero ||
        c_compiler+=(-D_Float128=__float128)
}

need_crypt_group() {
    has_header crypt.h || skip "crypt.h is not installed (Debian package libcrypt-dev)"
    cached SACACHE_FUNCTIONS=crypt true 2>errors
    ! grep -q libsodium errors || skip "$(cat errors)"
}

need_gsl() {
    has_header gsl/gsl_sf.h || skip "GSL is not installed (Debian package libgsl-dev)"
}

need_perf() {
    need perf linux-perf
    perf record --quiet --no-buildid-cache -e cpu-clock:u true 2>errors ||
        skip "perf cannot record here: $(head -n 3 errors)"
}

# run_example NAME FUNCTION: it finds the same output, and nearly every call of the function hits.
run_example() {
    use_fake_clock
    compile_library costs "$here/example_costs.c"
    "$top_srcdir/examples/$1/run.sh" "$(sacache_for_example "$scratch/libcosts.so")" | tee output
    expect_text output 'The same output, '
    grep -qE "^sacache: $2: [0-9]+ calls, [0-9]+ hits \((9[89]|100)\." output ||
        fail "$2 seldom hit"
}
