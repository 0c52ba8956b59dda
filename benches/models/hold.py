"""The SimPy peer of hold.sim. It uses callbacks, which are quicker than processes."""

from random import expovariate

from simpy import Environment, Event

SIZE = 3_000_000


def main() -> None:
    clock = Environment()
    end = clock.event()
    beats = 0

    def beat(_event: Event) -> None:
        nonlocal beats
        beats += 1
        if beats == SIZE:
            end.succeed()
        clock.timeout(expovariate(1.0)).callbacks.append(beat)

    for _ in range(10_000):
        clock.timeout(expovariate(1.0)).callbacks.append(beat)
    clock.run(until=end)
    print(clock.now)


main()
