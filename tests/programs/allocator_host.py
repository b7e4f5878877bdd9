"""Reads in threads and in forked children, and frees what realpath and getaddrinfo return."""

import ctypes
import os
import pwd
import socket
import sys
import threading
import zlib


def checksum(path: str) -> int:
    total = 0
    with open(path, "rb", buffering=0) as file:
        for step in range(600):
            offset = step % 40 * 3001 if step % 3 else step * 977
            total = zlib.crc32(os.pread(file.fileno(), 5000, offset), total)
    return total


def look_up(path: str) -> None:
    libc = ctypes.CDLL(None)
    libc.realpath.restype = ctypes.c_void_p
    flags = socket.AI_NUMERICHOST | socket.AI_CANONNAME  # asks no name server
    for _ in range(5):
        resolved = libc.realpath(os.fsencode(path), None)
        print(ctypes.string_at(resolved))
        libc.free(ctypes.c_void_p(resolved))
        print(socket.getaddrinfo("127.0.0.1", 80, flags=flags), pwd.getpwuid(0))


def main(path: str) -> None:
    expected = checksum(path)
    sums: list[int] = []
    threads = [threading.Thread(target=lambda: sums.append(checksum(path))) for _ in range(3)]
    for thread in threads:
        thread.start()
    for _ in range(3):
        if os.fork() == 0:
            os._exit(checksum(path) != expected)
        print("child:", os.wait()[1])
    for thread in threads:
        thread.join()
    print(expected, sums)
    look_up(path)


if __name__ == "__main__":
    main(sys.argv[1])
