"""What a step predicts for an exchange is what the aims count after it."""

import random

import numpy as np
import pytest

import fairposet
from fairposet.question.scoring import obeys, score
from fairposet.solver.choosing.aims.bundles import SCORE_GAP, SCORE_SPREAD, SIZE_GAP, SIZE_SPREAD
from fairposet.solver.choosing.aims.misses import MISSES, OBJECTIVE, UNHELD
from fairposet.solver.choosing.aims.moves import MOVES
from fairposet.solver.choosing.aims.totals import TOTAL_GAP
from fairposet.solver.choosing.search import Search
from tests import cases
from tests.asking import varied
from tests.solver.choosing.drawing import larger_case

EXACT = {
    OBJECTIVE,
    UNHELD,
    MOVES,
    MISSES,
    TOTAL_GAP,
    SIZE_GAP,
    SIZE_SPREAD,
    SCORE_GAP,
    SCORE_SPREAD,
}


@pytest.mark.parametrize("seed", range(40))
def test_a_step_foresees_each_aim_and_rule(seed, monkeypatch):
    rng, narrow, compared = random.Random(seed), Search._narrow, []
    features = rng.sample(cases.OPTIONS, rng.randint(0, 3)) + ["personal"] * (seed % 3 == 0)
    case = larger_case(rng, rng.randint(16, 20), rng.randint(2, 7), features)

    def checked(search, step, guide):
        board, columns = step.board, np.arange(0, step.gives.shape[1], 97)
        before, *owners = map(board.owner, (step.seating, *step.seatings_after(columns)))
        for aim in EXACT.intersection(search._judge.order):
            now, *counts = (
                aim.count(board, one, score(board.problem, one)) for one in (before, *owners)
            )
            # A step also tells apart divisions that fall short of the objective by as much.
            is_short = aim is OBJECTIVE and (now > board.reached or len(now) > 1)
            if not is_short and (change := aim.change(step)) is not None:
                signs = [int(count > now) - int(count < now) for count in counts]
                assert np.sign(change[columns]).tolist() == signs
                compared.append(aim)
        if obeys(board.problem, before):
            broken = step.more_broken()
            foreseen = [broken is None or not broken[column] for column in columns]
            assert foreseen == [obeys(board.problem, one) for one in owners]
        return narrow(search, step, guide)

    monkeypatch.setattr(Search, "_narrow", checked)
    monkeypatch.setattr("fairposet.solver.choosing.step._MANY_ROWS", rng.choice([0, 500]))
    values = {item: rng.randint(1, 4000) for item in case.items}
    kept = {person: case.items[at::9] for at, person in enumerate(case.agents)}
    with varied({"choosing.most_steps": 4}):
        result = fairposet.solve(
            case.graph,
            case.agents,
            **case.options,
            values=values,
            keep=kept if seed % 2 else None,
            method="search",
            time_limit=5,
        )
    assert compared or result.value is None or result.guarantees.total_gap_is_smallest
