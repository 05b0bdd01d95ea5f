"""Seeded random numbers. The generator's state is `state[0]`."""

import math


def below(state: list[int], limit: int) -> int:
    state[0] = (state[0] * 25214903917 + 11) & 0xFFFFFFFFFFFF
    return ((state[0] >> 17) * limit) >> 31


def share(state: list[int]) -> float:
    """Between 0 and 1, both excluded."""
    return (below(state, 1 << 30) + 0.5) / (1 << 30)


def of_any_size(state: list[int], most: int) -> int:
    """From 1 to `most`, with every order of size equally likely."""
    return min(most, int(math.exp(share(state) * math.log(most + 1))))
