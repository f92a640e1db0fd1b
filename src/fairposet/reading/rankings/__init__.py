"""Everyone's rankings, and the order on which they agree."""
