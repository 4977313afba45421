"""Random numbers for walks: SplitMix64 (Steele, Lea and Flood 2014), with the state passed in.

numba's own generator belongs to a thread, so its draws would depend on which thread runs a walk.
"""

import math

import numpy as np

from explorer.kernels.common.jit import inlined, wide


def new_rng(seed: int) -> np.ndarray:
    return np.array([seed], np.uint64)


@inlined
def uniform(rng: np.ndarray) -> float:
    """A random number, at least 0 and below 1."""
    rng[0] += np.uint64(0x9E3779B97F4A7C15)
    bits = rng[0]
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return wide((bits ^ (bits >> np.uint64(31))) >> np.uint64(11)) * 2.0**-53


@inlined
def below(rng: np.ndarray, count: int) -> int:
    """A random one of ``range(count)``, or 0 if that is empty."""
    return int(uniform(rng) * count)


@inlined
def any_scale(rng: np.ndarray, most: int) -> int:
    """A random number from 1 to ``most``, with each doubling about as likely as any other."""
    return min(int(math.exp(uniform(rng) * math.log(most + 1.0))), most)


@inlined
def tolerance(rng: np.ndarray, temperature: float) -> int:
    """How much gain an annealing step may lose, by Metropolis's rule."""
    return int(-temperature * math.log(1.0 - uniform(rng)))
