"""Why no division is fairer, or how far the proof got."""

from fairposet.model.record import Record
from fairposet.report.counting import PRINCIPLE, Count
from fairposet.report.subject import Subject
from fairposet.report.verdict import difference, measure, rivals
from fairposet.text.prose import Block, Section
from fairposet.text.words import counted, number, shown

_ARGUED_PLACES = ("second", "third", "fourth", "fifth")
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
    title = "Why no division is fairer" if record.status == "optimal" else "How fair this is"
    if not record.value:
        return Section(title, ["Nobody has any dissatisfaction, and it cannot go below zero."])
    blocks = [*_lower_bound(subject), _conclusion(record)]
    if record.objective == "leximin" and record.value == record.lower_bound:
        blocks += _later_places(subject)
    return Section(title, blocks)


def _lower_bound(subject: Subject) -> list[Block]:
    record = subject.record
    if not record.lower_bound:
        return []
    count = None
    if record.certificate is not None and subject.problem.order is not None:
        count = Count(subject, record.certificate.set_aside)
    if count is None or count.bound <= 0:
        return [_unprinted_proof(record)]
    argument = [PRINCIPLE, *count.argument()]
    if record.proof == "certificate":
        return argument
    reach = "the same" if count.bound >= subject.problem.unit.units(record.lower_bound) else "less"
    return [_unprinted_proof(record), f"Counting shows {reach}, and you can follow it.", *argument]


def _unprinted_proof(record: Record) -> str:
    claim = f"the {measure(record)} cannot be below {number(record.lower_bound or 0)}"
    if record.proof == "theorem":
        case = _SPECIAL_CASES.get(record.method, "preferences of this shape")
        return (
            f"The proof rests on a theorem. For {case}, Chiarelli and others give a method that "
            f"is proved to find the fairest division (here called {shown(record.method)}). It "
            f"shows that {claim}."
        )
    within = " within the rules" if record.rules.as_flags() else ""
    return (
        f"The proof was a search: the computer ruled out every better case and showed "
        f"that{within} {claim}. That work is not recorded, so it cannot be followed by hand."
    )


def _conclusion(record: Record) -> str:
    value, bound = record.value or 0, record.lower_bound or 0
    reached = f"In this division the {measure(record)} is {number(value)}"
    if value == bound:
        return f"{reached}, so no {rivals(record)} has a lower one."
    return (
        f"{reached}, and all that is proved is that it cannot go below {number(bound)}. That "
        f"leaves a gap of {number(difference(value, bound))}: a fairer division may exist, but it "
        "would gain no more than that."
    )


def _later_places(subject: Subject) -> list[Block]:
    """For leximin: the second worst-off given the worst-off, and so on."""
    record = subject.record
    figures = sorted(filter(None, record.dissatisfaction.values()), reverse=True)
    units = [subject.problem.unit.units(figure) for figure in figures]
    sets = record.certificate.ranks[: len(units) - 1] if record.certificate else ()
    blocks: list[Block] = []
    settled = 1
    # The sets whose tables the reader has seen.
    seen = set()
    if record.certificate and record.proof == "certificate":
        seen.add(frozenset(record.certificate.set_aside))
    for ordinal, set_aside in zip(_ARGUED_PLACES, sets, strict=False):
        count = Count(subject, set_aside, units[:settled])
        if count.bound < units[settled]:
            break
        blocks += [
            f"Now the {ordinal} worst-off person, who has {number(figures[settled])} here. Can "
            "they be helped, if those who are worse off may lose nothing?",
            *(count.reminder() if frozenset(set_aside) in seen else count.argument()),
        ]
        seen.add(frozenset(set_aside))
        settled += 1
    if settled > len(_ARGUED_PLACES) and len(sets) >= settled:
        more = counted(len(sets) + 1 - settled, "more place")
        blocks.append(f"The certificate in the saved result counts {more} in the same way.")
        settled = len(sets) + 1
    if record.status != "optimal":
        blocks.append(
            "It is not proved that all the other places are as low as they can be: a division "
            "may exist that helps someone further down the list."
        )
    elif settled < len(figures):
        blocks.append(
            "A search, which cannot be followed by hand, proved that none of the remaining "
            "people can be helped without harm to someone who is as badly off or worse."
        )
    elif len(record.allocation) > 1:
        blocks.append("So, from the worst-off to the best-off, no place can be improved in turn.")
    return blocks
