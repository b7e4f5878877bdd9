"""sqlite_bank.py VFS JOURNAL_MODE: several processes, of several connections each, share databases.

This process opens none of them. It gives orders to the clients through pipes.
"""

import json
import os
import random
import sqlite3
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from typing import Any

VFS, JOURNAL_MODE = sys.argv[1:]
PROCESSES = 3
CONNECTIONS = 3
ROUNDS = 2
TRANSFERS_EACH = 15
ACCOUNTS = 300
OPENING_BALANCE = 1000
TOTAL = ACCOUNTS * OPENING_BALANCE

# Without shared memory, WAL works only for a connection that keeps the database to itself.
ONE_CONNECTION_AT_A_TIME = JOURNAL_MODE == "WAL" and VFS in ("unix-dotfile", "unix-flock")
ONE_PROCESS_AT_A_TIME = ONE_CONNECTION_AT_A_TIME or VFS == "unix-excl"


def expect(what: str, expected: object, actual: object) -> None:
    if actual != expected:
        sys.exit(f"{VFS}, {JOURNAL_MODE}: {what}: expected {expected}, got {actual}")


class Connections:
    """What runs in a client. Its methods are the orders."""

    def __init__(self, database: str) -> None:
        self.address = f"file:{database}?vfs={VFS}"
        self.open: dict[int, sqlite3.Connection] = {}

    def connection(self, number: int) -> sqlite3.Connection:
        if number not in self.open:
            if ONE_CONNECTION_AT_A_TIME:
                self.close()
            opened = sqlite3.connect(
                self.address, uri=True, timeout=120, isolation_level=None, check_same_thread=False
            )
            if ONE_CONNECTION_AT_A_TIME:
                opened.execute("PRAGMA locking_mode = EXCLUSIVE")
            # So few pages of its own that it must keep reading the file.
            opened.executescript("PRAGMA cache_size = 5; PRAGMA synchronous = OFF")
            self.open[number] = opened
        return self.open[number]

    def close(self) -> None:
        while self.open:
            self.open.popitem()[1].close()

    def sql(self, number: int, script: str) -> Any:
        """Returns the first value that the last statement gives."""
        for statement in script.split(";"):
            rows = self.connection(number).execute(statement).fetchall()
        return rows[0][0] if rows else None

    def transfer(self, seed: int) -> list[int]:
        """Each connection transfers in a thread of its own. Returns the totals that they saw."""

        def work(number: int) -> int:
            chance = random.Random(seed * CONNECTIONS + number)
            for _ in range(TRANSFERS_EACH):
                payer, payee = chance.sample(range(ACCOUNTS), 2)
                amount = chance.randrange(1, 100)
                self.sql(
                    number,
                    f"""BEGIN IMMEDIATE;
                    UPDATE account SET balance = balance - {amount} WHERE id = {payer};
                    UPDATE account SET balance = balance + {amount} WHERE id = {payee};
                    INSERT INTO ledger VALUES ({payer}, -{amount}), ({payee}, {amount});
                    COMMIT""",
                )
            self.sql(number, "PRAGMA wal_checkpoint(PASSIVE)")
            return int(self.sql(number, "SELECT sum(balance) FROM account"))

        with ThreadPoolExecutor(1 if ONE_CONNECTION_AT_A_TIME else CONNECTIONS) as threads:
            return list(threads.map(work, range(CONNECTIONS)))


class Client:
    """A child process, and the pipes to it."""

    def __init__(self, database: str) -> None:
        orders, answers = os.pipe(), os.pipe()
        self.pid = os.fork()
        if self.pid == 0:
            os.close(orders[1])
            connections = Connections(database)
            with open(orders[0]) as lines, open(answers[1], "w") as output:
                for name, *arguments in map(json.loads, lines):
                    if name == "exit":
                        break
                    answer = getattr(connections, name)(*arguments)
                    print(json.dumps(answer), file=output, flush=True)
            sys.exit()
        os.close(orders[0])
        os.close(answers[1])
        self.orders, self.answers = os.fdopen(orders[1], "w"), os.fdopen(answers[0])

    def send(self, *order: object) -> None:
        print(json.dumps(order), file=self.orders, flush=True)

    def receive(self) -> Any:
        return json.loads(self.answers.readline() or sys.exit("a client died"))

    def ask(self, *order: object) -> Any:
        self.send(*order)
        return self.receive()


class Database:
    def __init__(self, name: str, schema: str) -> None:
        self.clients = [Client(name) for _ in range(PROCESSES)]
        mode = self.sql(0, 0, f"PRAGMA journal_mode = {JOURNAL_MODE}")
        expect("the journal mode", JOURNAL_MODE.lower(), mode)
        self.sql(0, 0, f"{schema}; PRAGMA wal_checkpoint(TRUNCATE)")
        self.clients[0].ask("close")

    def client(self, process: int) -> Client:
        for other in range(PROCESSES):
            if ONE_PROCESS_AT_A_TIME and other != process:
                self.clients[other].ask("close")
        return self.clients[process]

    def sql(self, process: int, connection: int, script: str) -> Any:
        return self.client(process).ask("sql", connection, script)

    def reread(self, process: int, connection: int, query: str, expected: int) -> None:
        """Often enough for the cache to be hitting."""
        for _ in range(4):
            expect(query, expected, self.sql(process, connection, f"PRAGMA shrink_memory; {query}"))

    def finish(self) -> None:
        for process in range(PROCESSES):
            expect("integrity", "ok", self.sql(process, 0, "PRAGMA integrity_check"))
        for client in self.clients:
            client.ask("close")
            client.send("exit")
            expect("a client's status", 0, os.waitpid(client.pid, 0)[1])


