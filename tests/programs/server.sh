# shellcheck shell=bash
# Starts a database server on a Unix socket in the current folder, and stops it whatever happens.
# shellcheck source=tests/programs/modes.sh
source "${top_srcdir:?}/tests/programs/modes.sh"
need setpriv util-linux

modes=(default eager)
trap 'wait; cd / && rm -rf "$scratch"' EXIT

# Servers refuse to run as root, and another user may be unable to reach the build.
as_owner=(setpriv)
((EUID != 0)) || as_owner+=(--reuid 65534 --regid 65534 --clear-groups)
install -m 755 "$preload" "$scratch"
preload=$scratch/${preload##*/}
chmod 755 "$scratch"
umask 022
without_capabilities "${as_owner[@]}" test -r "$preload" ||
    skip "the server's user cannot read $scratch: set TMPDIR to a public folder"

give_to_owner() {
    ((EUID != 0)) || chown -R 65534:65534 "$@"
}

# start_server STOP_SIGNAL PROBE COMMAND...: in the current mode, until the probe succeeds.
start_server() {
    local probe=$2 deadline=$((SECONDS + 120))
    stop_signal=$1
    give_to_owner . "$scratch/logs/$mode"
    # shellcheck disable=SC2016  # the inner shell's own id, which the server takes over
    run "${as_owner[@]}" --pdeathsig KILL sh -c 'echo $$ >server.pid; exec "$@"' sh "${@:3}" \
        >server.log 2>&1 &
    server_job=$!
    trap 'tail -n 15 server.log; stop_server KILL' EXIT
    until "$probe" >/dev/null 2>&1; do
        kill -0 "$server_job" 2>/dev/null || fail "the server did not start"
        ((SECONDS < deadline)) || fail "the server does not answer"
        sleep 0.2
    done
    trap 'tail -n 15 server.log; stop_server "$stop_signal"' EXIT
}

# stop_server SIGNAL: returns the server's status.
stop_server() {
    trap - EXIT
    ! kill -0 "$server_job" 2>/dev/null || kill -"$1" "$(<server.pid)"
    wait "$server_job"
}

# The mode may bypass every read, but the library must have been there to decide it.
expect_reads_seen() {
    [[ $mode == plain ]] || (($(logged '.functions[] | select(.name == "pread").calls') >= $1)) ||
        fail "the library saw fewer than $1 preads: the server does not reread its files"
}

accounts=1000
opening_balance=1000
total=$((accounts * opening_balance))

# transfers SEED COUNT: as SQL. Accounts are locked in order, so that there is no deadlock.
transfers() {
    local i from to amount
    RANDOM=$1
    for ((i = 0; i < $2; i++)); do
        from=$((1 + RANDOM % (accounts - 1)))
        to=$((from + 1 + RANDOM % (accounts - from)))
        amount=$((RANDOM % 199 - 99))
        echo "BEGIN;
            UPDATE account SET balance = balance - ($amount) WHERE id = $from;
            UPDATE account SET balance = balance + ($amount) WHERE id = $to;
            INSERT INTO ledger VALUES ($from, -($amount)), ($to, $amount);
            COMMIT;"
    done
}

# expect_books_to_balance CLIENT TRANSFERS: CLIENT is a command that runs one statement.
expect_books_to_balance() {
    expect_equal 'the total' "$total" "$("$1" 'SELECT sum(balance) FROM account')"
    expect_equal 'lines in the ledger' $((2 * $2)) "$("$1" 'SELECT count(*) FROM ledger')"
    expect_equal 'accounts that disagree with the ledger' 0 "$("$1" "
        SELECT count(*) FROM account
        LEFT JOIN (SELECT id, sum(amount) AS moved FROM ledger GROUP BY id) AS net USING (id)
        WHERE balance != $opening_balance + coalesce(moved, 0)")"
}
