#!/bin/bash
# Costly functions are found, and suggested only after a second run that the user allowed.
# shellcheck source=tests/suggest/common.sh
. "${top_srcdir:?}/tests/suggest/common.sh"
need perf linux-perf
ask -- true
expect_json answer 'all(.notes[]; test("perf is not installed") | not)'
[[ $(jq '.notes | length' answer) == 0 ]] || skip "$(jq -r '.notes[0]' answer)"

sources=$top_srcdir/tests/suggest
mkdir -p app/lib debug/lib headers
cp "$sources/costly.h" headers
cc -O2 -shared -fPIC -o app/lib/libcostly.so "$sources/costly.c"
cc -O1 -g -shared -fPIC -o debug/lib/libcostly.so "$sources/costly.c"
# perf's samples are real. Against a run of fixed length three are enough, and it takes dozens.
cc -c -fPIC -I"$top_srcdir/tests" "$sources/run_time.c"
cc -O1 -o caller "$sources/caller.c" run_time.o -Lapp/lib -lcostly
export LD_LIBRARY_PATH=$scratch/app/lib
pure='typedef unsigned long costly_word; costly_word costly_pure(costly_word seed)'
counted=(sh -c 'echo >>runs; exec "$@"' sh)

ask --run-twice -- "${counted[@]}" ./caller pure 10
expect_note 'with no prototype: costly_pure'
expect_equal 'runs, with nothing to count' 1 "$(wc -l <runs)"

rm runs
ask -I headers -- "${counted[@]}" ./caller pure 10
expect_first 'without the flag' none
expect_json answer .needs_second_run
expect_note 'add --run-twice'
expect_equal 'runs without the flag' 1 "$(wc -l <runs)"

# From here on the header is installed beside its library.
mv headers app/include
rm runs
ask --run-twice -- "${counted[@]}" ./caller pure 10
expect_first 'with the flag' "SACACHE_FUNCTIONS=$pure"
expect_json answer '.needs_second_run == false and
    (.suggestions[0].reason | test("2,000 calls, 99.5% repeated.*not proof"))'
expect_equal 'runs with the flag' 2 "$(wc -l <runs)"
expect_equal 'the output, once' "$(./caller pure 10)" "$(head -n -2 out)"

ask --run-twice -- ./caller outer 10
expect_json answer '[.suggestions[].value | test("costly_outer")] == [true]'
ask --run-twice -- ./caller outer 2000
expect_first 'where only the inner one recurs' "SACACHE_FUNCTIONS=$pure"

ask --run-twice -- ./caller pure 2000
expect_first 'arguments that never recur' none
expect_note 'Too few arguments recur'
ask --run-twice -- ./caller counter 1999
expect_first 'a result that differs, at the last call' none
expect_note 'Not pure, since the same arguments gave another result: costly_counter'
ask --run-twice -- ./caller by_pointer 10
expect_note 'not a function from scalars and strings to a scalar: costly_by_pointer'
ask --run-twice -- sh -c './caller pure 10 && mkdir once'
expect_first 'a second run that fails' none
expect_note 'The second run ended otherwise'

# The frames of these have other names than those called, with a PLT and without.
for options in -fplt '-fno-plt -fno-pie -no-pie'; do
    # shellcheck disable=SC2086  # several words
    cc -O1 $options -o other "$sources/caller.c" run_time.o -Lapp/lib -lcostly
    ask -- ./other jump 10
    expect_note 'the arguments recur: costly_jump'
done

# Each exec leaves perf another old address of libc, where nearly all of this one's time is.
ask -- env env env env env env env env ./caller in_libc 10
expect_note 'the arguments recur: costly_in_libc'

if ldd "$sacache" | grep -q libdw; then
    LD_LIBRARY_PATH=$scratch/debug/lib ask --run-twice -- ./caller outer 10
    expect_first DWARF 'SACACHE_FUNCTIONS=long unsigned int costly_outer(const char *name, double scale)'
fi

if cc -O2 -o intervals "$top_srcdir/examples/perf/intervals.c" run_time.o -lgsl -lgslcblas -lm 2>/dev/null; then
    ask --run-twice -- ./intervals
    expect_json answer '[.suggestions[].value | test("^double gsl_cdf_tdist_Pinv ?\\(")] == [true]'
fi
