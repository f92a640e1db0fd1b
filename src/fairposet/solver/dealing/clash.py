"""A smallest set of rules that cannot all be met. It knows nothing of what the rules say.

QuickXplain (Junker, 2004) shrinks a clash until every rule in it plays a part. Any other such clash
lacks one of its rules, so leaving out one at a time finds them all: Reiter's hitting-set tree.
"""

from collections import deque
from collections.abc import Callable, Sequence
from contextlib import suppress

from fairposet.question.rules.rule import Rule
from fairposet.solver.clock import Clock, OutOfTimeError

# Whether the rules are proved to clash.
Judge = Callable[[Sequence[Rule]], bool]
_Indices = list[int]
# In rules looked at: about a second after the first clash, and a set's cost beside its size.
_MOST_WORK, _CALL_WORK = 600_000, 60


def smallest_clash(rules: Sequence[Rule], clashes: Judge, clock: Clock) -> list[Rule]:
    """`rules` must clash. Past a counted effort or the time limit, the smallest found so far."""
    finder = _Finder(rules, clashes, clock)
    with suppress(OutOfTimeError):
        finder.run()
    return [rules[index] for index in finder.best]


class _Finder:
    def __init__(self, rules: Sequence[Rule], judge: Judge, clock: Clock) -> None:
        self._rules, self._judge, self._clock = rules, judge, clock
        self._work = 0
        self.best = list(range(len(rules)))

    def run(self) -> None:
        found = [self._shrunk(self.best)]
        self._work = 0
        pending, seen = deque([frozenset[int]()]), set()
        cures: list[frozenset[int]] = []
        while pending and len(self.best) > 1 and self._work < _MOST_WORK:
            left_out = pending.popleft()
            self._work += len(found) + len(cures)
            clash = next((known for known in found if left_out.isdisjoint(known)), None)
            if clash is None:
                if any(cure <= left_out for cure in cures):
                    continue
                rest = [index for index in range(len(self._rules)) if index not in left_out]
                if not self._clash(rest):
                    cures.append(left_out)
                    continue
                found.append(clash := self._shrunk(rest))
            # The later kinds of rule are the broad ones, which most clashes share.
            for wider in (left_out | {index} for index in reversed(clash)):
                if wider not in seen:
                    seen.add(wider)
                    pending.append(wider)

    def _clash(self, indices: _Indices) -> bool:
        # Small sets are judged even past the limit, so that a short limit still names the clash.
        if self._work > _MOST_WORK // 10:
            self._clock.check()
        self._work += _CALL_WORK + len(indices)
        clash = self._judge([self._rules[index] for index in indices])
        if clash and len(indices) < len(self.best):
            self.best = indices
        return clash

    def _shrunk(self, clash: _Indices) -> _Indices:
        """Drop each block that the clash can do without, and halve each block that it needs."""
        blocks = [clash[: len(clash) // 2], clash[len(clash) // 2 :]]
        while blocks:
            block = blocks.pop()
            dropped = set(block)
            rest = [index for index in clash if index not in dropped]
            if block and rest and self._clash(rest):
                clash = rest
            elif len(block) > 1:
                blocks += [block[: len(block) // 2], block[len(block) // 2 :]]
        return clash
