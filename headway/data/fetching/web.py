"""Downloads over HTTP outlast busy servers and dropped connections."""

import logging
import os
import re
import ssl
import time
import zlib
from collections.abc import Iterator
from contextlib import suppress
from datetime import UTC
from email.utils import parsedate_to_datetime

import httpx

from headway import __version__
from headway.data.fetching.downloads import Forbidden, Missing, Slot, Stamp, Unavailable, Withheld
from headway.data.reading.formats.members import BLOCK_BYTES
from headway.observer import Observer
from headway.schemas.errors import InputError
from headway.schemas.text.credentials import redact

WAIT_SECONDS = (1, 2, 4, 8)  # These waits follow tries that get no further than the one before.
MAX_RETRY_AFTER_SECONDS = 300
TIMEOUT = httpx.Timeout(60, connect=15)
CA_BUNDLE = "HEADWAY_CA_BUNDLE"
_ANY_HEADER = 32 + zlib.MAX_WBITS  # This accepts gzip's header or zlib's.


class _Passing(ConnectionError):
    """A failure that another try may not meet."""

    def __init__(self, cause: str, retry_after: float = 0) -> None:
        super().__init__(cause)
        self.retry_after = retry_after


def open_client() -> httpx.Client:
    trust = httpx.create_ssl_context()
    if bundle := os.environ.get(CA_BUNDLE):
        try:
            trust.load_verify_locations(bundle)
        except OSError as error:
            raise InputError(
                f"{CA_BUNDLE} is {bundle}, which is not a file of PEM certificates: {error}"
            ) from None
    logging.getLogger("httpx").addFilter(_redact_record)  # It logs each address in full.
    try:
        return _client_trusting(trust)
    except (ValueError, httpx.InvalidURL):
        raise InputError(
            "the proxy that HTTP_PROXY, HTTPS_PROXY or ALL_PROXY names cannot be used. Its address "
            "must start with http://, https://, socks5:// or socks5h://."
        ) from None


def _client_trusting(trust: ssl.SSLContext) -> httpx.Client:
    return httpx.Client(
        verify=trust,
        timeout=TIMEOUT,
        follow_redirects=True,
        # Ranges and digests are of the bytes as stored, so ask for those.
        headers={"User-Agent": f"headway/{__version__}", "Accept-Encoding": "identity"},
        event_hooks={"response": [_refuse_leaving_tls]},
    )


def download(
    client: httpx.Client, url: str, slot: Slot, known: Stamp | None, observer: Observer
) -> Stamp | None:
    """Fill the slot's partial file and return its version, or None if `known` is still current."""
    failures, furthest = 0, slot.progress()[0]
    while True:
        try:
            return _try_once(client, url, slot, known, observer)
        except _Passing as failure:
            size, stamp = slot.progress()
            if size > furthest and _range_condition(stamp):
                failures, furthest = 0, size
            if failure.retry_after > MAX_RETRY_AFTER_SECONDS:
                wait = f"asks for a wait of {failure.retry_after:,.0f} s"
                raise Unavailable(f"{slot.origin}: {failure}, and {wait}.") from None
            if failures == len(WAIT_SECONDS):
                raise Unavailable(f"{slot.origin}: {failure}, in {failures + 1} tries.") from None
            seconds = max(WAIT_SECONDS[failures], failure.retry_after)
            observer.warn(f"{slot.origin}: {failure}. Trying again in {seconds:.0f} s.")
        failures += 1
        time.sleep(seconds)


def _try_once(
    client: httpx.Client, url: str, slot: Slot, known: Stamp | None, observer: Observer
) -> Stamp | None:
    have, stamp = slot.progress()
    headers = {}
    if have and (condition := _range_condition(stamp)):
        headers = {"Range": f"bytes={have}-", "If-Range": condition}
    elif known and known.etag:
        headers = {"If-None-Match": known.etag}
    elif known and known.modified:
        headers = {"If-Modified-Since": known.modified}
    try:
        with client.stream("GET", url, headers=headers) as response:
            if response.status_code == httpx.codes.NOT_MODIFIED and known:
                return None
            _check_status(response, slot)
            return _receive(response, slot, observer)
    except (httpx.InvalidURL, httpx.UnsupportedProtocol, UnicodeError):
        raise InputError(
            f"{slot.origin}: not a valid address. In a password, write / as %2F, # as %23 and "
            "? as %3F."
        ) from None
    except httpx.TooManyRedirects:
        raise Unavailable(f"{slot.origin}: the server redirects without end.") from None
    except httpx.RequestError as error:
        cause = redact(str(error) or type(error).__name__).rstrip(".")
        if "CERTIFICATE_VERIFY_FAILED" in cause:
            raise Unavailable(
                f"{slot.origin}: the server's TLS certificate cannot be verified ({cause}). If you "
                f"trust its issuer, set {CA_BUNDLE} to a PEM file of the issuer's certificate."
            ) from None
        raise _Passing(f"the connection failed ({cause})") from None


