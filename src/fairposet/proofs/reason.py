"""Why a result's lower bound holds, in one sentence that needs no graph."""

from fairposet.model.certificate import Argument
from fairposet.model.record import Record
from fairposet.proofs.kinds import as_kind
from fairposet.proofs.set_aside import SetAside
from fairposet.text.words import counted, item_list, people, shown

_NAMED_SET_ASIDE = 3


def why_bound_holds(record: Record) -> str:
    """It is empty if there is no bound above zero."""
    if not record.lower_bound:
        return ""
    if record.proof == "theorem":
        return f"A theorem ({shown(record.method)}) proves this bound."
    if record.proof != "certificate" or record.certificate is None:
        return "The computer proved this bound, but left no certificate to check."
    argument = leading_argument(record)
    if not isinstance(argument, SetAside):
        return f"Proof: {as_kind(argument).reason()}."
    seats = len(record.allocation) + sum(count - 1 for count in record.rules.shares.values())
    without = seats - len(argument.items)
    who = counted(without, "share") if seats > len(record.allocation) else people(without)
    if not argument.items:
        return f"Proof: the best items are too few for {who} to do better."
    names, one = (
        item_list(argument.items, _NAMED_SET_ASIDE),
        "they" if without == 1 else "one of them",
    )
    return f"Proof: {who} must go without {names}, and {one} must miss that much."


def leading_argument(record: Record) -> Argument:
    """The argument with the best bound on the value. The count wins a tie."""
    assert record.certificate is not None
    count = SetAside(items=record.certificate.set_aside, bound=record.certificate.bound)
    return max([count, *record.certificate.arguments], key=lambda argument: argument.bound)
