"""Log in to a server on loopback, as user0 to user3, whose passwords are secret0 to secret3.

logins.py free-port
logins.py mixed PORT COUNT    print the user, the password and the status of each random attempt
logins.py timed PORT COUNT    print the nanoseconds that one right login takes
"""

import base64
import http.client
import random
import socket
import sys
import time

USERS = 4


def log_in(server: http.client.HTTPConnection, user: int, password: int) -> int:
    """Return the status of one request."""
    secret = base64.b64encode(f"user{user}:secret{password}".encode()).decode()
    server.request("GET", "/index.html", headers={"Authorization": f"Basic {secret}"})
    response = server.getresponse()
    response.read()
    return response.status


def main(words: list[str]) -> None:
    """Do what the arguments say."""
    if words[0] == "free-port":
        with socket.socket() as listener:
            listener.bind(("127.0.0.1", 0))
            sys.stdout.write(f"{listener.getsockname()[1]}\n")
        return
    server = http.client.HTTPConnection("127.0.0.1", int(words[1]), timeout=60)
    count = int(words[2])
    if words[0] == "mixed":
        chance = random.Random(11)
        for _ in range(count):
            user = chance.randrange(USERS)
            password = chance.choice([user, chance.randrange(USERS + 1)])
            sys.stdout.write(f"{user} {password} {log_in(server, user, password)}\n")
        return
    began = time.perf_counter_ns()
    if any(log_in(server, i % USERS, i % USERS) != http.client.OK for i in range(count)):
        sys.exit("a right password was refused")
    sys.stdout.write(f"{(time.perf_counter_ns() - began) // count}\n")


main(sys.argv[1:])