def _check_status(response: httpx.Response, slot: Slot) -> None:
    code = response.status_code
    answer = f"the server answered {code} {httpx.codes.get_reason_phrase(code)}".rstrip()
    if code == httpx.codes.REQUESTED_RANGE_NOT_SATISFIABLE:
        slot.discard_partial()
    if code in (408, 416, 429) or code >= 500:
        raise _Passing(answer, _retry_after(response.headers.get("Retry-After", "")))
    cause = f"{slot.origin}: {answer}."
    if code in (404, 410):
        raise Missing(cause, "Check the address, and that the file is published.")
    if code == httpx.codes.FORBIDDEN:
        raise Forbidden(cause, "Check the credentials, if it needs any, and that it is published.")
    if code == httpx.codes.BAD_REQUEST:
        raise Withheld(cause, "Check the address.")
    if code not in (200, 203, 206):
        raise Unavailable(cause, "Check the credentials." if code == 401 else "")


def _receive(response: httpx.Response, slot: Slot, observer: Observer) -> Stamp:
    headers = response.headers
    stamp = Stamp(headers.get("ETag"), headers.get("Last-Modified"))
    as_stored = headers.get("Content-Encoding", "identity") == "identity"
    length = headers.get("Content-Length", "")
    total = int(length) if length.isdigit() and as_stored else None
    have, begun = slot.progress()
    if response.status_code == httpx.codes.PARTIAL_CONTENT:
        span = re.fullmatch(r"bytes (\d+)-\d+/(\d+)", headers.get("Content-Range", ""))
        if not span or int(span[1]) != have or stamp not in (begun, Stamp(begun.etag), Stamp()):
            slot.discard_partial()
            raise _Passing("the server sent another part than was asked for")
        total, stamp = int(span[2]), begun
    else:
        have = 0
        slot.begin(stamp if as_stored else Stamp())  # A part of a recoded stream cannot be resumed.
    slot.check_size(total)
    with slot.partial.open("ab") as file, observer.bar("download", total) as advance:
        advance(have)
        for block in _decoded(response):
            have += len(block)
            slot.check_size(have)
            file.write(block)
            advance(len(block))
    if total is not None and have < total:
        raise _Passing(f"the server sent only {have:,} of {total:,} bytes")
    return stamp


def _decoded(response: httpx.Response) -> Iterator[bytes]:
    """httpx takes a compressed reply that stops early for a whole one, so it is unpacked here."""
    if response.headers.get("Content-Encoding", "").lower() not in ("gzip", "x-gzip", "deflate"):
        yield from response.iter_bytes()
        return
    stream = None
    try:
        for block in response.iter_raw():
            while block:
                if stream is None or stream.eof:  # One gzip stream may follow another.
                    has_header = block[0] == 0x1F or block[0] & 0x0F == zlib.DEFLATED
                    stream = zlib.decompressobj(_ANY_HEADER if has_header else -zlib.MAX_WBITS)
                yield stream.decompress(block, BLOCK_BYTES)
                block = stream.unused_data if stream.eof else stream.unconsumed_tail
        if stream:
            yield stream.flush()
    except zlib.error:
        raise _Passing("the server's compressed reply is damaged") from None
    if stream and not stream.eof:
        raise _Passing("the server's compressed reply is cut off")


def _range_condition(stamp: Stamp) -> str | None:
    """Return what proves that the rest is of the same version. A weak ETag does not."""
    return stamp.etag if stamp.etag and not stamp.etag.startswith("W/") else stamp.modified


def _retry_after(text: str) -> float:
    if text.isdecimal():
        return float(text)
    with suppress(ValueError, OverflowError):
        moment = parsedate_to_datetime(text)  # HTTP's dates are in GMT, even those that omit it.
        return moment.replace(tzinfo=moment.tzinfo or UTC).timestamp() - time.time()
    return 0


def _refuse_leaving_tls(response: httpx.Response) -> None:
    target = response.headers.get("Location", "") if response.is_redirect else ""
    if response.url.scheme == "https" and target.lower().startswith("http:"):
        raise Unavailable(redact(f"{response.url} redirects to {target} without TLS."))


def _redact_record(record: logging.LogRecord) -> bool:
    record.msg, record.args = redact(record.getMessage()), ()
    return True
