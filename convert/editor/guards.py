"""Who may talk to the editor's server."""

import hmac
import os
import secrets
from email.message import Message
from pathlib import Path
from threading import Lock

HOST = "127.0.0.1"
HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; connect-src 'self'; style-src 'self' 'unsafe-inline'; "
        "img-src data:; font-src data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
    ),
    "Cache-Control": "no-store",
    "Cross-Origin-Opener-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}
_CONNECTIONS = Path("/proc/net/tcp")


class Guard:
    def __init__(self, port: int) -> None:
        self.port = port
        self.secret = secrets.token_urlsafe(24)
        # Other users can read a browser's command line, so that gets a ticket, which is good for the secret once.
        self.ticket = secrets.token_urlsafe(24)
        self._unspent = Lock()

    def is_from_own_page(self, headers: Message) -> bool:
        """Host stops a foreign name that resolves to this machine, and Origin a foreign page."""
        hosts = headers.get_all("Host", [])
        if len(hosts) != 1 or hosts[0] not in (f"{HOST}:{self.port}", f"localhost:{self.port}"):
            return False
        return all(origin == f"http://{hosts[0]}" for origin in headers.get_all("Origin", []))

    def is_secret(self, word: str) -> bool:
        return _same(word, self.secret)

    def spend_ticket(self, word: str, peer_port: int) -> bool:
        return _same(word, self.ticket) and not self._is_other_user(peer_port) and self._unspent.acquire(blocking=False)

    def _is_other_user(self, peer_port: int) -> bool:
        """As far as the system tells: Linux lists the owner of each connection."""
        try:
            rows = [line.split() for line in _CONNECTIONS.read_text().splitlines()[1:]]
        except OSError:
            return False
        ends = (f":{peer_port:04X}", f":{self.port:04X}")
        owners = {int(row[7]) for row in rows if (row[1][-5:], row[2][-5:]) == ends}
        return bool(owners - {os.getuid(), 0})


def _same(one: str, other: str) -> bool:
    return hmac.compare_digest(one.encode(errors="replace"), other.encode())
