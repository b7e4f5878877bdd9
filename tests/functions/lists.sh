#!/bin/bash
# Lists as a user meets them: in files however saved, with mistakes, and in the summary.
# shellcheck source=tests/functions/common.sh
. "${top_srcdir:?}/tests/functions/common.sh"

compile_library answer "$here/plugin.c"
compile -o linked "$here/linked.c" -lanswer
./linked >uncached

mkdir 'my lists'
printf '// Née 2020\n\nint answer(\n    int value);\n\njn\n' >plain
sed 's/$/\r/' plain >crlf
tr '\n' '\r' <plain >cr
{ printf '\xef\xbb\xbf' && cat crlf; } >marked
iconv -f UTF-8 -t UTF-16 crlf >utf16
iconv -f UTF-8 -t LATIN1 plain >latin1
printf '@../plain' >'my lists/outer'
for list in plain crlf cr marked utf16 latin1 'my lists/outer'; do
    same_output "@$list" ./linked
    expect_json log.json '[.functions[] | [.name, .hits]] | sort == [["answer", 5], ["jn", 0]]'
done

# refused LIST MESSAGE: the library says one line and caches nothing; the command starts nothing.
refused() {
    local status=0
    rm -f log.json
    cached SACACHE_FUNCTIONS="$1" SACACHE_LOG=log.json ./linked >actual 2>errors
    diff uncached actual || fail "a mistake changed the output"
    expect_equal "lines about '$1'" 1 "$(wc -l <errors)"
    expect_text errors "$2"
    [[ ! -e log.json ]] || fail "it was cached in spite of '$1'"
    "$sacache" run --functions "$1" -- touch started 2>errors || status=$?
    expect_equal "the status of sacache run" 2 "$status"
    expect_text errors "$2"
    [[ ! -e started ]] || fail "sacache run started the command in spite of '$1'"
}

printf 'int answer(int);\r\n\r\nint other(void *buffer);\r\n' >wrong
echo '@loop' >loop
refused 'int answer(int); double f(doubel x)' "line 1, column 27: 'doubel' is an unknown type"
refused @wrong "wrong', line 3, column 17: 'buffer' is a pointer of unknown size"
refused @absent "cannot be read: No such file or directory"
refused @linked "so is not text"
refused @loop "nested 8 deep"

"$sacache" run --functions 'int answer(int); int absent(int); int abs(int)' ./linked >actual 2>errors
grep -q 'absent.*never found' errors || fail "the summary omits what was never found: $(cat errors)"
grep -q 'abs\b.*never called' errors || fail "the summary omits what was never called: $(cat errors)"
