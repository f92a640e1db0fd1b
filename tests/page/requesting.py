"""The page's requests, without a browser."""

from tests.batch.support import EASY, wait_for


def send(client, path, **fields):
    """A tuple is a file's name and content, and a list repeats its field."""
    parts = [
        (field, value if isinstance(value, tuple) else (None, str(value)))
        for field, values in fields.items()
        for value in (values if isinstance(values, list) else [values])
    ]
    return client.post(path, files=parts)


def ending(client, solve):
    def ended():
        reply = client.get(solve)
        return reply if reply.is_error or reply.json()["finished"] else None

    return wait_for(ended)


def start(client, **fields):
    return send(client, "solves", **{"preferences": EASY, "agents": "Ann, Bo, Cy"} | fields)


def solved(client, **fields):
    solve = start(client, **fields).json()["address"]
    assert ending(client, solve).is_success
    return solve
