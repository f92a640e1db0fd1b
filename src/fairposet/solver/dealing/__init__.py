"""Handing out items within the rules, and finding the rules that clash."""
