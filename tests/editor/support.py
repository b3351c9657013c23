import json
from contextlib import contextmanager
from http.client import HTTPConnection
from threading import Thread

import pytest

from cnconvert.editor.document import open_document
from cnconvert.options import Options

TUNE = """# da Xev |4.| @240
1
  r| ha. hu. he. hi. |
   " one two three four "
  l| va- vv- |
2
  r| lv- (lm. lz.) |
  l| vXaev= |
"""


@contextmanager
def serving(path, **options):
    """It ends as a killed server does: with no word to its pages, and nothing written."""
    pytest.importorskip("verovio", reason="needs the extra `editor`")
    from cnconvert.editor.server import EditorServer

    chosen = Options(**options)
    with EditorServer(open_document(path, chosen), chosen) as server:
        Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        try:
            yield server
        finally:
            server.shutdown()


def request(server, method, path, body=None, **headers):
    """The response, with its content as `body`."""
    connection = HTTPConnection(*server.server_address)
    connection.request(method, path, body, {"Content-Type": "application/json", **headers})
    response = connection.getresponse()
    response.body = response.read()
    connection.close()
    return response


def ask(server, action, **fields):
    response = request(server, "POST", f"/{server.guard.secret}/{action}", json.dumps(fields))
    assert response.status == 200, response.body
    return json.loads(response.body)
