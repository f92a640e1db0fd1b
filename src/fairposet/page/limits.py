"""What one person's computer is asked to bear."""

UPLOAD_MEGABYTES = 50
UPLOAD_BYTES = UPLOAD_MEGABYTES * 1_000_000
SOLVE_SECONDS = 600
RUNNING_SOLVES = 2
KEPT_RESULTS = 8
# Reading and drawing also take memory, so further requests for them wait their turn.
BUSY_REQUESTS = 2
# Beyond these, the page offers no moving of items by hand.
BOARD_ITEMS = 2000
BOARD_PEOPLE = 200
