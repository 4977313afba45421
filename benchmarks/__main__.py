"""The command behind ``make bench``."""

import argparse
import os
import platform
from importlib import import_module
from pathlib import Path

USUAL = ["cores", "thresholds", "trusses", "communities", "smallest", "reading", "ties"]
LONG = ["quality", "doubt", "tie_picks", "app", "first_use", "scale", "slow_cases"]


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument(
        "suites", nargs="*", help=f"any of {', '.join(USUAL)} (the default) and {', '.join(LONG)}"
    )
    parser.add_argument("--data", type=Path, help="the public graphs' folder; else generated ones")
    arguments = parser.parse_args()
    if unknown := set(arguments.suites) - {*USUAL, *LONG}:
        parser.error(f"no suite is called {', '.join(sorted(unknown))}")
    if arguments.data and not arguments.data.is_dir():
        parser.error(f"{arguments.data} is not a folder")

    print(f"Python {platform.python_version()}, {platform.machine()}, {os.cpu_count()} cores")
    print("A unit is one igraph coreness() on the same graph.")
    # A job's first run is to compile its kernels, so that no later one is interpreted.
    os.environ["COHESION_EXPLORER_COMPILE"] = "wait"
    bench = import_module("benchmarks.harness").Bench(arguments.data)
    for suite in arguments.suites or USUAL:
        print(f"\n== {suite}")
        import_module(f"benchmarks.{suite}").run(bench)


if __name__ == "__main__":
    main()
