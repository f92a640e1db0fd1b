"""One file for each kind of certificate, and the checker. No solver is imported here."""
