#!/bin/bash
# sacache run: settings reach the library, and the summary covers every process.
# shellcheck source=tests/command/common.sh
. "${top_srcdir:?}/tests/command/common.sh"

head -c 4096 /dev/zero >data
mkdir sub temporary
echo 'read' >functions.txt
age_files
twice=(cat data data)
export TMPDIR=$scratch/temporary

expect_status 0 timed "$sacache" run --no-adapt -- "${twice[@]}"
expect_equal "bytes passed on" 8192 "$(stat -c %s out)"

# cat copies between two files inside the kernel, so from here on it writes to a pipe.
reader=(sh -c 'cat data data data | cksum')
expect_status 0 timed "$sacache" run --no-adapt --paths data -- "${reader[@]}"
expect_equal "the output" "$("${reader[@]}")" "$(cat out)"
grep -qE '^  2 of [0-9]+ calls hit the cache .*, in [23] processes' err ||
    fail "the summary: $(cat err)"
expect_equal "what is left in TMPDIR" "" "$(ls -A temporary)"

# The command that it suggests can be pasted.
expect_status 0 timed "$sacache" run --no-adapt --paths data --log sacache.json -- "${reader[@]}"
expect_status 0 bash -c "$(tail -n 1 err)"
expect_text out "2 of "
expect_text out "The worst sets"

# Logs of an earlier run under the same name are not counted again.
expect_status 0 timed "$sacache" run --no-adapt --log sacache.json -- cksum data
expect_equal "the logs to report on" "report sacache.json" "$(tail -n 1 err | grep -o 'report .*')"

expect_status 0 timed "$sacache" run --no-adapt --trace run.trace -- "${reader[@]}"
expect_text err " advise run.trace"
expect_status 0 timed "$sacache" run --trace empty.trace -- true
expect_absent err " advise "

expect_status 0 timed "$sacache" run --quiet -- "${reader[@]}"
expect_equal "standard error under --quiet" "" "$(cat err)"
expect_status 0 timed "$sacache" run --disable -- "${reader[@]}"
expect_equal "standard error under --disable" "" "$(cat err)"
expect_status 0 timed "$sacache" run true
expect_text err "0 of 0 calls"
expect_text err " suggest -- true"

# A flag beats a variable, and the library gets what was asked for.
SACACHE_WAYS=2 SACACHE_MEMORY=1M SACACHE_SEED=9 "$sacache" run -q --ways=8 --entries 1K \
    --rehash FULL --rehash-period 2x --log flags.json -- cksum data >out
expect_json flags.json '.config | .ways == 8 and .entries == 1024 and .rehash == "full"
                        and .rehash_period == 2048 and .seed == "9"'

# variable NAME OPTION...: as the command sees it.
variable() {
    "$sacache" run -q "${@:2}" -- printenv "$1"
}
here=$(pwd -P)
expect_equal "a repeated list" "read;stat" "$(variable SACACHE_FUNCTIONS --functions read --functions stat)"
expect_equal "a switch" 0 "$(variable SACACHE_ADAPT --adapt off)"
expect_equal "relative prefixes" "$here/sub:/usr:$here/data" \
    "$(variable SACACHE_PATHS --paths sub:/usr --paths data)"
expect_equal "a relative list" "stat;@$here/functions.txt" \
    "$(variable SACACHE_FUNCTIONS --functions 'stat;@functions.txt')"
expect_equal "the command's own flags" "--ways -q" "$("$sacache" run -q echo --ways -q)"
expect_equal "standard input" hello "$(echo hello | "$sacache" run cat 2>err)"

timed "$sacache" run -q --log 'moved-%p.json' -- sh -c 'cd sub && cksum ../data' >out
compgen -G 'moved-*.json' >/dev/null || fail "a child in another folder logged elsewhere"

real_library=$(realpath "$library")
expect_equal "an existing preload" "libm.so.6:$real_library" \
    "$(LD_PRELOAD=libm.so.6 variable LD_PRELOAD)"
expect_equal "the options of AddressSanitizer" verify_asan_link_order=0:detect_leaks=0 \
    "$(ASAN_OPTIONS=detect_leaks=0 variable ASAN_OPTIONS)"
expect_equal "a nested run" "$real_library" \
    "$("$sacache" run -q "$sacache" run -q printenv LD_PRELOAD)"

# A path that is most likely a mistake gets a line, and the command runs.
expect_status 0 "$sacache" run --stable sub:absent:sub,temporary -- true
expect_text err "SACACHE_STABLE: absent does not exist yet"
expect_text err "sub,temporary does not exist; folders are split by ':'"
expect_absent err "sub does not"
expect_status 0 "$sacache" run --quiet --stable absent --exclude absent -- true
expect_equal "a folder to come, under --quiet" "" "$(cat err)"
for option in stable paths exclude; do
    expect_status 0 "$sacache" run --quiet --$option 'sub:~/data' -- true
    expect_text err "SACACHE_${option^^}: the shell did not expand the '~' of ~/data"
done

# Nothing starts after a mistake.
refuse() {
    expect_refusal "$1" "$2" run "${@:3}" -- touch started
    [[ ! -e started ]] || fail "the command ran in spite of ${*:3}"
}
refuse 2 "--ways is '0', but accepts auto" --ways 0
refuse 2 "at most the 4 entries" --entries 4 --ways 8
refuse 2 "set only one" --entries 4 --memory 1M
refuse 2 "unknown option '--way'" --way 4
refuse 2 "--log needs a value" --log
refuse 2 nonsense --functions nonsense
refuse 2 absent.txt --functions @absent.txt
refuse 1 "cannot write the log in $here/absent" --log absent/x.json
refuse 1 "cannot write the trace to $here/sub: it is not a regular file" --trace sub
SACACHE_TTL=soon refuse 2 "SACACHE_TTL is 'soon'"
expect_refusal 2 "COMMAND is missing" run --ways 4
