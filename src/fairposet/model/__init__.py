"""Items, orders, problems and results, with the scorer and the checker. No solver is here."""
