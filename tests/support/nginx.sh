# shellcheck shell=bash
# An nginx of our own on loopback, whose one page asks for a bcrypt password. For tests and bench.

: "${top_srcdir:?}" "${scratch:?}"
nginx=$(PATH=$PATH:/usr/sbin command -v nginx || true)
client=$top_srcdir/tests/support/logins.py

# nginx_start COST [VARIABLE=VALUE]...: sets $port. The users are user0 to user3.
nginx_start() {
    local user attempt
    for user in 0 1 2 3; do
        perl -e 'print "user$ARGV[0]:", crypt("secret$ARGV[0]", $ARGV[1]), "\n"' "$user" \
            "$(printf "\$2b\$%02d\$abcdefghijklmnopqrst%du" "$1" "$user")"
    done >users
    echo welcome >index.html
    for attempt in 1 2 3; do
        port=$(python3 "$client" free-port)
        cat >nginx.conf <<END
daemon off;
master_process off;
pid nginx.pid;
error_log nginx.log;
events {}
http {
    access_log off;
    keepalive_requests 1000000;
    client_body_temp_path temp; proxy_temp_path temp; fastcgi_temp_path temp;
    uwsgi_temp_path temp; scgi_temp_path temp;
    server {
        listen 127.0.0.1:$port;
        root $PWD;
        auth_basic private;
        auth_basic_user_file users;
    }
}
END
        env "${@:2}" "$nginx" -e nginx.log -p "$PWD" -c nginx.conf >nginx.output 2>&1 &
        nginx_pid=$!
        trap 'nginx_stop; cd / && rm -rf "$scratch"' EXIT
        # It writes its id only once the port is its own.
        while kill -0 "$nginx_pid" 2>/dev/null; do
            [[ ! -s nginx.pid ]] || return 0
            sleep 0.05
        done
    done
    fail "nginx did not start in $attempt attempts: $(cat nginx.output nginx.log)"
}

nginx_stop() {
    if [[ -n ${nginx_pid:-} ]]; then
        kill "$nginx_pid" 2>/dev/null || true
        wait "$nginx_pid" || true
        nginx_pid=
    fi
}
