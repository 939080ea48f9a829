"""A blocking client of the whole API."""

import logging
import time
from collections.abc import Generator, Iterator
from typing import Any, NamedTuple, TypeVar

import grpc
from google.protobuf.descriptor_pb2 import FileDescriptorProto
from google.protobuf.message import Message

from fabtrack.credentials import Credentials, check_credentials, connection_advice, read_tls
from fabtrack.errors import RpcError

Response = TypeVar("Response", bound=Message)

_log = logging.getLogger("fabtrack")

# A daemon that pushes back does get each attempt, so the pause doubles from the one to the other.
FIRST_PAUSE_SECONDS = 0.2
LONGEST_PAUSE_SECONDS = 2.0

_CHANNEL_OPTIONS = [
    ("grpc.max_receive_message_length", 64 << 20),
    # A site's web proxy is for the way out, and the daemon is inside.
    ("grpc.enable_http_proxy", 0),
    # Despite its name, this is how long one attempt to connect may take.
    ("grpc.min_reconnect_backoff_ms", 5_000),
    ("grpc.initial_reconnect_backoff_ms", 200),
    ("grpc.max_reconnect_backoff_ms", 2_000),
    ("grpc.http2.max_pings_without_data", 0),
]


class Client:
    """Each RPC has a request type of its own, so the request alone says which one to call:

        with Client("127.0.0.1:7410") as client:
            plant = client.call(GetPlantRequest(), GetPlantResponse)

    It is thread-safe. The connection is made by the first call, and again after it is lost. A
    failed call raises RpcError. A response may have up to 64 MiB. Timeouts are in seconds.

    A link can die with no sign, so the client pings the daemon while a call waits. After `silence`
    with no answer the calls are UNAVAILABLE, and the next one connects anew. Raise it for a link
    that cannot carry a request in half that time.

    `channel` is for the generated stubs, as in IngestServiceStub(client.channel). It adds the
    token, and raises gRPC's own errors.
    """

    def __init__(
        self,
        address: str = "127.0.0.1:7410",
        credentials: Credentials = Credentials(),
        *,
        silence: float = 25.0,
    ) -> None:
        check_credentials(address, credentials)
        if not 1 <= silence <= 86_400:
            raise ValueError("silence must be from 1 to 86,400 seconds")
        self.address = address
        self.silence = silence
        self._credentials = credentials
        target = f"dns:///{address}"
        options = _CHANNEL_OPTIONS + _keepalive_options(silence)
        tls = read_tls(credentials)
        if tls is None:
            self.channel: grpc.Channel = grpc.insecure_channel(target, options)
        else:
            self.channel = grpc.secure_channel(target, tls, options)
        if credentials.token:
            self.channel = grpc.intercept_channel(self.channel, _Bearer(credentials.token.strip()))

    def call(
        self, request: Message, response_type: type[Response], *, timeout: float | None = None
    ) -> Response:
        """Calls the unary RPC that takes `request`."""
        path = _find_path(request, response_type, streams=False)
        rpc = self.channel.unary_unary(path, _serialize, response_type.FromString)
        try:
            response: Response = rpc(request, timeout=timeout)
        except grpc.RpcError as error:
            raise self._translate(error) from None
        return response

    def call_patiently(
        self,
        request: Message,
        response_type: type[Response],
        *,
        timeout: float | None = None,
        patience: float = 300.0,
    ) -> Response:
        """Like call(), but tries again while the daemon pushes back, which is always harmless.

        It raises the last refusal once `patience` or `timeout` has passed.
        """
        limit = patience if timeout is None else min(patience, timeout)
        start = time.monotonic()
        pause = FIRST_PAUSE_SECONDS
        while True:
            try:
                return self.call(request, response_type, timeout=timeout)
            except RpcError as error:
                if not error.pushed_back or time.monotonic() - start + pause > limit:
                    raise
                if pause == FIRST_PAUSE_SECONDS:
                    _log.warning("Waiting up to %g s for the daemon: %s", limit, error)
            time.sleep(pause)
            pause = min(2 * pause, LONGEST_PAUSE_SECONDS)

    def pages(
        self, request: Message, response_type: type[Response], *, timeout: float | None = None
    ) -> Iterator[Response]:
        """Calls a paged RPC patiently until its last page. `timeout` is for each."""
        if "page_token" not in request.DESCRIPTOR.fields_by_name:
            raise TypeError(f"{request.DESCRIPTOR.name} has no pages; use call()")
        asked: Any = type(request)()
        asked.CopyFrom(request)
        while True:
            page = self.call_patiently(asked, response_type, timeout=timeout)
            asked.page_token = getattr(page, "next_page_token")
            yield page
            if not asked.page_token:
                return

    def stream(
        self, request: Message, response_type: type[Response], *, timeout: float | None = None
    ) -> Generator[Response, None, None]:
        """Calls an RPC that answers with a stream. Closing the generator cancels it."""
        path = _find_path(request, response_type, streams=True)
        rpc = self.channel.unary_stream(path, _serialize, response_type.FromString)
        responses = rpc(request, timeout=timeout)
        try:
            yield from responses
        except grpc.RpcError as error:
            raise self._translate(error) from None
        finally:
            responses.cancel()

    def close(self) -> None:
        """Cancels the calls under way. Close this client's senders first."""
        self.channel.close()

    def __enter__(self) -> "Client":
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def _translate(self, error: grpc.RpcError) -> RpcError:
        message = error.details() or ""
        # A daemon may say UNAVAILABLE too, and then its own words are the better ones.
        if error.code() == grpc.StatusCode.UNAVAILABLE and "failed to connect" in message:
            advice = connection_advice(self._credentials)
            message = f"no connection to the daemon at {self.address}; {advice} ({message})"
        # These are the milliseconds to wait, or a negative number for a fixed limit.
        wait = dict(error.trailing_metadata() or ()).get("grpc-retry-pushback-ms")
        return RpcError(error.code(), message, None if wait is None else wait.isdigit())


