#!/bin/bash
# Real declarations of zlib, GSL, CBLAS and libc: each is refused for a reason, or else gives the
# same results as uncached, as it stands or as the refusal corrects it.
# shellcheck source=tests/functions/common.sh
. "${top_srcdir:?}/tests/functions/common.sh"
need python3 python3
need_gsl

python3 "$here/declarations.py" "$sacache" "${c_compiler[@]}" >verdicts
cat verdicts
cut -d ' ' -f 2 verdicts | sort | uniq -c
usable=$(grep -cE '^\w+ (accepted|corrected)' verdicts)
((usable >= 100)) || fail "only $usable declarations could be used"

compile -O0 -fno-builtin -o program program.c -lgsl -lgslcblas -lz -lm

# Every line is right with no help from verification, but for those of rotg, which reads two outputs.
grep -v rotg app.list >right.list
same_output @right.list SACACHE_ADAPT=0 ./program
cached SACACHE_FUNCTIONS=@app.list SACACHE_LOG=all.json ./program >actual 2>errors
diff expected actual >&2 || fail "the results differ by default"
expect_equal messages "" "$(cat errors)"
expect_json all.json ".functions | length == $usable and all(.hits > 0)"

for line in \
    'cblas_ddot corrected double cblas_ddot(const int N, [[stride(.incX)]] const double X[.N],' \
    'crc32 corrected uLong crc32(uLong crc, const Bytef buf[.len], uInt len);' \
    'gsl_stats_minmax(double min[1], double max[1], ' 'memcmp(const void __s1[.__n], ' \
    'double result_array[.nmax - .nmin + 1]);' \
    'gsl_poly_solve_quadratic accepted' 'gsl_sf_bessel_Jn_e accepted' 'rand refused' 'fopen refused'; do
    expect_text verdicts "$line"
done
! grep -F '[[handle]]' verdicts | grep -v 'never change' || fail "[[handle]] was advised lightly"
