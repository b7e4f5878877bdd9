#!/bin/bash
# MariaDB loses no update. It writes pages by native AIO, past libc, and reads them back by pread.
# shellcheck source=tests/programs/server.sh
source "${top_srcdir:?}/tests/programs/server.sh"

PATH=$PATH:/usr/sbin
need mariadbd mariadb-server-core
need mariadb-install-db mariadb-server-core
need mariadb mariadb-client-core
unset "${!MYSQL_@}" "${!MARIADB_@}"
clients=4 rounds=2 transfers_each=40

# The files are buffered, since the library leaves O_DIRECT alone.
options=(--innodb-page-size=4k --innodb-buffer-pool-size=3M --innodb-log-file-size=8M
    --innodb-flush-method=fsync --innodb-flush-log-at-trx-commit=0 --innodb-old-blocks-time=0
    --innodb-stats-persistent=0 --innodb-buffer-pool-load-at-startup=0 --innodb-doublewrite=0
    --aria-pagecache-buffer-size=1M --key-buffer-size=64k)

client() {
    timeout 120 mariadb --no-defaults --socket=socket --user=root -NB "$@"
}

sql() {
    client bank -e "$1"
}

is_up() {
    client -e 'SELECT 1'
}

# Before the server under test starts, since it never caches a file that it has written by AIO.
create_tables() {
    echo "CREATE DATABASE bank CHARACTER SET latin1;
        USE bank;
        CREATE TABLE counter(id int PRIMARY KEY, value int) SELECT 1 AS id, 0 AS value;
        CREATE TABLE ballast(id int PRIMARY KEY, padding varchar(1800))
            SELECT seq AS id, repeat('x', 1800) AS padding FROM seq_1_to_2400;
        CREATE TABLE ledger(id int, amount int);
        CREATE TABLE account(id int PRIMARY KEY, balance int, padding char(200) DEFAULT '')
            SELECT seq AS id, $opening_balance AS balance FROM seq_1_to_$accounts;" |
        without_capabilities "${as_owner[@]}" mariadbd --no-defaults --bootstrap "${template_options[@]}"
}

# Pushes every other page out of the buffer pool, which writes those that are dirty.
evict='DO (SELECT sum(length(padding)) FROM ballast); DO (SELECT max(padding) FROM ballast);'

# The server has a page in its cache when it writes +100 to it. Then it reads it back and adds 1.
add_100_then_1() {
    local round read='DO (SELECT sum(value) FROM counter);'
    for ((round = 1; round <= rounds; round++)); do
        sql "$evict $evict"
        settle
        sql "$read $evict $read $evict $read $evict
            UPDATE counter SET value = value + 100; $evict $evict
            UPDATE counter SET value = value + 1"
        expect_equal "the counter after +100 and +1, round $round" $((101 * round)) \
            "$(sql 'SELECT value FROM counter')"
    done
}

# The idle bank is audited, which fills the cache, and then all clients write at once.
transfer_in_bursts() {
    local round each jobs audit='SELECT sum(balance) FROM account;'
    for ((round = 0; round < rounds; round++)); do
        for ((each = 0; each < clients; each++)); do
            transfers $((round * clients + each)) "$transfers_each" |
                sed "0~100a $evict" >"burst$each.sql"
        done
        sql "$evict $evict"
        settle
        expect_equal 'the audits' "$total" "$(sql "$audit $evict $audit $evict $audit" | sort -u)"
        jobs=()
        for ((each = 0; each < clients; each++)); do
            client bank <"burst$each.sql" &
            jobs+=($!)
        done
        for each in "${jobs[@]}"; do
            wait "$each"
        done
        expect_books_to_balance sql $(((round + 1) * clients * transfers_each))
    done
}

# serve INTERFACE FUNCTION...: a server too old to be given the choice uses the one it was built with.
serve() {
    local step
    cp -a "$scratch/template/data" .
    start_server TERM is_up mariadbd --no-defaults --datadir="$PWD/data" --socket="$PWD/socket" \
        --tmpdir="$PWD" --skip-networking "${options[@]}" --innodb-use-native-aio=1 \
        --loose-innodb-linux-aio="$1"
    if [[ $(client -e 'SELECT @@innodb_use_native_aio') != 1 ]]; then
        stop_server TERM
        skip "the kernel refuses $1"
    fi
    grep -oE 'Using (liburing|io_uring|Linux native AIO)' server.log || fail 'no native AIO'
    for step in "${@:2}"; do
        "$step"
    done
    expect_equal 'CHECK TABLE' OK \
        "$(sql 'CHECK TABLE counter, ballast, ledger, account EXTENDED' | cut -f 4 | sort -u)"
    ! grep -F '[ERROR]' server.log || fail 'the server logged an error'
    stop_server TERM
    expect_reads_seen 1000
    [[ $mode != eager ]] || (($(logged '.functions[].hits') >= 1000)) || fail 'too few hits'
}

libaio() {
    serve aio add_100_then_1 transfer_in_bursts
}

io_uring() {
    serve io_uring add_100_then_1 transfer_in_bursts
}

mkdir template
give_to_owner template
template_options=(--datadir="$PWD/template/data" --tmpdir="$PWD/template" "${options[@]}")
without_capabilities "${as_owner[@]}" mariadb-install-db --no-defaults "${template_options[@]}" \
    --auth-root-authentication-method=normal --skip-test-db --skip-name-resolve >install.log 2>&1 ||
    fail "$(<install.log)"
create_tables >install.log 2>&1 || fail "$(<install.log)"
each_in_every_mode libaio io_uring
