"""Why no division does better, or how far the proof got."""

from collections.abc import Callable, Iterator
from typing import Any

from fairposet.checking.certificates.assignment import Assignment, has_best_profile
from fairposet.checking.certificates.kind import limits_of
from fairposet.checking.certificates.set_aside import SetAside
from fairposet.common.words import counted, shown
from fairposet.question.problem import Problem
from fairposet.question.record import Argument, Certificate, Record
from fairposet.question.scoring import score
from fairposet.report.proofs import counting, pricing
from fairposet.report.proofs.words import amount, leading_argument
from fairposet.report.prose import Block, Section
from fairposet.report.subject import Subject
from fairposet.report.verdict import measure, rivals

_PRINCIPLE = (
    "A person misses an item unless they get that item or a better one, and each item goes to one "
    "person only. So when there are fewer such items than people, somebody has to miss it."
)
_SHARES = "Each share is judged by a bundle of its own, so a person counts once for each share."
_PLACES = "Here each place in a thing counts as an item of its own."
_ARGUED_PLACES = ("second", "third", "fourth", "fifth")
_WORDS: dict[str, Callable[[Problem, list[int], Any], list[Block]]] = {
    "cliques": counting.clique_argument,
    "crowds": counting.fractional_argument,
    "prices": pricing.price_argument,
    "branching": pricing.branching_argument,
    "bids": pricing.bid_argument,
    "assignment": pricing.assignment_argument,
}
_SPECIAL_CASES = {
    "two-agents": "two people",
    "width-two": "preferences that split into two chains",
    "matching": "items that come in separate pairs",
    "out-stars": "separate groups with one best item each",
    "out-forest": "preferences that branch downward like trees",
    "paths": "separate chains",
    "modules": "a few groups of items that compare alike",
    "independent-modules": "a few groups of incomparable items that compare alike",
}


def proof_section(subject: Subject) -> Section:
    record, problem = subject.record, subject.record._asked.certified
    title = "The proof" if record.status == "optimal" else "How much is proved"
    if not record.value:
        return Section(title, "Nobody has any dissatisfaction, and it cannot go below zero.")
    blocks: list[Block] = [
        _PLACES if problem.stock.extra else "",
        _SHARES if problem.has_shares else "",
    ]
    blocks += _lower_bound(record, problem)
    if has_best_profile(record) and record.certificate:
        whole = next(one for one in record.certificate.arguments if isinstance(one, Assignment))
        if leading_argument(record) is not whole:
            blocks += _in_words(problem, whole)
    elif record.objective == "leximin" and record.value == record.lower_bound:
        figures = filter(None, score(subject.problem, subject.owner).tolist())
        blocks += _later_places(record, problem, sorted(figures, reverse=True))
    return Section(title, *blocks)


def _in_words(problem: Problem, argument: Argument) -> list[Block]:
    return _WORDS[argument.kind](problem, limits_of(problem, argument), argument)


def _lower_bound(record: Record, problem: Problem) -> list[Block]:
    value, bound = (problem.unit.units(one or 0) for one in (record.value, record.lower_bound))
    shown_bound, argument = _first_argument(record, problem) if bound else (0, [])
    reached = f"In this division the {measure(record)} is {amount(problem, value)}"
    if value == bound:
        therefore = "so" if shown_bound >= bound else "so by that proof"
        conclusion = f"{reached}, {therefore} no {rivals(record)} has a lower one."
    else:
        conclusion = (
            f"{reached}, and all that is proved is that it cannot go below {amount(problem, bound)}"
            f". That leaves a gap of {amount(problem, value - bound)}: a better division may "
            "exist, but it would gain no more than that."
        )
    if shown_bound >= bound:
        return [*argument, conclusion]
    claim = f"the {measure(record)} cannot be below"
    unprinted = _unprinted_proof(record, f"{claim} {amount(problem, bound)}")
    simpler = "A simpler argument, which you can follow, shows less: only that"
    weaker = f"{simpler} {claim} {amount(problem, shown_bound)}."
    return [unprinted, conclusion, weaker, *argument] if shown_bound else [unprinted, conclusion]


