#!/bin/bash
# Logins to nginx with bcrypt at cost 10, with and without the crypt group.
# shellcheck source=bench/support/common.sh
. "${top_srcdir:?}/bench/support/common.sh"
# shellcheck source=tests/support/nginx.sh
. "$top_srcdir/tests/support/nginx.sh"

work='nginx, four users with bcrypt at cost 10, for each request'
if [[ -z $nginx ]]; then
    not_measured "$work" "nginx-light is not installed"
    exit
fi

# Each server runs in a folder of its own, and the second's trap must stop both.
mkdir plain cached
cd plain
nginx_start 10
plain_port=$port plain_pid=$nginx_pid
cd ../cached
nginx_start 10 "$preload" SACACHE_FUNCTIONS=crypt
trap 'kill "$plain_pid"; nginx_stop; cd / && rm -rf "$scratch"' EXIT

# The round that warms up has the four misses, so no hit ratio is given.
side_by_side --self-timed "$work" "no cache" '>=50' '' 5 \
    python3 "$client" timed "$plain_port" 8 --vs python3 "$client" timed "$port" 2000