def _keepalive_options(silence: float) -> list[tuple[str, int]]:
    """The silence is the wait before a ping, and then the wait for its answer."""
    before_ms, after_ms = round(400 * silence), round(600 * silence)
    return [
        ("grpc.keepalive_time_ms", before_ms),
        ("grpc.keepalive_timeout_ms", after_ms),
        ("grpc.http2.ping_timeout_ms", after_ms),  # Later versions of gRPC go by this.
    ]


def _serialize(request: Message) -> bytes:
    wire: bytes = request.SerializeToString()
    return wire


def _find_path(request: Message, response_type: type[Message], *, streams: bool) -> str:
    asked = request.DESCRIPTOR
    for service in FileDescriptorProto.FromString(asked.file.serialized_pb).service:
        for method in service.method:
            if method.input_type != f".{asked.full_name}":
                continue
            if method.client_streaming:
                raise TypeError(f"{method.name} takes a stream; use its stub on Client.channel")
            if method.server_streaming != streams:
                raise TypeError(f"use {'call' if streams else 'stream'}() for {method.name}")
            if method.output_type != f".{response_type.DESCRIPTOR.full_name}":
                raise TypeError(f"{method.name} answers with {method.output_type[1:]}")
            return f"/{asked.file.package}.{service.name}/{method.name}"
    raise TypeError(f"no RPC takes a {asked.full_name}")


class _CallDetails(NamedTuple):
    method: str
    timeout: float | None
    metadata: list[tuple[str, str]]
    credentials: Any
    wait_for_ready: bool | None
    compression: Any


class _Bearer(
    grpc.UnaryUnaryClientInterceptor,  # type: ignore[misc]
    grpc.UnaryStreamClientInterceptor,  # type: ignore[misc]
    grpc.StreamStreamClientInterceptor,  # type: ignore[misc]
):
    """Adds the token. gRPC's own call credentials refuse to work without TLS, even on loopback."""

    def __init__(self, token: str) -> None:
        self._header = ("authorization", f"Bearer {token}")

    def _intercept(self, proceed: Any, details: Any, request: Any) -> Any:
        copy = _CallDetails(*(getattr(details, name) for name in _CallDetails._fields))
        return proceed(copy._replace(metadata=[*(copy.metadata or ()), self._header]), request)

    intercept_unary_unary = intercept_unary_stream = intercept_stream_stream = _intercept
