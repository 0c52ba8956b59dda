"""The plain Python peer of compute.sim."""

SIZE = 5_000_000


def fibonacci(place: int) -> int:
    if place < 2:
        return place
    return fibonacci(place - 1) + fibonacci(place - 2)


def count_primes() -> int:
    composite = [0] * (SIZE + 1)
    primes = 0
    for candidate in range(2, SIZE + 1):
        if composite[candidate] == 0:
            primes += 1
            for multiple in range(2 * candidate, SIZE + 1, candidate):
                composite[multiple] = 1
    return primes


print(fibonacci(32) + count_primes())
