"""The example prints the values that the paper states."""

import runpy
from pathlib import Path

EXAMPLE = Path(__file__).parents[3] / "examples" / "paper.py"


def test_the_example_reproduces_the_paper(capsys):
    runpy.run_path(str(EXAMPLE), run_name="__main__")
    printed = capsys.readouterr().out
    assert "optimal by width-two" in printed
    assert "3(k - 1)/2 = 6: value 6, optimal by paths" in printed
    assert "3(k - 1)/2 = 7.5: value 8, optimal by paths" in printed
    assert "each cover 15: value 2, optimal" in printed
    assert "a cycle of five: 30 items, at most 10? yes" in printed
    assert "a clique of four: 30 items, at most 8? no" in printed
