"""A job that checks the same few files, their owners and its server for each of its records."""

import grp
import pwd
import socket
import sys
import zlib
from collections import Counter
from pathlib import Path

RECORDS = 5000
CANDIDATES = (
    Path("/etc/audit-example.conf"),
    Path("/usr/local/etc/audit-example.conf"),
    Path("/etc/passwd"),
    Path("/etc/hosts"),
)


def describe(path: Path) -> str:
    """Say who owns the file, or that it is missing."""
    try:
        status = path.stat()
    except FileNotFoundError:
        return f"{path} is missing"
    owner = pwd.getpwuid(status.st_uid).pw_name
    group = grp.getgrgid(status.st_gid).gr_name
    return f"{path} belongs to {owner}:{group} and has {status.st_size} bytes"


def main() -> None:
    """Print how often each finding came up, and a checksum of them all in their order."""
    findings: Counter[str] = Counter()
    checksum = 0
    for _ in range(RECORDS):
        server = socket.getaddrinfo("localhost", 5432, socket.AF_INET, socket.SOCK_STREAM)[0][4]
        for finding in (*map(describe, CANDIDATES), f"the server is at {server[0]}"):
            findings[finding] += 1
            checksum = zlib.crc32(finding.encode(), checksum)
    sys.stdout.writelines(f"{count} times: {finding}\n" for finding, count in findings.items())
    sys.stdout.write(f"checksum {checksum:08x}\n")


if __name__ == "__main__":
    main()
