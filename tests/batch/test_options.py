"""Every rule and option gives in a batch what it gives in `solve`, and old rows still resume."""

import json
import pickle
import shutil
from concurrent.futures import Future
from pathlib import Path

import pytest

from fairposet.batch.pool import Pool
from fairposet.batch.work import solve_case
from fairposet.question.rules.table import KINDS
from tests.batch.support import rows_in

RELEASED = Path(__file__).parent / "released"
FILES = {
    "flat.txt": "piano > sofa > lamp\ncar > bike\nclock > lamp\nrug\n",
    "table.csv": "Item,Size,Age,Price\npiano,3,1,900\ncar,1,3,500\nsofa,2,1,70\nbike,1,2,40\n",
    "heirs.csv": "Ann,Bo,Cy\npiano,piano,car\ncar,sofa,piano\nsofa,car,bike\nbike,bike,sofa\n",
    "weights.csv": "item,weight\npiano,2.5\n",
    "values.csv": "item,value\npiano,900\ncar,500\n",
    "before.csv": "item,agent\npiano,2\ncar,1\n",
}
QUESTIONS = [
    "flat.txt --agents 3 --give 1=lamp --forbid 1=rug --forbid 1=clock",
    "flat.txt --agents 3 --together piano,car,clock",
    "flat.txt --agents 2 --apart piano,car,rug --min-items 3 --max-items 4",
    "flat.txt --agents 2 --max-items 1=1 --min-items 2=2",
    "flat.txt --agents 2 --shares 1=3",
    "flat.txt --agents 3 --values values.csv --keep before.csv --weights weights.csv",
    "table.csv --agents 2 --maximize Size,Age --name Item --values Price",
    "heirs.csv --format rankings --agents 3",
    "heirs.csv --format rankings --agents 3 --own --values values.csv --within 20",
    "heirs.csv --format rankings --shares Ann=2 --objective sum",
    "heirs.csv --format rankings --own --max-items Bo=0",
]


class FarAway(Pool):
    """A worker in this process that gets only what can travel, and sees none of our files."""

    def _submit(self, case):
        Path("far").mkdir(exist_ok=True)
        with pytest.MonkeyPatch.context() as patch:
            patch.chdir("far")
            done = Future()
            done.set_result(solve_case(pickle.loads(pickle.dumps(case)), 1, lambda _: None))
            return done


@pytest.fixture(autouse=True)
def _files_and_worker(folder, monkeypatch):
    for name, content in FILES.items():
        Path(name).write_text(content)
    monkeypatch.setattr("fairposet.cli.batch.Pool", FarAway)
    monkeypatch.setattr("fairposet.batch.work.watch_imports", lambda: None)


def test_the_questions_use_every_rule():
    assert {kind.flag() for kind in KINDS.values()} <= set(" ".join(QUESTIONS).split())


@pytest.mark.parametrize("question", QUESTIONS)
def test_a_row_agrees_with_solve_and_is_solved_once(cli, question):
    result = json.loads(cli("solve", *question.split(), "--json").stdout)
    for summary in (result["status"], "already done"):
        run = cli("batch", *question.split(), "--output", "rows.jsonl")
        assert f"1 of 1 rows: 1 {summary}" in run.stderr
    row = json.loads(Path("rows.jsonl").read_text())
    shared = ["status", "value", "lower_bound", "proof", "item_count"]
    assert [row[key] for key in shared] == [result[key] for key in shared]
    assert row["agents"] == len(result["agents"])


@pytest.mark.parametrize("name", ["weights.csv", "values.csv", "before.csv"])
def test_a_changed_side_file_makes_a_new_case(cli, name):
    words = [*QUESTIONS[5].split(), "--output", "rows.csv"]
    cli("batch", *words)
    Path(name).write_text(FILES[name] + "rug,3\n")
    cli("batch", *words, "--verbose")
    first, second = rows_in(Path("rows.csv"))
    assert (first["options"], second["status"]) == (second["options"], "optimal")


@pytest.mark.parametrize(
    ("question", "words"),
    [
        ("flat.txt", "--agents"),
        ("flat.txt --agents 2 --shares Ann=2", "no person 'Ann'"),
        ("saved.fairposet --agents 2", "fairposet solve"),
    ],
)
def test_a_question_that_cannot_be_asked_is_an_error_row(cli, question, words):
    cli("solve", "flat.txt", "--agents", 2, "--give", "1=rug", "--output", "saved.fairposet")
    run = cli("batch", *question.split(), "--json")
    assert (run.returncode, words in json.loads(run.stdout)["error"]) == (2, True)


@pytest.mark.parametrize("name", ["rows.csv", "rows.jsonl"])
def test_rows_of_the_first_release_resume_unchanged(cli, name):
    shutil.copytree(RELEASED, ".", dirs_exist_ok=True)
    for options in (
        "",
        "--give 1=piano --give 2=car --forbid 2=sofa --max-items 3 --min-items 1 --seed 4",
        "--weights weights.csv --objective sum --time-limit 5 --at-most 9 --minimal "
        "--format text --exact-names --cycles tie",
    ):
        run = cli("batch", "easy.txt", "--agents", 3, *options.split(), "--output", name)
        assert "1 already done" in run.stderr
    assert Path(name).read_bytes() == (RELEASED / name).read_bytes()
