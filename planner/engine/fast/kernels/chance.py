"""Seeded random numbers. The generator's state is `state[0]`."""

from planner.engine.fast.kernels.arrays import Ints


def below(state: Ints, limit: int) -> int:
    state[0] = (state[0] * 25214903917 + 11) & 0xFFFFFFFFFFFF
    drawn: int = ((state[0] >> 17) * limit) >> 31
    return drawn


def share(state: Ints) -> float:
    """Between 0 and 1, both excluded."""
    return (below(state, 1 << 30) + 0.5) / (1 << 30)
