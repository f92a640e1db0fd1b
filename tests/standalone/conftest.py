import os

import pytest

from standalone import parts


@pytest.fixture(scope="session")
def outside_parts():
    """Node.js and the pinned parts, which are downloaded once."""
    try:
        parts.program("node")
        parts.PYODIDE.files()
        parts.licences()
    except parts.UnavailableError as error:
        if os.environ.get("FAIRPOSET_REQUIRE_BROWSER") == "1":
            raise
        pytest.skip(f"the one file is not tested: {str(error).splitlines()[0]}")
