"""The sizes past which a file is refused, beside those of the model."""

# Offsets into a file fit 32 bits.
MAX_BYTES = 2_000_000_000
MAX_UNPACKED_BYTES = 500_000_000
# A sheet is held as the full rectangle around its values, and rankings as items times people.
MAX_CELLS = 50_000_000
MAX_NESTING = 500
