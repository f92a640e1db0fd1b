"""The conditions that a division must meet: a file for each shape, and one table of them."""
