"""Items, orders, problems and results, with the scorer. No solver is here."""
