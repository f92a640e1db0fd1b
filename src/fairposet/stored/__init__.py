"""The files that users keep: results and saved questions."""
