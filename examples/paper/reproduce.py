#!/usr/bin/env python3
"""Reproduces the paper's results with `sacache gen` and `sacache sim`.

Prints each as a Markdown table, and draws it as SVG beside its numbers. Every seed is fixed.
"""

import argparse
import itertools
import json
import math
import os
import statistics
import subprocess
import sys
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

Result = dict[str, Any]
Lines = dict[str, dict[float, float]]  # by name, then by x


class Axis(NamedTuple):
    label: str
    scale: str


@dataclass
class Lab:
    build: Path
    output: Path
    quick: bool

    def replay(self, workload: str, caches: str) -> list[Result]:
        """Runs `sacache gen WORKLOAD | sacache sim - CACHES`."""
        sacache = str(self.build / "sacache")
        gen = [sacache, "gen", *workload.split(), "--format", "be32"]
        sim = [sacache, "sim", "-", *caches.split(), "--format", "be32", "--json"]
        with subprocess.Popen(gen, stdout=subprocess.PIPE) as trace:
            printed = subprocess.check_output(sim, stdin=trace.stdout)
        if trace.returncode != 0:
            raise subprocess.CalledProcessError(trace.returncode, gen)
        results: list[Result] = json.loads(printed)["results"]
        return results

    def plot(self, name: str, title: str, x: Axis, y: Axis, lines: Lines) -> None:
        table = f"series\t{x.label}\t{y.label}\n"
        for label, points in lines.items():
            table += "".join(f"{label}\t{at:.10g}\t{value:.6g}\n" for at, value in points.items())
        (self.output / f"{name}.tsv").write_text(table, encoding="utf-8")
        plot = self.build / "examples/paper/plot"
        chart = subprocess.check_output([plot, title, *x, *y], input=table.encode())
        (self.output / f"{name}.svg").write_bytes(chart)

    def show(self, name: str, title: str, x: Axis, y: Axis, lines: Lines) -> None:
        self.plot(name, title, x, y, lines)
        print(f"\n{title} ({y.label}):\n")
        print(f"| {x.label} | {' | '.join(lines)} |\n{'|--:' * (len(lines) + 1)}|")
        for at in next(iter(lines.values())):
            cells = " | ".join(round_off(points[at]) for points in lines.values())
            print(f"| {at:,} | {cells} |", flush=True)


