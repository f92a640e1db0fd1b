"""Bit sets and random numbers that behave alike interpreted and compiled."""

import numpy as np

from fairposet.native.arrays import Longs
from fairposet.native.compiled import helper

# 32 bits of each 64-bit word are used, so that no step overflows a signed integer.
WORD_SHIFT = 5
WORD_BITS = 1 << WORD_SHIFT
FULL_WORD = (1 << WORD_BITS) - 1


@helper
def count_bits(word: int) -> int:
    word = int(word)
    word -= (word >> 1) & 0x55555555
    word = (word & 0x33333333) + ((word >> 2) & 0x33333333)
    return ((((word + (word >> 4)) & 0x0F0F0F0F) * 0x01010101) >> 24) & 0xFF


@helper
def lowest_bit(word: int) -> int:
    """The index of the lowest set bit."""
    return count_bits((word & -word) - 1)


def random_state(seed: int) -> Longs:
    """The state of an independent stream for `random_below`."""
    return np.array([(seed * 0x9E3779B1 + 1) & FULL_WORD], np.int64)


@helper
def random_below(state: Longs, bound: int) -> int:
    """A number in range(bound), for a bound under 2**31: a hashed counter."""
    mixed = (int(state[0]) + 0x61C88647) & FULL_WORD
    state[0] = mixed
    mixed = ((mixed ^ (mixed >> 16)) * 0x21F0AAAD) & FULL_WORD
    mixed = ((mixed ^ (mixed >> 15)) * 0x735A2D97) & FULL_WORD
    return ((mixed ^ (mixed >> 15)) * int(bound)) >> 32
