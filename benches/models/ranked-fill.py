"""The sortedcontainers peer of ranked-fill.sim."""

from dataclasses import dataclass
from operator import attrgetter
from random import random

from sortedcontainers import SortedKeyList

SIZE = 1_000_000


@dataclass(slots=True, eq=False)
class Order:
    urgency: float


def main() -> None:
    backlog: SortedKeyList[Order, float] = SortedKeyList(key=attrgetter("urgency"))
    for _ in range(SIZE):
        backlog.add(Order(random()))
    total = sum(order.urgency for order in backlog)
    while backlog:
        backlog.pop()
    print(total / SIZE)


main()
