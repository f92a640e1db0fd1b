"""The sizes past which input is refused."""

from fairposet.common.errors import InputError

MAX_ITEMS = 5_000_000
MAX_ARCS = 20_000_000
MAX_AGENTS = 100_000


def require_within(count: int, limit: int, what: str) -> None:
    if count > limit:
        raise InputError(f"there are more than {limit:,} {what}, which is the limit; use fewer")
