"""The SimPy peer of crowd.sim."""

from collections.abc import Generator
from random import expovariate
from typing import Any

from simpy import Environment, Event

SIZE = 1_000_000


def main() -> None:
    clock = Environment()
    finished = 0

    def stroller() -> Generator[Event, Any, None]:
        nonlocal finished
        yield clock.timeout(expovariate(1.0))
        yield clock.timeout(expovariate(1.0))
        finished += 1

    for _ in range(SIZE):
        clock.process(stroller())
    clock.run()
    print(finished)


main()
