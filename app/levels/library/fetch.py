"""Small files over HTTP, with patience for a server that is busy and a line that is bad."""

import http.client
import socket
import ssl
import threading
import time
import urllib.request
from collections.abc import Callable
from contextlib import suppress
from email.message import Message
from email.utils import mktime_tz, parsedate_tz
from urllib.error import HTTPError, URLError
from urllib.parse import quote, urlsplit

import truststore

from ...errors import PushwiseError
from ..formats.text import one_line

OnWait = Callable[[float, str], None]
"""Gets the seconds until the next try, and the reason."""

FIRST_PAUSE = 0.5
"""Seconds. Each later one for the same file is twice as long."""
_LONGEST_PAUSE = 60.0
_LONGEST_ASKED = 3600.0
_MOST_ASKED = 20
"""How often a server may put one file off with Retry-After."""
_RETRIES_UNREACHED = 2
"""A server that has never answered is more likely out of reach than briefly down."""
_MAX_BYTES = 1_000_000
_PASSING_STATUSES = (408, 425, 429, 500, 502, 503, 504)
_LOOPBACK = ("localhost", "127.0.0.1", "::1")
_AGAIN = "run the download again to go on from here"


class Cancelled(Exception):
    pass


class _Fault(Exception):
    """One try has failed."""

    def __init__(self, cause: str, advice: str = "", asked: float | None = None) -> None:
        """A fault that may pass has `advice`, for when it doesn't. `asked` is Retry-After."""
        super().__init__(cause)
        self.advice, self.asked = advice, asked


class Server:
    def __init__(
        self, base_url: str, timeout: float, retries: int, cancel: threading.Event, on_wait: OnWait
    ) -> None:
        """`timeout` is in seconds of silence. A whole file may take ten times as long."""
        self._base_url, self._opener = base_url.rstrip("/"), _opener(base_url)
        if not 0 < timeout <= 3600:
            raise PushwiseError(
                f"the timeout must be above 0 and at most 3600 seconds, not {timeout}"
            )
        self._timeout, self._retries = timeout, retries
        self._cancel, self._on_wait = cancel, on_wait
        self._reached = False

    def url(self, path: str) -> str:
        return f"{self._base_url}/{quote(path)}"

    def fetch(self, path: str) -> bytes:
        """Raises PushwiseError when there is no hope or no try left, or Cancelled."""
        url, failures, put_off = self.url(path), 0, 0
        while True:
            try:
                return self._try(url)
            except _Fault as fault:
                cause, advice, pause = str(fault), fault.advice, fault.asked
            if pause is None:
                allowed = self._retries if self._reached else min(self._retries, _RETRIES_UNREACHED)
                hopeless = not advice or failures >= allowed
                pause = min(FIRST_PAUSE * 2 ** min(failures, 20), _LONGEST_PAUSE)
                failures += 1
            else:
                put_off += 1
                hopeless = put_off > _MOST_ASKED or pause > _LONGEST_ASKED
                if pause > _LONGEST_ASKED:
                    cause += f" and asks for a wait of {pause / 3600:,.1f} hours"
            if hopeless:
                raise PushwiseError("; ".join(filter(None, (f"{url}: {cause}", advice))))
            self._on_wait(pause, cause)
            if self._cancel.wait(pause):
                raise Cancelled

    def _try(self, url: str) -> bytes:
        data, deadline = b"", time.monotonic() + 10 * self._timeout
        try:
            with self._opener.open(url, timeout=self._timeout) as response:
                self._reached = True
                while chunk := response.read1(1 << 16):
                    data += chunk
                    if self._cancel.is_set():
                        raise Cancelled
                    if len(data) > _MAX_BYTES:
                        raise _Fault("too large to be a file of this set")
                    if time.monotonic() > deadline:
                        raise TimeoutError
                if response.length:
                    raise http.client.IncompleteRead(data)
        except HTTPError as error:
            self._reached = True
            error.close()
            raise _refusal(error) from None
        except (OSError, ValueError, http.client.HTTPException) as error:
            reason = error.reason if isinstance(error, URLError) else error
            self._reached |= isinstance(reason, ConnectionResetError)
            raise _failure(reason) from None
        return data


def _opener(base_url: str) -> urllib.request.OpenerDirector:
    try:
        address = urlsplit(base_url)
        is_web = address.scheme in ("http", "https") and address.hostname and address.port != 0
    except ValueError:
        is_web = False
    if not is_web:
        raise PushwiseError(f"the base URL must be an http or https address, not {base_url!r}")
    proxies: dict[str, str] | None = {} if address.hostname in _LOOPBACK else None
    # The system's certificates: python.org's Python on macOS has none of its own.
    trust = truststore.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
    return urllib.request.build_opener(
        urllib.request.ProxyHandler(proxies), urllib.request.HTTPSHandler(context=trust)
    )


def _refusal(error: HTTPError) -> _Fault:
    cause = f"the server answered {error.code} {one_line(str(error.reason))}".rstrip()
    asked = _retry_after(error.headers)
    # GitHub also limits requests with a 403 that says when to come back.
    if error.code in _PASSING_STATUSES or (error.code == 403 and asked is not None):
        return _Fault(cause, f"later, {_AGAIN}", asked)
    return _Fault(cause)


def _retry_after(headers: Message) -> float | None:
    """Seconds, given as such or as a date. A date goes by the server's clock, not ours."""
    value = headers.get("Retry-After", "").strip()
    with suppress(ValueError, OverflowError):
        if value[:1].isdecimal() and not parsedate_tz(value):
            return float(value)
        if then := parsedate_tz(value):
            now = parsedate_tz(headers.get("Date", ""))
            return max(mktime_tz(then) - (mktime_tz(now) if now else time.time()), 0)
    return None


def _failure(reason: object) -> _Fault:
    detail = one_line(str(getattr(reason, "strerror", None) or reason))
    if isinstance(reason, TimeoutError):
        return _Fault("timed out", f"check your connection and {_AGAIN}")
    if isinstance(reason, ssl.SSLCertVerificationError):
        why = one_line(getattr(reason, "verify_message", "") or detail)
        return _Fault(f"this system doesn't trust the server's certificate ({why})")
    cut = (http.client.IncompleteRead, http.client.BadStatusLine, ssl.SSLEOFError)
    if isinstance(reason, (*cut, ConnectionResetError, ConnectionAbortedError)):
        return _Fault("the connection was cut", _AGAIN)
    if isinstance(reason, socket.gaierror | ConnectionError) or type(reason) is OSError:
        return _Fault(f"can't reach the server ({detail})", "are you offline?")
    return _Fault(f"can't download: {detail}")
