"""What is asked: things, people, preferences and rules, and the one scorer. No solver is here."""
