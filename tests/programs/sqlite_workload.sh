# shellcheck shell=bash
# Several sqlite3 processes on one database, in the current folder.
# shellcheck source=tests/programs/modes.sh
source "${top_srcdir:?}/tests/programs/modes.sh"
need sqlite3 sqlite3

clients=3
rounds=${rounds:-2}
rows=2000

# Each client stays connected, and keeps so few pages itself that it must keep reading the file.
connect() {
    local client
    for ((client = 0; client < clients; client++)); do
        mkfifo "$pipes/in$client" "$pipes/out$client"
        run sqlite3 -bail -batch -init /dev/null test.db <"$pipes/in$client" >"$pipes/out$client" &
        processes+=($!)
    done
    for ((client = 0; client < clients; client++)); do
        exec {input}>"$pipes/in$client" {output}<"$pipes/out$client"
        inputs+=("$input") outputs+=("$output")
        send "$client" $'.timeout 60000\nPRAGMA cache_size = 5; PRAGMA synchronous = OFF;'
    done
}

disconnect() {
    local client
    for ((client = 0; client < clients; client++)); do
        send "$client" .quit
        wait "${processes[client]}"
    done
}

send() {
    echo "$2" >&"${inputs[$1]}"
}

# expect_answer CLIENT WHAT EXPECTED
expect_answer() {
    local answer
    read -r -t 120 answer <&"${outputs[$1]}" || fail "client $1 gave no answer about $2"
    expect_equal "client $1, $2" "$3" "$answer"
}

# One stale page would make the smallest version differ from the largest.
expect_version() {
    local client row
    for ((client = 0; client < clients; client++)); do
        send "$client" 'SELECT min(version), max(version), count(*) FROM item NOT INDEXED;'
        expect_answer "$client" 'the rows' "$version|$version|$rows"
        for row in 1 "$rows" 1 "$rows"; do
            send "$client" "PRAGMA shrink_memory; SELECT version FROM item WHERE id = $row;"
            expect_answer "$client" "row $row" "$version"
        done
    done
}

# update CLIENT COUNT: after each commit the client also makes sure that no rows are mixed.
update() {
    local i
    for ((i = 0; i < $2; i++)); do
        send "$1" "BEGIN IMMEDIATE; UPDATE item SET version = version + 1; COMMIT;
            SELECT 'mixed rows' FROM item WHERE version != (SELECT min(version) FROM item);"
    done
    send "$1" "SELECT 'done';"
    version=$((version + $2))
}

# Idles until the file may be cached, fills every cache, and then writes at once.
play_round() {
    local client writer=$(($1 % clients))
    settle
    expect_version
    expect_version
    update "$writer" 1
    expect_answer "$writer" 'its update' 'done'
    expect_version

    # In WAL mode only a checkpoint changes the database file itself.
    send "$writer" $'.once /dev/null\nPRAGMA wal_checkpoint(TRUNCATE);\nSELECT 1;'
    expect_answer "$writer" 'its checkpoint' 1
    expect_version

    settle
    expect_version
    for ((client = 0; client < clients; client++)); do
        update "$client" 4
    done
    for ((client = 0; client < clients; client++)); do
        expect_answer "$client" 'updates at the same time' 'done'
    done
    expect_version
}

# share_database JOURNAL_MODE
share_database() {
    local pipes=$scratch/pipes.$1.$mode processes=() inputs=() outputs=() version=0 round client
    mkdir "$pipes"
    sqlite3 -init /dev/null test.db "PRAGMA journal_mode = $1;
        CREATE TABLE item(id INTEGER PRIMARY KEY, version INTEGER, padding TEXT);
        CREATE INDEX by_version ON item(version, id);
        INSERT INTO item SELECT value, 0, printf('%040d', value) FROM generate_series(1, $rows);"
    connect
    for ((round = 0; round < rounds; round++)); do
        play_round "$round"
    done
    for ((client = 0; client < clients; client++)); do
        send "$client" 'PRAGMA integrity_check;'
        expect_answer "$client" integrity ok
    done
    disconnect
    expect_equal 'integrity, uncached' ok "$(sqlite3 -init /dev/null test.db 'PRAGMA integrity_check')"
    sqlite3 -init /dev/null test.db .dump | sha256sum
}

rollback() {
    share_database DELETE
}

wal() {
    share_database WAL
}
