#!/bin/bash
# Each way of writing a trace gives the result of the clean file, or else a message with the cause.
# shellcheck source=tests/simulator/common.sh
. "${top_srcdir:?}/tests/simulator/common.sh"
need xz xz-utils
need zstd zstd
need python3 python3

# same [OPTION]...: standard input, as a file with no telling name.
same() {
    cat >variant
    [[ $(result variant "$@") == "$expected" ]] || fail "misread: $(head -c 200 variant | cat -v)"
}

# packed FORMAT VALUES: a record for each key k, which is request i.
packed() {
    python3 -c "import struct, sys
for i, k in enumerate(map(int, open('keys'))): sys.stdout.buffer.write(struct.pack('$1', $2))"
}

# Longer than the reader's window, with keys of many lengths.
"$sacache" gen zipf --keys 500 --requests 50000 | awk '{printf "%.0f\n", $1 * $1 * $1 * 31}' >keys
(echo time,op,lbn,size && awk '{print NR ",r," $1 "," 512 * (NR % 3 + 1)}' keys) >table
expected=$(result keys)
expect_equal "requests and keys" "[50000,$(sort -u keys | wc -l)]" \
    "$(jq -c '[.requests, .distinct]' <<<"$expected")"

for file in keys table; do
    same --size-column none <$file
    expect_no_warning
    expect_equal "through a pipe" "$expected" "$(gzip <$file | result -)"
    for compress in gzip "xz -1" zstd; do
        $compress <$file >compressed
        same <compressed
        (head -c 99999 $file | $compress && tail -c +100000 $file | $compress) | same
        head -c -9 compressed | rejected "the ${compress% *} data is cut short"
        (cat compressed && echo 'more than the archive') | rejected "cannot undo the ${compress% *}"
    done
    (printf '\xef\xbb\xbf' && cat $file) | same
    for encoding in UTF-16 UTF-16LE UTF-16BE UTF-32; do
        sed 's/$/\r/' $file | iconv -f UTF-8 -t $encoding | same
    done
    iconv -f UTF-8 -t UTF-16 $file | gzip | same
    sed 's/$/\r/' $file | same
    tr '\n' '\r' <$file | same
    head -c -1 $file | same
    sed 's/[^,]*/"&"/g' $file | same
    sed 's/[^,]*/  & /g' $file | same
    sed 's/$/,,/' $file | same
    sed '1i\\n' $file | sed '0~1000s/$/\n \n*\n# a remark/' | same
    (printf 'Reads of disk 3, in 2024 (é)\n\n' && cat $file) | iconv -f UTF-8 -t UTF-16 | same
    expect_text errors "took line 1, 'Reads of disk 3, in 2024 (é)', for a title"
    (printf '1\n2\n' && cat $file) | same --skip 2
done

for delimiter in ';' '\t' '|' '  '; do
    sed "s/,/$delimiter/g" table | same
done
tr , : <table | same --delimiter :
sed 's/,/;/g; 2,$s/$/,5/' table | same
(printf 'sep=,\nExport,,,\n,,,\n' && cat table) | same
(head -n 9 table && head -n 1 table && tail -n +10 table) | same
sed '1s/.*/# Time, Op, Obj_ID, Size/' table | same
sed '0~700s/,r,/,"a ""b"",\nc",/' table | same
sed '0~700s/,r,/,5" disk,/' table | same
sed '1s/lbn/thing/' table | same
sed '1s/op,lbn/key,thing/' table | same --column THING
tail -n +2 table | same --column 3
same --column 3 <table
sed 's/^/7,/' keys | same
(echo key && cat keys) | same
sed 's/.*/00&.0/' keys | same
awk '{printf "%.18e\n", $1}' keys | same
(echo key && sed -E ':again; s/([0-9])([0-9]{3})($|,)/\1,\2\3/; t again; s/.*/"&"/' keys) | same

packed '>I' k | same --format be32
packed '>Q' k | tee keys.be64 | zstd | same --format be64
expect_equal "by its extension" "$expected" "$(result keys.be64)"
packed '<IQIq' 'i, k, 512, -1 if i % 2 else i + 9' | same
awk '{print $1, 1, 0, NR - 1}' keys | same
printf '10 3 0 0\n11 0 0 1\n11 4 0 2\n' | counts 7 5
printf '10 3 0 0\n11 4 0 0\n' | counts 7 5 --format arc

