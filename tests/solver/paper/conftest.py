from contextlib import nullcontext

import pytest

from fairposet.solver.exact.child import Child
from fairposet.solver.paper import independent_modules


@pytest.fixture(scope="session")
def running_child():
    with Child() as child:
        yield child


@pytest.fixture
def shared_child(running_child, monkeypatch):
    """Let many integer programs share one process, which takes a second to start."""
    monkeypatch.setattr(independent_modules, "Child", lambda *_: nullcontext(running_child))


@pytest.fixture(autouse=True)
def implied_arcs_kept(monkeypatch):
    """As in a large graph, so that each method must see through them."""
    monkeypatch.setattr("fairposet.question.orders.graph.MOST_CANONICAL_ITEMS", 0)
