"""The conditions that a division must meet: one file for each, and one table of them."""
