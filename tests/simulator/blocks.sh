#!/bin/bash
# Block traces: pages, keys of several columns, hexadecimal keys, vscsi, and files that are no trace.
# shellcheck source=tests/simulator/common.sh
. "${top_srcdir:?}/tests/simulator/common.sh"
need python3 python3

# Unaligned requests on three disks, in more rows than the reader's window holds.
python3 - <<'END'
import random, struct
random.seed(1)
rows = [(random.randrange(3), random.randrange(9000), random.choice([0, 1, 8, 8, 13, 64]))
        for _ in range(12000)]
def write(name, lines):
    open(name, "w").writelines(f"{line}\n" for line in lines)
def pages(sector, count, size=4096):
    return sorted({byte // size for byte in range(512 * sector, 512 * (sector + count), 512)})
write("starts", (s for _, s, _ in rows))
write("pages", (p for _, s, n in rows for p in pages(s, n)))
write("large-pages", (p for _, s, n in rows for p in pages(s, n, 65536)))
write("disk-pages", (d * 10**6 + p for d, s, n in rows for p in pages(s, n)))
write("disk-starts", (d * 10**6 + s for d, s, _ in rows))
write("lbn", ["op,size,lbn"] + [f"r,{512 * n},{s}" for _, s, n in rows])
write("sectors", ["offset,size"] + [f"{s},{n}" for _, s, n in rows])
write("hex", ["addr,len"] + [f"{512 * s:#x},{512 * n:#X}" for _, s, n in rows])
write("msr", (f"{i},web,{d},Read,{512 * s},{512 * n},7" for i, (d, s, n) in enumerate(rows)))
write("alibaba", (f"{d},W,{512 * s},{512 * n},{i}" for i, (d, s, n) in enumerate(rows)))
write("spc", (f"{d},{s},{512 * n},r,{i / 8}" for i, (d, s, n) in enumerate(rows)))
for name, record in {
    "vscsi-1": lambda s, n: struct.pack("<IIIHHQQ", 9, 512 * n, 1, 0x28, 0x100, s, 2**42),
    "vscsi-2": lambda s, n: struct.pack("<HHIIIQQQ", 0x2a, 0x200, 9, 512 * n, 1, s, 2**42, 70),
    "oracle": lambda s, n: struct.pack("<IQIq", 9, s, 512 * n, -1),
}.items():
    open(name, "wb").writelines(record(s, n) for _, s, n in rows)
END

# like PLAIN FILE [OPTION]...: the same keys in the same order.
like() {
    local expected actual
    expected=$(result "$1")
    actual=$(result "${@:2}")
    [[ $actual == "$expected" ]] || fail "'${*:2}' is not like $1"
}

# same_curve PLAIN FILE [OPTION]...: the same but for what each key is called.
same_curve() {
    json sim "$1" --ways full --curve
    mv out.json expected.json
    json sim "${@:2}" --ways full --curve
    cmp -s expected.json out.json || fail "'${*:2}' is not like $1"
}

for file in lbn hex msr alibaba spc vscsi-1 vscsi-2; do
    like pages $file --page-size 4K
done
like large-pages lbn --page-size 64KiB
expect_no_warning
like pages oracle --page-size 4096 --offset-unit 512
like pages sectors --page-size 4K --offset-unit 512 --size-unit 512
tail -n +2 lbn | tr , ' ' >bare
like pages bare --page-size 4K --column 3 --size-column 2 --offset-unit 512
sed '1s/.*/lba,sectors/' sectors >named && like pages named --page-size 4K
sed 's/$/,/' spc >padded && like pages padded --page-size 4K
(printf 'An export,,,,\n,,,,\n' && cat spc) >titled && like pages titled --page-size 4K
(echo 'unit,where,Size (bytes),op,t' && cat spc) >named
like pages named --page-size 4K --column where --offset-unit 512
sed 's/0x//' hex >bare && like pages bare --page-size 4K --hex-keys
gzip <vscsi-2 | gzip >twice && like pages twice --page-size 4K --format vscsi
printf '4095\n4096\n8191\n' | counts 3 2 --page-size 4K --offset-unit 1
printf 'offset,size\n4095,2\n4095,1\n' | counts 3 2 --page-size 4K --offset-unit 1
printf 'lbn,size\n7,4096\n8,4096\n' | counts 2 2 --page-size 4K --size-column none
printf 'offset,size\n18446744073709551615,1\n' | counts 1 1 --page-size 1 --offset-unit 1

# An unused size is worth a word, unless the user knows.
for file in lbn vscsi-1; do
    like starts $file
    json sim $file
    expect_text errors "unused, so each request counts as one key"
    expect_text errors "--page-size 4K"
    json sim $file --size-column none
    expect_no_warning
done
printf 'url,bytes\n/a,3\n/b,4\n' | counts 2 2
expect_text errors "column 2 'bytes' is unused, so each key takes one entry"
"$sacache" sim spc --page-size 4K --column asu,lba >output
expect_text output "(csv as SPC lays it out, columns 1 'ASU' and 2 'LBA', offsets in units of 512 bytes, pages of 4096 bytes)"
"$sacache" advise lbn --page-size 64K --seeds 1 >output
expect_text output SACACHE_BLOCK=65536

# The option that the warning gives is the right one.
for file in msr alibaba spc; do
    json sim $file --page-size 4K
    expect_text errors "varies from line"
    same_curve disk-pages $file --page-size 4K --column "$(sed 's/.*--column //' errors)"
    expect_no_warning
done
(echo Timestamp,Hostname,DiskNumber,Type,Offset,Size,ResponseTime && cat msr) >headed
same_curve disk-pages headed --page-size 4K --column 'offset, disk number'
same_curve disk-starts headed --column Hostname,3,Offset
(echo volume,lbn && seq -f 7,%g 5000 && echo 07,1 && echo 8,1) | counts 5002 5000
expect_text errors "column 1 'volume' varies from line 5003"
printf 'volume,lbn\n7,1\n7,2\n' | counts 2 2
expect_no_warning
printf 'a,b\n1,2\n2,1\n12,0\n0,3\n3,0\n1,2\n' | counts 6 5 --column a,b
printf 'h,u\nab,c\na,bc\nab,c\n' | counts 3 2 --column h,u
printf '"a,b";a;b\n1;1;1\n1;2;2\n' | counts 2 1 --column a,b

awk '{printf (NR % 3 ? NR % 2 ? "0x%x\n" : "0X%08X\n" : "%d\n"), $1}' starts >mixed
like starts mixed
awk '{printf (NR % 2 ? "%x\n" : "%06X\n"), $1}' starts >bare
like starts bare --hex-keys
json sim bare
expect_text errors "1f, 1F and 001f are three keys. With --hex-keys they are one"
printf '0x1f\n0x1F\n0x001f\n' | counts 3 1
printf '0x1f\n0x1F\n0x001f\n' | counts 3 3 --string-keys
printf 'cat\n0x1f\ndog\n0x1F\n0xg\n' | counts 5 4
(sed 's/^/0x/' starts && echo '(nil)') | counts 12001 $(($(sort -u starts | wc -l) + 1))
printf '0x%s\n' {a,A,00a,b}123456789abcdef01 123456789abcdef01 23456789abcdef01 | counts 6 4
printf 'pc,op\n0x10,R\n0x010,W\n' | counts 2 1

printf 'key\n0E+00\n0\n7e+00\n7\n' | counts 4 2

pages=(--page-size 4K)
rejected "cannot tell what the offsets in column 1 count: pass --offset-unit" "${pages[@]}" <sectors
rejected "cannot tell what the sizes in column 2 count" "${pages[@]}" --offset-unit 512 <sectors
printf 'offset,size\n4096,8\n' | rejected "cannot tell what the sizes" "${pages[@]}"
rejected "does not tell what its keys count" "${pages[@]}" <oracle
sed 1s/size/ttl/ lbn | rejected "line 1: no column is named as a size" "${pages[@]}"
sed 1s/op/len/ lbn | rejected "line 1: more than one column could be the size" "${pages[@]}"
rejected "line 1: the size cannot be part of the key" "${pages[@]}" --size-column 3 <lbn
sed '9000s/,[0-9]*,/,-512,/' lbn | rejected "line 9000: the size, '-512', is not a whole" "${pages[@]}"
sed '9s/$/x/' lbn | rejected "line 9: the offset, '" "${pages[@]}"
(cat lbn && echo r,512,$((1 << 55))) | rejected "line 12002: the request ends beyond" "${pages[@]}"
(cat lbn && echo r,$((1 << 40)),0) | rejected "line 12002: the request touches more" "${pages[@]}"
printf '10 3 0 0\n11 4 0 1\n' | rejected "is of the format arc" "${pages[@]}"
rejected "is a recorded run" "${pages[@]}" <"$top_srcdir/tests/logs/samples/format-1.trace"
rejected "--column has column 3 twice" --column lbn,3 <lbn
rejected "line 1: no column is named 'disk'" --column disk,lbn <lbn
seq -s, 9 | rejected "a key may have 8 columns at most" --column "$(seq -s, 9)"
printf '1f\n2f\n1g\n' | rejected "line 3: '1g' is not a hexadecimal number" --hex-keys
cat vscsi-1 vscsi-2 | rejected "byte 384000: is no record of vscsi"
head -c -1 vscsi-2 | rejected "byte 479960: ends 39 bytes into a record of 40"
refused 2 "need --page-size" sim lbn --offset-unit 512
refused 2 "--page-size is '0'" sim lbn --page-size 0
refused 2 "--column is '1,,2'" sim lbn --column 1,,2
refused 2 "choose one" sim lbn --hex-keys --string-keys

# named TEXT [OPTION]...: standard input is refused for what it is.
named() {
    rejected "$@"
    ! grep -q be32 errors || fail "suggests be32: $(<errors)"
}
for format in gnu ustar pax; do
    tar -c --format $format lbn >archive
    named "is a tar archive" <archive
    gzip <archive | named "is a tar archive" --format csv
done
python3 -c 'import bz2, sys; sys.stdout.buffer.write(bz2.compress(b"1", 1))' | named "is compressed with bzip2"
python3 -c 'import sqlite3; sqlite3.connect("db").execute("create table t(k)")'
named "is an SQLite database" <db
named "is a program" <"$library"
(printf PAR1 && head -c 99 /dev/zero) | named "is a Parquet table"
printf '7z\xbc\xaf\x27\x1c\0\4' | named "is a 7-Zip archive"
printf 'version https://git-lfs.github.com/spec/v1\nsize 9\n' >pointer
named "is a Git LFS pointer" <pointer
counts 2 2 --format text <pointer
printf 'PAR1\nPAR2\nPAR1\n' | counts 3 2
gzip <twice | named "is compressed more than 2 times over"
