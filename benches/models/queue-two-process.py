"""The SimPy peer of queue-two-process.sim."""

from collections.abc import Generator
from random import expovariate
from typing import Any

from simpy import Environment, Event, Store

SIZE = 1_000_000


def door(clock: Environment, line: Store) -> Generator[Event, Any, None]:
    for _ in range(SIZE):
        yield clock.timeout(expovariate(0.9))
        yield line.put(clock.now)


def clerk(clock: Environment, line: Store) -> Generator[Event, Any, None]:
    total_stay = 0.0
    for _ in range(SIZE):
        arrival = yield line.get()
        yield clock.timeout(expovariate(1.0))
        total_stay += clock.now - arrival
    print(total_stay / SIZE)


def main() -> None:
    clock = Environment()
    line = Store(clock)
    clock.process(door(clock, line))
    clock.run(clock.process(clerk(clock, line)))


main()
