"""What one person's computer, or their browser alone, is asked to bear."""

import sys

from fairposet.common.errors import InputError

IS_IN_BROWSER = sys.platform == "emscripten"
UPLOAD_BYTES = 20_000_000 if IS_IN_BROWSER else 50_000_000
THINGS = 20_000 if IS_IN_BROWSER else 200_000
# Beyond this many things times people, a browser is slow to heed Stop.
PAIRS = 2_000_000 if IS_IN_BROWSER else THINGS**2
FILES = 1000
SOLVE_SECONDS = 600
RUNNING_SOLVES = 2
# Reading and drawing also take memory, so further calls for them wait their turn.
BUSY_CALLS = 2
# A call carries files in base64, beside the question.
CALL_BYTES = 3 * UPLOAD_BYTES
# Beyond these, the page offers no moving by hand, and no comparisons as text.
BOARD_THINGS = 2000
TYPED_COMPARISONS = 20_000


def too_large(limit: str) -> InputError:
    if IS_IN_BROWSER:
        return InputError(
            f"This is too large for a browser, which takes {limit}. Install fairposet, as its "
            "README says, and divide it there."
        )
    return InputError(f"The page takes {limit}. For more, use 'fairposet solve' in a terminal.")


def require_few_things(count: int) -> None:
    if count > THINGS:
        raise too_large(f"up to {THINGS:,} things")


def too_many_bytes() -> InputError:
    return too_large(f"up to {UPLOAD_BYTES / 1e6:g} MB")


def too_many_files() -> InputError:
    return InputError(f"Add up to {FILES:,} files at a time, and then the next ones.")
