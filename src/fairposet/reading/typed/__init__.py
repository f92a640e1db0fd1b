"""Text that people type or paste: comparisons, lists and tiers."""
