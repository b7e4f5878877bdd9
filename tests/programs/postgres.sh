#!/bin/bash
# PostgreSQL loses no update. Its processes write each other's pages, and say so in shared memory.
# shellcheck source=tests/programs/server.sh
source "${top_srcdir:?}/tests/programs/server.sh"

# Debian keeps the server off the PATH. The last version in order comes first.
for folder in /usr/lib/postgresql/*/bin; do
    PATH=$folder:$PATH
done
for program in initdb postgres psql pgbench pg_amcheck; do
    need "$program" postgresql
done
unset "${!PG@}"
export PGUSER=test PGDATABASE=postgres
clients=4 rounds=4 transfers_each=40

sql() {
    timeout 120 psql -XqAt -v ON_ERROR_STOP=1 -c "$1"
}

is_up() {
    sql 'SELECT 1'
}

create_tables() {
    sql "CREATE EXTENSION amcheck; CREATE EXTENSION pg_prewarm;
        CREATE TABLE counter AS SELECT 1 AS id, 0 AS value;
        CREATE TABLE ballast WITH (fillfactor = 10) AS
            SELECT repeat('x', 800) FROM generate_series(1, 200);
        CREATE TABLE ledger(id int, amount int);
        CREATE TABLE account(id int PRIMARY KEY, balance int, padding char(900) DEFAULT '');
        INSERT INTO account SELECT generate_series(1, $accounts), $opening_balance"
    sql 'VACUUM FREEZE counter, ballast, account'
}

# Other processes push every page out of the shared buffers, which writes those that are dirty.
evict="SELECT sum(pg_prewarm('ballast')) FROM generate_series(1, 6)"

# ask SQL: in the one session that stays connected.
ask() {
    local answer
    echo "$1; SELECT 'done';" >&"${session[1]}"
    read -r -t 120 answer <&"${session[0]}" || fail "no answer to $1"
    expect_equal "$1" 'done' "$answer"
}

# A session has a page in its cache when another commits +100 to it. Then it adds 1.
add_100_then_1() {
    local round
    coproc session { psql -XqAt -v ON_ERROR_STOP=1; }
    for ((round = 1; round <= rounds; round++)); do
        sql CHECKPOINT
        settle
        for _ in 1 2 3 4; do
            ask 'UPDATE counter SET value = value + 1 WHERE id = 0'
            sql "$evict" >/dev/null
        done
        sql "BEGIN; UPDATE counter SET value = value + 100; COMMIT; $evict" >/dev/null
        ask 'UPDATE counter SET value = value + 1 WHERE id = 1'
        expect_equal "the counter after +100 and +1, round $round" $((101 * round)) \
            "$(sql 'SELECT value FROM counter')"
    done
    echo '\q' >&"${session[1]}"
}

# burst ROUND: each client audits the idle bank, which fills its cache, and then all write at once.
burst() {
    local client audit="SELECT 1 / (sum(balance) = $total)::int AS total_is_right FROM account;"
    # The first audit after a burst tidies the pages, which is a write.
    printf '%s\n' '\sleep 400 ms' "$audit" "$audit" 'CHECKPOINT;' '\sleep 1500 ms' \
        "$audit" "$audit" "$audit" "$audit" '\sleep 100 ms'
    for ((client = 0; client < clients; client++)); do
        printf '%s\n' "\\if :client_id = $client" \
            "$(transfers $(($1 * clients + client)) "$transfers_each")" '\endif'
    done
}

# In one session each, since a new one opens files, and that alone refreshes its cache.
transfer_in_bursts() {
    local round
    for ((round = 0; round < rounds; round++)); do
        burst "$round"
    done >bursts.sql
    timeout 120 pgbench -n -c "$clients" -t 1 -f bursts.sql >pgbench.out 2>&1 ||
        fail "pgbench: $(<pgbench.out)"
    expect_books_to_balance sql $((rounds * clients * transfers_each))
}

# serve FUNCTION
serve() {
    export PGHOST=$PWD
    cp -a "$scratch/empty/data" .
    start_server INT is_up postgres -D data -k "$PWD" -c listen_addresses= -c fsync=off \
        -c shared_buffers=512kB -c max_connections=10 -c autovacuum=off -c full_page_writes=off \
        -c log_checkpoints=off
    create_tables
    "$1"
    timeout 120 pg_amcheck --heapallindexed --parent-check --schema public
    ! grep -E 'ERROR|PANIC' server.log || fail 'the server logged an error'
    stop_server INT
    expect_reads_seen 1000
}

counter() {
    serve add_100_then_1
}

bank() {
    serve transfer_in_bursts
}

mkdir empty
give_to_owner empty
without_capabilities "${as_owner[@]}" env -C empty \
    initdb -D data -U test -A trust --no-sync --no-locale --data-checksums --wal-segsize 1 >/dev/null
each_in_every_mode counter bank
