"""Once imported, every use of the network from Python is told on standard error, and refused before it happens."""

import os
import sys

_EVENTS = ("connect", "bind", "sendto", "sendmsg", "getaddrinfo", "gethostbyname", "gethostbyaddr", "getnameinfo")


def _refuse(event, arguments):
    if event.startswith("socket.") and event.removeprefix("socket.") in _EVENTS:
        os.write(2, f"refused {event}\n".encode())
        raise PermissionError(event)


sys.addaudithook(_refuse)
