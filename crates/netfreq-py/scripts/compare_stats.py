"""Times `stats` in Python against `netfreq stats`, each as a whole process, and compares them."""

import argparse
import json
import statistics
import subprocess
import sys
import time

PROGRAM = """
import dataclasses, json, sys, netfreq
print(json.dumps(dataclasses.asdict(netfreq.Corpus.read(sys.argv[1]).stats())))
"""


def timed(command: list[str]) -> tuple[float, object]:
    """Returns the seconds that a command takes, and the JSON that it prints."""
    start = time.perf_counter()
    printed = subprocess.run(command, stdout=subprocess.PIPE, check=True).stdout
    return time.perf_counter() - start, json.loads(printed)


def main() -> None:
    """Runs the two in turn, and prints their median times."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("input", help="the corpus")
    parser.add_argument("--binary", default="target/release/netfreq", help="default: %(default)s")
    parser.add_argument("--rounds", type=int, default=7, help="default: %(default)s")
    arguments = parser.parse_args()
    commands = {
        "command line": [arguments.binary, "stats", "--format", "jsonl", arguments.input],
        "Python": [sys.executable, "-c", PROGRAM, arguments.input],
    }
    # This run also brings the input into the page cache.
    _, expected = timed(commands["command line"])
    times: dict[str, list[float]] = {name: [] for name in commands}
    for _ in range(max(arguments.rounds, 1)):
        for name, command in commands.items():
            seconds, answer = timed(command)
            if answer != expected:
                sys.exit(f"{name} gave {answer}, not {expected}")
            times[name].append(seconds)
    median = {name: statistics.median(each) for name, each in times.items()}
    for name, each in times.items():
        print(f"{name:<13}{median[name]:.3f} s  (from {min(each):.3f} to {max(each):.3f})")
    print(f"{'ratio':<13}{median['Python'] / median['command line']:.2f}")


if __name__ == "__main__":
    main()
