#!/bin/bash
# The trace readers under libFuzzer, with sanitizers. FUZZ_RUNS and FUZZ_SEED make a longer run.
# shellcheck source=tests/support/common.sh
. "${top_srcdir:?}/tests/support/common.sh"
need clang clang
need xz xz-utils
need zstd zstd

compile=(clang -g -O0 -D_GNU_SOURCE -I"$top_srcdir/src" '-fsanitize=fuzzer,address,undefined'
    -fno-sanitize-recover=all)
echo 'int LLVMFuzzerTestOneInput(void) { return 0; }' >probe.c
"${compile[@]}" probe.c -o probe || skip "clang lacks libFuzzer (Debian package libclang-rt-dev)"

# Small windows, so that short inputs reach their edges and their limits.
"${compile[@]}" -DSTREAM_CAPACITY=512 -DCOMPRESSION_WINDOW_BITS=23 -o fuzzer \
    "$top_srcdir"/{tests/simulator/fuzz_reader.c,src/trace/*.c,src/record/text.c} \
    -lcsv -lz -llzma -lzstd

# seed [FORMAT [KEYS [PAGES]]]: standard input, after those three option bytes, in octal.
seed() {
    (printf '%b' "\\0${1:-0}\\0${2:-0}\\0${3:-0}" && cat) >"$(mktemp corpus/XXXXXX)"
}

mkdir corpus
printf 'A title\n\ntime,op,lbn\n1,r,7\n2,"w ""x""\n",8\r\n3,r,"1,234"\n# end\n' >table
seed <table
tr , ';' <table | iconv -f UTF-8 -t UTF-16 | seed
for compress in gzip "xz -0" "zstd -1"; do
    $compress <table | seed
done
seq 99999990 100000060 | seed
printf 'url\n/a\n*\n/b\n\xc2\xa0/a\n4.2E+07\n' | seed
printf '10 3 0 0\n11 4 0 1\n' | seed
head -c 1500 "$top_srcdir/tests/logs/samples/format-1.trace" | seed
printf '\1\0\0\0\2\0\0\0\0\0\0\0\3\0\0\0\xff\xff\xff\xff\xff\xff\xff\xff' | seed
"$sacache" gen scan -n 8 --format be32 | seed 6
"$sacache" gen scan -n 8 --format be64 | seed 7
printf 'disk,size,lbn\n0,512,7\n1,8192,0x1F\n1,0,9\n' >blocks
seed <blocks
seed 0 70 1 <blocks
printf '1,web,0,Read,4096,8192,7\n2,web,1,Write,512,512,7\n' | seed 0 0 1
printf '0x1f\n0X001F\n31\n0xa123456789abcdef01\n(nil)\n' | seed
printf '1f\n001F\n' | seed 0 4
printf '\0\0\0\0\0\x20\0\0\1\0\0\0\x28\0\0\1\7\0\0\0\0\0\0\0%s' timetime timetime | seed 0 0 1
printf '\x28\0\0\2\0\0\0\0\0\2\0\0\1\0\0\0%s' sector..timetimeresponse | seed 10
tar -c --blocking-factor 1 blocks | gzip | gzip | seed

./fuzzer corpus -seed="${FUZZ_SEED:-1}" -runs="${FUZZ_RUNS:-10000}" -max_len=1600 -timeout=20 \
    2>fuzzer.log || fail "$(tail -n 60 fuzzer.log)"
tail -n 2 fuzzer.log
