"""One file for each kind of certificate, and the counting that they share."""