printf 'a\nb\na\na-key-of-some-length\na-key-of-some-length\nA\n' | counts 6 4
printf 'url\n/a\n/b\n/a\n' | counts 3 2
printf 'id\nb\nid\n' | counts 3 2
printf 'Hits of May\nurl\n/a\n/b\n/a\n' | counts 3 2
printf 'Hits of May\n\n/a\n/b\n/a\n' | rejected "line 1: 'Hits of May' could be a title or a request"
printf 'Hits of May\n\n/a\n/b\n/a\n' | counts 3 2 --skip 1
printf 'Hits of May\n\n/a\n/b\n/a\n' | counts 4 3 --no-header
printf '/a b\n/a\n/b\n/a b\n/c\n' | counts 5 4
printf '7\nseven\n007\nSeven\n' | counts 4 4
printf '7\n007\n-7\n+7\n' | counts 4 2
printf '7\n007\n-7\n+7\n' | counts 4 4 --string-keys
printf '%s\n' 18446744073709551615 18446744073709551616 0 18446744073709551616 {1..20} | counts 24 23
(yes 192.168.100.200 | head -n 2000 || true; echo 10.0.0.1) | counts 2001 2
printf 'GET /a\nGET /b\nPUT /a\n' | counts 3 3 --format text
printf 'a,x\nb,x\na,y\n' | counts 3 2 --no-header --column 1
printf 'a,x\nb,x\na,y\n' | counts 2 2 --header --column 1
printf 'x\n1\n2\n' | counts 3 3 --no-header --string-keys

sed '40000s/$/x/' keys | rejected "line 40000: '$(sed -n 40000p keys)x' is not a whole number"
sed '1s/$/x/' keys | rejected "line 1: '$(head -n 1 keys)x' is not a whole number"
sed '9s/,r,/,"a\nb",/; 30000s/,[^,]*$//' table | rejected "line 30001: has 3 fields, but most rows have 4"
sed '2s/,[^,]*$//' table | rejected "line 2: has 3 fields"
sed '5s/$/,9/' table | rejected "line 5: has 5 fields"
sed '5s/,r,[0-9]*/,r,/' table | rejected "line 5: the key, in column 3, is empty"
sed '5s/,r,/,"r,/' table | rejected "line 5: has a quote that is not closed"
sed '5s/,r,/,"r"x,/' table | rejected "line 5: has a quote out of place"
sed '5s/,r,[0-9]*/,r,4.29E+07/' table | rejected "line 5: '4.29E+07' looks like a key that a spreadsheet"
for inexact in 4.29E+03 4.291E+02 9.007199254740992000e+15 1.000000000000000000e+18; do
    sed "5s/.*/$inexact/" keys | rejected "line 5: '$inexact' looks like a key that a spreadsheet"
done
(cat table && echo Total,,123,456) | rejected "line 50002: is a row of totals"
sed '1s/op/path/; 3s/,r,/,w,/' table | rejected "line 1: more than one column could be the key"
expect_text errors "1 'time', 2 'path', 3 'lbn', 4 'size'"
tail -n +2 table | rejected "line 1: more than one column could be the key"
rejected "line 1: no column is named 'page'" --column page <table
rejected "line 1: there is no column of that number" --column 5 <table
printf 'a,x\nb,x\n' | rejected "line 1: 'a,x' could be a header or a request" --column 1
printf 'x\n1\n2\n' | rejected "line 1: 'x' could be a header or a request"
printf '1;2,3\n4;5,6\n' | rejected "the columns could be split at ',' or at ';'"
printf '10 3 0 0\n11 4 0 0\n' | rejected "line 1: more than one column could be the key"
expect_text errors "--format arc"
printf '10 3 0 0\n11 x 0 1\n' | rejected "line 2: '11 x 0 1' is not of the form" --format arc
printf '10 99999999999 0 0\n' | rejected "line 1: the count is above the limit" --format arc
printf 'a\nb\0c\n' | rejected "line 2: 'b?c' holds a control character" --format text
printf 'a\n%65536s\n' b | counts 2 2 --format text
printf 'a\n%65537s\n' b | rejected "line 2: is longer than the limit of 65536 bytes"
iconv -f UTF-8 -t UTF-16 keys | head -c -1 | rejected "byte $((2 * $(wc -c <keys))): ends in the middle"
packed '>I' k | rejected "is binary, and nothing in it tells how wide a key is"
head -c -3 keys.be64 | rejected "byte 399992: ends 5 bytes into a record of 8" --format be64
rejected "does not begin with SACTRACE" --format sacache <keys
echo '{"format": 1}' | rejected "is JSON"
printf 'PK\3\4...' | rejected "is a zip archive"
head -n 1 table | rejected "holds no requests"
rejected "holds no requests" </dev/null
refused 1 "cannot open absent: No such file" sim absent
refused 1 ".: cannot read: Is a directory" sim .
