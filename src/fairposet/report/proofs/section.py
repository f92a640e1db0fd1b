"""Why no division does better, or how far the proof got."""

from collections.abc import Callable, Iterator
from typing import Any

from fairposet.checking.certificates.assignment import Assignment, has_best_profile
from fairposet.checking.certificates.kind import limits_of
from fairposet.checking.certificates.set_aside import SetAside
from fairposet.common.words import counted, shown
from fairposet.question.problem import Problem
from fairposet.question.record import Argument, Record
from fairposet.question.scoring import owner_array, score
from fairposet.report.proofs.counting import PRINCIPLE, Count, clique_argument, fractional_argument
from fairposet.report.proofs.pricing import (
    assignment_argument,
    bid_argument,
    branching_argument,
    price_argument,
)
from fairposet.report.proofs.words import SHARES, amount, leading_argument
from fairposet.report.prose import Block, Section
from fairposet.report.subject import Subject
from fairposet.report.verdict import measure, rivals

_ARGUED_PLACES = ("second", "third", "fourth", "fifth")
_WORDS: dict[str, Callable[[Problem, list[int], Any], list[Block]]] = {
    "cliques": clique_argument,
    "crowds": fractional_argument,
    "prices": price_argument,
    "branching": branching_argument,
    "bids": bid_argument,
    "assignment": assignment_argument,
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
    record = subject.record
    title = "The proof" if record.status == "optimal" else "How much is proved"
    if not record.value:
        return Section(title, ["Nobody has any dissatisfaction, and it cannot go below zero."])
    if (certified := record._asked.certified) is not subject.problem:
        subject = Subject(
            record, certified, owner_array(record._asked.drawn, record.allocation, record.bundles)
        )
    blocks = _lower_bound(subject)
    if blocks and subject.problem.has_shares:
        blocks.insert(0, SHARES)
    if blocks and subject.problem.stock.extra:
        blocks.insert(0, "Here each place in a thing counts as an item of its own.")
    if has_best_profile(record) and record.certificate:
        whole = next(one for one in record.certificate.arguments if isinstance(one, Assignment))
        blocks += (
            []
            if leading_argument(record) is whole
            else assignment_argument(subject.problem, [], whole)
        )
    elif record.objective == "leximin" and record.value == record.lower_bound:
        blocks += _later_places(subject)
    return Section(title, blocks)


def _lower_bound(subject: Subject) -> list[Block]:
    problem, record = subject.problem, subject.record
    bound = problem.unit.units(record.lower_bound or 0)
    shown_bound, argument = _first_argument(subject) if bound else (0, [])
    if shown_bound >= bound:
        return [*argument, _conclusion(subject, "so")]
    unprinted: list[Block] = [_unprinted_proof(subject), _conclusion(subject, "so by that proof")]
    if not shown_bound:
        return unprinted
    weaker = (
        "A simpler argument, which you can follow, shows less: only that the "
        f"{measure(record)} cannot be below {amount(problem, shown_bound)}."
    )
    return [*unprinted, weaker, *argument]


def _first_argument(subject: Subject) -> tuple[int, list[Block]]:
    """What the certificate shows about the value, and the words for it."""
    problem, record = subject.problem, subject.record
    if record.certificate is None:
        return 0, []
    argument = leading_argument(record)
    if not isinstance(argument, SetAside):
        limits = limits_of(problem, argument)
        return limits[-1] + 1, [PRINCIPLE, *_WORDS[argument.kind](problem, limits, argument)]
    if problem.order is None:
        return 0, []
    count = Count(problem, argument.items)
    return (count.bound, [PRINCIPLE, *count.argument()]) if count.bound > 0 else (0, [])


def _unprinted_proof(subject: Subject) -> str:
    problem, record = subject.problem, subject.record
    bound = amount(problem, problem.unit.units(record.lower_bound or 0))
    claim = f"the {measure(record)} cannot be below {bound}"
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


def _conclusion(subject: Subject, therefore: str) -> str:
    problem, record = subject.problem, subject.record
    value, bound = (problem.unit.units(one or 0) for one in (record.value, record.lower_bound))
    reached = f"In this division the {measure(record)} is {amount(problem, value)}"
    if value == bound:
        return f"{reached}, {therefore} no {rivals(record)} has a lower one."
    return (
        f"{reached}, and all that is proved is that it cannot go below {amount(problem, bound)}. "
        f"That leaves a gap of {amount(problem, value - bound)}: a better division may exist, but "
        "it would gain no more than that."
    )


def _later_places(subject: Subject) -> list[Block]:
    """The argument for leximin: the second worst-off given the worst-off, and so on."""
    problem, record = subject.problem, subject.record
    figures = sorted(filter(None, score(problem, subject.owner).tolist()), reverse=True)
    blocks: list[Block] = []
    # The arguments, and the tables of the sets, that the reader has seen.
    seen: list[object] = []
    if record.certificate and record.certificate.bound == record.lower_bound:
        seen.append(frozenset(record.certificate.set_aside))
    elif record.certificate:
        seen.append(leading_argument(record))
    settled = 1
    for place, argument in enumerate(_arguments_by_place(subject, figures), 1):
        if place <= len(_ARGUED_PLACES):
            if not (words := _place_words(subject, argument, figures[: place + 1], seen)):
                break
            who = "share" if problem.has_shares else "person"
            blocks += [
                f"Now the {_ARGUED_PLACES[place - 1]} worst-off {who}, who has "
                f"{amount(problem, figures[place])} here. Can they be helped, if those who are "
                "worse off may lose nothing?",
                *words,
            ]
        settled += 1
    if (more := settled - 1 - len(_ARGUED_PLACES)) > 0:
        more_places = counted(more, "more place")
        blocks.append(f"The certificate in the saved result counts {more_places} in the same way.")
    return blocks + _last_words(record, settled < len(figures))


def _arguments_by_place(subject: Subject, figures: list[int]) -> Iterator[Argument]:
    """The argument for each place from the second on, as far as the certificate reaches."""
    problem, certificate = subject.problem, subject.record.certificate
    if certificate is None:
        return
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
    subject: Subject, argument: Argument, figures: list[int], seen: list[object]
) -> list[Block]:
    problem = subject.problem
    if not isinstance(argument, SetAside):
        if argument in seen:
            return ["No: the argument above rules that out too."]
        seen.append(argument)
        words = _WORDS[argument.kind](problem, limits_of(problem, argument), argument)
        if len(argument.earlier) >= len(figures):
            lead = "That would bring everyone after them lower too. Even less is impossible:"
            return [lead, *words]
        return words
    count = Count(problem, argument.items, figures[:-1])
    if count.bound < figures[-1]:
        return []
    is_known = frozenset(argument.items) in seen
    seen.append(frozenset(argument.items))
    return count.reminder() if is_known else count.argument()


def _last_words(record: Record, has_unargued_places: bool) -> list[Block]:
    if record.status != "optimal":
        return [
            "It is not proved that all the other places are as low as they can be: a division "
            "may exist that helps someone further down the list."
        ]
    if has_unargued_places:
        return [
            "A search, which cannot be followed by hand, proved that none of the remaining "
            "people can be helped without harm to someone who is as badly off or worse."
        ]
    if len(record.allocation) > 1:
        return ["So, from the worst-off to the best-off, no place can be improved in turn."]
    return []
