"""What is refused: errors that know their line in the input, and the limits on its size."""

from fairposet.common.errors import CycleError, InputError

SPREADSHEET_ERRORS = frozenset(
    {"#DIV/0!", "#N/A", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!", "#SPILL!", "#CALC!"}
    | {"#ERROR!", "#BEZUG!", "#WERT!", "#NV", "#VALEUR!", "#¡REF!", "#¡VALOR!"}
)
# Offsets into a file fit 32 bits.
MAX_BYTES = 2_000_000_000
MAX_UNPACKED_BYTES = 500_000_000
# A sheet is held as the full rectangle around its values, and rankings as items times people.
MAX_CELLS = 50_000_000
MAX_NESTING = 500


class ReadError(InputError):
    """The input cannot be read. `line` is its line or row, counted from 1, if one is at fault."""

    def __init__(self, message: str, line: int | None = None) -> None:
        super().__init__(message)
        self.line = self.notice.line = line or self.notice.line


class ReadCycleError(CycleError, ReadError):
    """A cycle in a file. `line` is the last of its lines, the one that closes it."""


class CellError(InputError):
    """A cell's text cannot be read. Whoever knows its row and column adds them."""

    def __init__(self, text: str, problem: str) -> None:
        super().__init__(text, problem)
        self.text = text
        self.problem = problem