def round_off(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:#.3g}"


def mean_misses(result: Result) -> float:
    return float(result["spread"]["mean"])


def chance_of_overfull_set(sets: int, ways: int, keys: int) -> float:
    """Under a truly random hash, taking the sets to be independent."""
    share = 1 / sets
    fits = sum(math.comb(keys, n) * share**n * (1 - share) ** (keys - n) for n in range(ways + 1))
    return 1 - fits**sets


def halfway(chances: dict[float, float]) -> float:
    """Where a falling line first passes 1/2."""
    after = next(ways for ways, chance in chances.items() if chance < 0.5)
    before = max(ways for ways in chances if ways < after)
    return before + (after - before) * (chances[before] - 0.5) / (chances[before] - chances[after])


def threshold(lab: Lab) -> None:
    """Two passes over k/2 keys. A miss in the second shows that some set is overfull."""
    seeds = 16 if lab.quick else 48
    chances: Lines = defaultdict(dict)
    thresholds: Lines = defaultdict(dict)
    for log in range(10, 15 if lab.quick else 21, 2):
        measured = chances[f"k = {2**log:,}"]
        expected: dict[float, float] = {}
        for ways in range(4, 61, 4):
            sets = round(2**log / ways)
            keys = sets * ways // 2
            [result] = lab.replay(
                f"loop --keys {keys} --passes 2",
                f"--entries {sets * ways} --ways {ways} --seeds {seeds} --seed {ways * seeds}",
            )
            measured[ways] = statistics.mean(misses > keys for misses in result["spread"]["misses"])
            expected[ways] = chance_of_overfull_set(sets, ways, keys)
        thresholds["measured"][2**log] = halfway(measured)
        thresholds["theory: a random hash"][2**log] = halfway(expected)
    title = "The chance of conflict misses in a half-full cache"
    lab.plot("overfull", title, Axis("ways", "linear"), Axis("seeds", "percent"), chances)
    title = "The ways at which half of the seeds have no conflict miss"
    lab.show("threshold", title, Axis("k", "log2"), Axis("ways", "linear"), thresholds)


def fixed_hash(lab: Lab) -> None:
    """Section 5, with the paper's own s and t, which only a tiny cache keeps short enough."""
    lines: Lines = defaultdict(dict)
    for ratio in (1, 2) if lab.quick else (1, 2, 4, 8):
        [result] = lab.replay(
            f"adversary --entries 64 --ways 4 --delta 0.125 --ratio {ratio}",
            "--entries 64 --ways 4 --seeds 4",
        )
        lines["the luckiest seed"][ratio] = result["spread"]["min"] / result["cold"]
        lines["theory: more than c"][ratio] = ratio
    title = "The paper's adversary against 64 entries and 4 ways"
    lab.show("fixed-hash", title, Axis("c", "log2"), Axis("misses over full LRU", "log10"), lines)


def rehashing(lab: Lab, name: str, title: str, phases: int, passes: list[int]) -> None:
    """Each phase loops over 0.65 k keys of its own, so a full LRU has only cold misses."""
    schedules = {
        "no rehash": "off",
        "by misses, full": "full --rehash-period 8x",
        "by misses, incremental": "incremental --rehash-period 8x",
        "by accesses": "incremental --rehash-period 8x --rehash-by accesses",
        "by accesses, rarely": "incremental --rehash-period 512x --rehash-by accesses",
    }
    lines: Lines = defaultdict(dict)
    for (label, schedule), count in itertools.product(schedules.items(), passes):
        [result] = lab.replay(
            f"adversary --entries 1024 --delta 0.35 --phases {phases} --passes {count}",
            f"--entries 1024 --ways 32 --seeds {64 // phases} --rehash {schedule}",
        )
        lines[label][count] = mean_misses(result) / result["full_lru_misses"]
    lab.show(name, title, Axis("passes", "log2"), Axis("misses over full LRU", "log10"), lines)


def against_opt(lab: Lab) -> None:
    """Section 6.2. Loops are LRU's worst case: OPT keeps most of one that LRU misses whole."""
    entries = 4096
    sizes = {ratio: round(entries / ratio) for ratio in (1.25, 1.5, 2, 3, 4)}
    passes = 50 if lab.quick else 1000
    loops = [*sizes.values(), *range(entries, entries * 3 // 2 + 1, entries // 8)]
    workloads = [("worst loop", f"loop --keys {keys} --passes {passes}") for keys in loops]
    workloads.append(("Zipf 1.0", f"zipf --keys 1e5 --requests {passes * entries}"))
    lines: Lines = defaultdict(dict)
    lines["theory: r / (r - 1)"] = {ratio: ratio / (ratio - 1) for ratio in sizes}
    for kind, workload in workloads:
        listed = ",".join(map(str, sizes.values()))
        best = lab.replay(workload, f"--policy opt --ways full --entries {listed}")
        ways = "512,64,8" if kind == "worst loop" else "64"
        caches = f"--entries {entries} --ways {ways} --rehash incremental --seeds 4"
        for result in lab.replay(workload, caches):
            worst = lines[f"{kind}, {result['ways']} ways"]
            for ratio, opt in zip(sizes, best, strict=True):
                worst[ratio] = max(worst.get(ratio, 0), mean_misses(result) / opt["misses"])
    title = "LRU with k entries against OPT with k / r"
    lab.show("opt", title, Axis("r", "log2"), Axis("misses over OPT", "log10"), lines)


def parse_arguments() -> Lab:
    build = Path(os.environ.get("BUILD_DIR") or Path(__file__).resolve().parents[2] / "build")
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--build", type=Path, default=build, help="where sacache was built")
    parser.add_argument("--output", type=Path, help="the folder for the plots (BUILD/paper)")
    parser.add_argument("--quick", action="store_true", help="small sizes, for a few seconds")
    given = parser.parse_args()
    if not (given.build / "examples/paper/plot").exists():
        sys.exit(f"{parser.prog}: nothing is built in {given.build}: run ./bootstrap build")
    return Lab(given.build.resolve(), given.output or given.build / "paper", given.quick)


def main() -> None:
    lab = parse_arguments()
    lab.output.mkdir(parents=True, exist_ok=True)
    passes = [256, 1024] if lab.quick else [4**power for power in range(1, 7)]
    threshold(lab)
    fixed_hash(lab)
    rehashing(lab, "adversary", "The adversary, with 16 phases", 16, passes)
    rehashing(lab, "one-loop", "One loop, for ever", 1, passes)
    against_opt(lab)
    print(f"\nThe plots are in {lab.output}")


if __name__ == "__main__":
    try:
        main()
    except (OSError, subprocess.CalledProcessError) as error:
        sys.exit(f"reproduce.py: {error}")
