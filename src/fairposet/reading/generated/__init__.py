"""Preferences that are made and not read: seeded families, and colouring instances."""
