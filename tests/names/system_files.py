"""Looks names up with no descriptor to spare, as usual, and after adding them to the files."""

import grp
import os
import pwd
import resource
import socket
import sys
from pathlib import Path

LOOKUPS = (
    lambda: pwd.getpwnam("first"),
    lambda: pwd.getpwnam("second"),
    lambda: grp.getgrgid(6003),
    lambda: os.getgrouplist("first", 6001),
    lambda: socket.getaddrinfo(b"localhost", 80),
    lambda: socket.getaddrinfo(b"added", 80),
    lambda: socket.getnameinfo(("127.0.0.9", 80), 0),
)


def look_up():
    for lookup in LOOKUPS * 3:
        try:
            answer = lookup()
        except (KeyError, OSError) as error:
            answer = error
        sys.stdout.write(f"{answer}\n")


def append(path, line):
    with Path(path).open("a", encoding="utf-8") as file:
        file.write(f"{line}\n")
    look_up()


def main():
    pwd.getpwall()  # lets glibc read its settings while it can
    limits = resource.getrlimit(resource.RLIMIT_NOFILE)
    resource.setrlimit(resource.RLIMIT_NOFILE, (3, limits[1]))
    look_up()
    resource.setrlimit(resource.RLIMIT_NOFILE, limits)
    look_up()
    append("/etc/passwd", "second:x:5002:6001::/:/bin/sh")
    append("/etc/group", "guests:x:6003:first")
    append("/etc/hosts", "127.0.0.9 added")


if __name__ == "__main__":
    main()
