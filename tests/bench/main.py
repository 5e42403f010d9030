"""Runs the benchmark suites that are named, or all of them."""

import argparse
import importlib

SUITES = ["iteration"]


def main() -> None:
    parser = argparse.ArgumentParser(prog="tests/bench/run.sh", description=__doc__)
    parser.add_argument("suites", nargs="*", metavar="SUITE", help=" or ".join(SUITES))
    suites = parser.parse_args().suites or SUITES
    if unknown := set(suites) - set(SUITES):
        parser.error(f"there is no suite {unknown.pop()}")
    for suite in suites:
        importlib.import_module(suite).run()


if __name__ == "__main__":
    main()
