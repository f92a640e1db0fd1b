"""The build of dist/fairposet.html, and the code that runs only there. None of it is installed."""