def idle() -> None:
    """Until the files are old enough to be cached."""
    time.sleep(1.1 if os.stat(".").st_ctime_ns % 10**9 else 2.1)


COUNTERS = "CREATE TABLE counter AS SELECT 0 AS value; CREATE TABLE other AS SELECT 0 AS value"
READ_COUNTER = "SELECT value FROM counter"


def add_100_then_1(database: Database) -> None:
    """A process has a page in its cache when another commits +100 to it. Then it adds 1."""
    database.sql(1, 0, READ_COUNTER)
    database.reread(0, 0, READ_COUNTER, 0)
    database.sql(1, 0, "UPDATE counter SET value = value + 100; PRAGMA wal_checkpoint(PASSIVE)")
    database.sql(0, 0, "UPDATE counter SET value = value + 1")
    expect("the counter after +100 and +1", 101, database.sql(2, 0, READ_COUNTER))


def add_100_then_1_with_no_lock(database: Database) -> None:
    """The same in WAL mode, where a reader takes no lock if its process already holds that one."""
    older, newer, adder = range(3)
    for connection in older, newer:
        database.sql(0, connection, READ_COUNTER)
    database.reread(0, adder, READ_COUNTER, 0)
    # The older snapshot stops the checkpoint after the +100. The adder shares the newer one's lock.
    for table, reader in ("counter", older), ("other", newer):
        database.sql(1, 0, f"UPDATE {table} SET value = value + 100")
        database.sql(0, reader, "BEGIN; SELECT count(*) FROM sqlite_master")
    database.sql(0, adder, "SELECT count(*) FROM sqlite_master")
    database.sql(1, 0, "PRAGMA wal_checkpoint(PASSIVE)")
    database.sql(0, adder, f"BEGIN; {READ_COUNTER}; UPDATE counter SET value = value + 1; COMMIT")
    for reader in older, newer:
        database.sql(0, reader, "COMMIT")
    expect("the counter after +100 and +1, unlocked", 101, database.sql(2, 0, READ_COUNTER))


BANK = f"""CREATE TABLE ledger(id INTEGER, amount INTEGER);
    CREATE INDEX by_account ON ledger(id);
    CREATE TABLE account(id INTEGER PRIMARY KEY, balance INTEGER, padding BLOB);
    CREATE INDEX by_balance ON account(balance);
    WITH ids(id) AS (VALUES (0) UNION ALL SELECT id + 1 FROM ids LIMIT {ACCOUNTS})
    INSERT INTO account SELECT id, {OPENING_BALANCE}, zeroblob(400) FROM ids"""


def transfer_in_a_burst(bank: Database, number: int) -> None:
    """Every process audits the idle bank, which fills its cache, and then all write at once."""
    for connection in range(CONNECTIONS):
        for process in range(PROCESSES):
            bank.reread(process, connection, "SELECT sum(balance) FROM account NOT INDEXED", TOTAL)
    totals = []
    for process in range(PROCESSES):
        bank.client(process).send("transfer", number * PROCESSES + process)
        if ONE_PROCESS_AT_A_TIME:
            totals += bank.clients[process].receive()
    if not ONE_PROCESS_AT_A_TIME:
        totals = [total for client in bank.clients for total in client.receive()]
    expect("the totals", {TOTAL}, set(totals))

    lines = 2 * (number + 1) * PROCESSES * CONNECTIONS * TRANSFERS_EACH
    expect("lines in the ledger", lines, bank.sql(0, 0, "SELECT count(*) FROM ledger"))
    disagreeing = f"""SELECT count(*) FROM account WHERE balance !=
        {OPENING_BALANCE} + (SELECT total(amount) FROM ledger WHERE id = account.id)"""
    expect("accounts that disagree with the ledger", 0, bank.sql(1, 0, disagreeing))
    bank.sql(2, 0, "PRAGMA wal_checkpoint(TRUNCATE)")
    if ONE_PROCESS_AT_A_TIME:
        bank.clients[2].ask("close")


def main() -> None:
    try:
        sqlite3.connect(f"file::memory:?vfs={VFS}", uri=True).close()
    except sqlite3.OperationalError as error:
        print(f"skipped: {error}")
        sys.exit(77)
    cases = [add_100_then_1]
    if JOURNAL_MODE == "WAL" and not ONE_PROCESS_AT_A_TIME:
        cases.append(add_100_then_1_with_no_lock)
    counters = {case: Database(f"{case.__name__}.db", COUNTERS) for case in cases}
    bank = Database("bank.db", BANK)
    idle()
    for case, database in counters.items():
        case(database)
        database.finish()
    for number in range(ROUNDS):
        if number:
            idle()
        transfer_in_a_burst(bank, number)
    bank.finish()


main()
