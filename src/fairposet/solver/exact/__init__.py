"""CP-SAT models, and the child process that runs them."""
