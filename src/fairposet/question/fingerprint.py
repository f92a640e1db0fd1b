"""Digests that ignore the order of lines. Stored results bear them, so they must never change.

A graph is digested in the form that is solved, by array operations on a 64-bit key for each name.
"""

import hashlib
import json
from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fairposet.question.orders.editing import listed_tiers, unlisted_in
from fairposet.question.orders.graph import PreferenceGraph
from fairposet.question.orders.order import PointOrder, class_sizes

Keys = NDArray[np.uint64]

# Crockford's digits, none of which is mistaken for another.
_DIGITS = "0123456789ABCDEFGHJKMNPQRSTVWXYZ"
_NAMES_AT_ONCE = 1 << 15
_FIRST_BYTES = np.array([(1 << 8 * count) - 1 for count in range(9)], np.uint64)


def fingerprint(**parts: object) -> str:
    """Sixty bits of SHA-256. Empty parts are left out, so a later kind of part changes no code."""
    stated = json.dumps({key: part for key, part in parts.items() if part}, sort_keys=True)
    bits = int.from_bytes(hashlib.sha256(stated.encode()).digest()[:8], "big")
    code = "".join(_DIGITS[bits >> shift & 31] for shift in range(59, 0, -5))
    return f"{code[:4]}-{code[4:8]}-{code[8:]}"


def of_names(labels: Sequence[Hashable]) -> str:
    return _unordered(_keys(labels))


def digest_of(graph: PreferenceGraph) -> list[str]:
    order, names = graph._solved
    by_label = _keys(names.labels)
    keys, unlisted = by_label[names.position], _unordered(by_label[unlisted_in(graph)])
    if isinstance(order, PointOrder):
        columns = (column.repeat(order.sizes).astype(np.uint64) for column in order.points.ranks.T)
        return [unlisted, *sorted(_unordered(_mixed(column) + keys) for column in columns)]
    quotient, sizes = order.classes()
    tails, heads = quotient.arcs()
    node, members = keys, np.zeros(0, np.uint64)
    if not quotient.size == len(keys) == np.count_nonzero(sizes):
        # A class goes by its least key, and a hub by what is above it.
        node, is_hub = np.zeros(quotient.size, np.uint64), sizes == 0
        node[~is_hub] = np.minimum.reduceat(keys, (sizes.cumsum() - sizes)[~is_hub])
        np.add.at(node, heads[is_hub[heads]], _mixed(node[tails[is_hub[heads]]]))
        members = _mixed(node.repeat(sizes)) + keys
    arcs = _mixed(node.copy())[tails]
    arcs += node[heads]
    return [unlisted, *map(_unordered, (by_label, members, arcs))]


def of_own(graph: PreferenceGraph) -> object:
    """A short list is its own digest, as the question has the other things anyway."""
    if graph._list is None or graph._list.min() != 0:
        return digest_of(graph)
    return [sorted(map(str, tier)) for tier in listed_tiers(graph)]


def of_ties(graph: PreferenceGraph) -> str:
    """Which items were said to tie. The solved form does not tell that from being alike."""
    order, names = graph._stated
    sizes = class_sizes(order)
    keys, sizes = _keys(names.labels)[names.position], sizes[sizes > 0]
    return _unordered(np.add.reduceat(keys, sizes.cumsum(dtype=np.intp) - sizes))


def _unordered(keys: Keys) -> str:
    """The keys are sorted in place."""
    keys.sort()
    return hashlib.sha256(keys.astype("<u8", copy=False).data).hexdigest()


def _mixed(keys: Keys) -> Keys:
    """The keys, changed in place by the last step of SplitMix64 (Steele, Lea and Flood, 2014)."""
    for shift, factor in ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB)):
        keys ^= keys >> np.uint64(shift)
        keys *= np.uint64(factor)
    keys ^= keys >> np.uint64(31)
    return keys


def _keys(labels: Sequence[Hashable]) -> Keys:
    keys = np.empty(len(labels), np.uint64)
    for first in range(0, len(labels), _NAMES_AT_ONCE):
        keys[first : first + _NAMES_AT_ONCE] = _keys_of_few(labels[first : first + _NAMES_AT_ONCE])
    return keys


def _keys_of_few(labels: Sequence[Any]) -> Keys:
    """Each name's text is mixed in, eight bytes at a time."""
    try:
        joined = "\0".join(labels)
    except TypeError:
        joined = "\0".join(map(str, labels))
    if joined.count("\0") >= len(labels):
        joined = "\0".join(str(label).replace("\0", "\udc00") for label in labels)
    content = joined.encode(errors="surrogatepass") + bytes(8)
    words: Keys = np.ndarray(len(content) - 7, "<u8", content, strides=1)
    ends = np.flatnonzero(np.frombuffer(content, np.uint8) == 0)[: len(labels)]
    at, open_names = np.append(0, ends[:-1] + 1), np.arange(len(labels))
    keys = _mixed((ends - at + 1).astype(np.uint64))
    while len(open_names):
        left = ends - at
        keys[open_names] = _mixed(keys[open_names] ^ words[at] & _FIRST_BYTES[np.minimum(left, 8)])
        at, ends, open_names = at[left > 8] + 8, ends[left > 8], open_names[left > 8]
    return keys
