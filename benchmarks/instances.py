"""Generated instances as plain pairs, for benchmarks and tests."""

from fairposet.reading.generated.families import generate_rows


def generate(family, size, seed=0, parts=None):
    """The instance's pairs and lone items, as `PreferenceGraph` takes them."""
    rows = [row for block in generate_rows(family, size, seed, parts) for row in block]
    return [row for row in rows if row[1]], [item for item, worse in rows if not worse]