def _first_argument(record: Record, problem: Problem) -> tuple[int, list[Block]]:
    """What the certificate shows about the value, and the words for it."""
    if record.certificate is None:
        return 0, []
    if not isinstance(argument := leading_argument(record), SetAside):
        return limits_of(problem, argument)[-1] + 1, [_PRINCIPLE, *_in_words(problem, argument)]
    if problem.order is None or (count := counting.Count(problem, argument.items)).bound <= 0:
        return 0, []
    return count.bound, [_PRINCIPLE, *count.argument()]


def _unprinted_proof(record: Record, claim: str) -> str:
    if record.proof == "theorem":
        case = _SPECIAL_CASES.get(record.method, "preferences of this shape")
        return (
            f"The proof rests on a theorem. For {case}, Chiarelli and others give a method that "
            f"is proved to find an optimal division (here called {shown(record.method)}). It "
            f"shows that {claim}."
        )
    within = " within the rules" if record.rules.as_flags() else ""
    return (
        f"The proof was a computation, which showed that{within} {claim}. That work is not "
        "recorded, so it cannot be followed by hand."
    )


def _later_places(record: Record, problem: Problem, figures: list[int]) -> Iterator[Block]:
    """The argument for leximin: the second worst-off given the worst-off, and so on."""
    # The arguments, and the tables of the sets, that the reader has seen.
    seen: list[object] = []
    if certificate := record.certificate:
        is_counted = certificate.bound == record.lower_bound
        seen.append(frozenset(certificate.set_aside) if is_counted else leading_argument(record))
    arguments = list(_arguments_by_place(problem, certificate, figures)) if certificate else []
    settled, who = len(arguments), "share" if problem.has_shares else "person"
    for place, argument in enumerate(arguments[: len(_ARGUED_PLACES)], 1):
        if not (words := _place_words(problem, argument, figures[: place + 1], seen)):
            settled = place - 1
            break
        yield (
            f"Now the {_ARGUED_PLACES[place - 1]} worst-off {who}, who has "
            f"{amount(problem, figures[place])} here. Can they be helped, if those who are "
            "worse off may lose nothing?"
        )
        yield from words
    if settled > len(_ARGUED_PLACES):
        more = counted(settled - len(_ARGUED_PLACES), "more place")
        yield f"The certificate in the saved result counts {more} in the same way."
    if record.status != "optimal":
        yield (
            "It is not proved that all the other places are as low as they can be: a division "
            "may exist that helps someone further down the list."
        )
    elif settled < len(figures) - 1:
        yield (
            "A search, which cannot be followed by hand, proved that none of the remaining "
            "people can be helped without harm to someone who is as badly off or worse."
        )
    elif len(record.allocation) > 1:
        yield "So, from the worst-off to the best-off, no place can be improved in turn."


def _arguments_by_place(
    problem: Problem, certificate: Certificate, figures: list[int]
) -> Iterator[Argument]:
    """The argument for each place from the second on, as far as the certificate reaches."""
    left = [(limits_of(problem, argument), argument) for argument in certificate.arguments]
    for place in range(1, len(figures)):
        left = [(limits, one) for limits, one in left if figures[place - 1] <= limits[place - 1]]
        if place <= len(certificate.ranks):
            yield SetAside(items=certificate.ranks[place - 1], bound=0)
        elif fitting := [one for limits, one in left if limits[-1] + 1 >= figures[place]]:
            yield fitting[0]
        else:
            return


def _place_words(
    problem: Problem, argument: Argument, figures: list[int], seen: list[object]
) -> list[Block]:
    key = frozenset(argument.items) if isinstance(argument, SetAside) else argument
    is_known = key in seen
    seen.append(key)
    if isinstance(argument, SetAside):
        count = counting.Count(problem, argument.items, figures[:-1])
        return count.argument(is_known) if count.bound >= figures[-1] else []
    if is_known:
        return ["No: the argument above rules that out too."]
    lead = "That would bring everyone after them lower too. Even less is impossible:"
    return [lead if len(argument.earlier) >= len(figures) else "", *_in_words(problem, argument)]
