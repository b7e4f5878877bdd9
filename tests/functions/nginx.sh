#!/bin/bash
# The crypt group under real nginx: right and wrong passwords of several users, in random order.
# shellcheck source=tests/functions/common.sh
. "${top_srcdir:?}/tests/functions/common.sh"
# shellcheck source=tests/support/nginx.sh
. "$top_srcdir/tests/support/nginx.sh"
[[ $nginx ]] || skip "nginx is not installed (Debian package nginx-light)"
need python3 python3
need perl perl-base
need_crypt_group

nginx_start 4
python3 "$client" mixed "$port" 300 >expected
nginx_stop
awk '$3 != ($1 == $2 ? 200 : 401) { exit 1 }' expected || fail "nginx is wrong even uncached"

nginx_start 4 LD_PRELOAD="$library" SACACHE_FUNCTIONS=crypt SACACHE_LOG="$scratch/log.json"
python3 "$client" mixed "$port" 300 >actual
nginx_stop
diff expected actual || fail "a status differs"
expect_counts crypt_r ".calls == 300 and .misses == $(sort -u expected | wc -l) and .bypassed == {}"
