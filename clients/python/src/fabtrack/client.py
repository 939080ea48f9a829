"""A blocking client of the whole API."""

import logging
import time
from collections.abc import Generator, Iterator
from typing import Any, NamedTuple, TypeVar

import grpc
from google.protobuf.descriptor_pb2 import FileDescriptorProto
from google.protobuf.message import Message

from fabtrack.credentials import (
    Credentials,
    check_credentials,
    connection_advice,
    read_tls,
    split_addresses,
)
from fabtrack.errors import RpcError
from fabtrack.nodes import Node, NodeList
from fabtrack.repeats import is_harmless_to_repeat, with_request_id
from fabtrack.watches import is_watch, resume_watch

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
    with no answer the calls are UNAVAILABLE, and the next one connects anew. It is 25 by default,
    or 4 with several addresses. Raise it for a link that cannot carry a request in half that time.

    For a cluster, join the addresses of its nodes by commas. The client uses the first healthy one
    until a call fails, and then the next. A call that is harmless to repeat goes on at other nodes
    for up to ten seconds; a request with an empty `request_id` is given one to make it so. Any
    other call is sent once, to a healthy node. A watch goes on with no gap. With `stale_reads`, a
    node answers queries from what it has, even with no quorum, so they may lack acked writes.

    `channel` is for the generated stubs, as in IngestServiceStub(client.channel). It adds the
    token, and raises gRPC's own errors. On a cluster it leads to the node in use now.
    """

    def __init__(
        self,
        address: str = "127.0.0.1:7410",
        credentials: Credentials = Credentials(),
        *,
        silence: float | None = None,
        stale_reads: bool = False,
    ) -> None:
        addresses = split_addresses(address)
        for each in addresses:
            check_credentials(each, credentials)
        if silence is None:
            # A frozen node must be left in about the time that the others take to elect a leader.
            silence = 25.0 if len(addresses) == 1 else 4.0
        if not 1 <= silence <= 86_400:
            raise ValueError("silence must be from 1 to 86,400 seconds")
        self.address = address
        self.silence = silence
        self._credentials = credentials
        headers = [("fabtrack-stale-read", "true")] if stale_reads else []
        if credentials.token:
            headers.append(("authorization", f"Bearer {credentials.token.strip()}"))
        tls = read_tls(credentials)
        self._nodes = NodeList([
            Node(each, _open_channel(each, tls, silence, headers), has_tls=tls is not None)
            for each in addresses
        ])

    @property
    def channel(self) -> grpc.Channel:
        return self._nodes.current.channel

    @channel.setter
    def channel(self, channel: grpc.Channel) -> None:
        self._nodes.current.channel = channel

    def call(
        self, request: Message, response_type: type[Response], *, timeout: float | None = None
    ) -> Response:
        """Calls the unary RPC that takes `request`."""
        path = _find_path(request, response_type, streams=False)
        sent = with_request_id(request) if self._nodes.has_several else request

        def attempt(node: Node, time_left: float | None) -> Response:
            rpc = node.channel.unary_unary(path, _serialize, response_type.FromString)
            try:
                response: Response = rpc(sent, timeout=time_left)
            except grpc.RpcError as error:
                raise self._translate(error, node) from None
            return response

        return self._nodes.call(attempt, is_harmless_to_repeat(sent), timeout)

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

        def attempt(sent: Message, time_left: float | None) -> Generator[Response, None, None]:
            node = self._nodes.choose_for_stream()
            rpc = node.channel.unary_stream(path, _serialize, response_type.FromString)
            responses = rpc(sent, timeout=time_left)
            try:
                yield from responses
            except grpc.RpcError as error:
                failure = self._translate(error, node)
                self._nodes.leave_if_failed(node, failure)
                raise failure from None
            finally:
                responses.cancel()

        if self._nodes.has_several and is_watch(request):
            yield from resume_watch(attempt, request, self._nodes, timeout)
        else:
            yield from attempt(request, timeout)

    def close(self) -> None:
        """Cancels the calls under way. Close this client's senders first."""
        self._nodes.close()

    def __enter__(self) -> "Client":
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def _translate(self, error: grpc.RpcError, node: Node) -> RpcError:
        message = error.details() or ""
        # A daemon may say UNAVAILABLE too, and then its own words are the better ones.
        if error.code() == grpc.StatusCode.UNAVAILABLE and "failed to connect" in message:
            advice = connection_advice(self._credentials)
            message = f"no connection to the daemon at {node.address}; {advice} ({message})"
        # These are the milliseconds to wait, or a negative number for a fixed limit.
        wait = dict(error.trailing_metadata() or ()).get("grpc-retry-pushback-ms")
        return RpcError(error.code(), message, None if wait is None else wait.isdigit())


def _open_channel(
    address: str,
    tls: grpc.ChannelCredentials | None,
    silence: float,
    headers: list[tuple[str, str]],
) -> grpc.Channel:
    target = f"dns:///{address}"
    options = _CHANNEL_OPTIONS + _keepalive_options(silence)
    if tls is None:
        channel = grpc.insecure_channel(target, options)
    else:
        channel = grpc.secure_channel(target, tls, options)
    return grpc.intercept_channel(channel, _Headers(headers)) if headers else channel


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


class _Headers(
    grpc.UnaryUnaryClientInterceptor,  # type: ignore[misc]
    grpc.UnaryStreamClientInterceptor,  # type: ignore[misc]
    grpc.StreamStreamClientInterceptor,  # type: ignore[misc]
):
    """Adds headers to each call. gRPC's own call credentials need TLS, even on loopback."""

    def __init__(self, headers: list[tuple[str, str]]) -> None:
        self._headers = headers

    def _intercept(self, proceed: Any, details: Any, request: Any) -> Any:
        copy = _CallDetails(*(getattr(details, name) for name in _CallDetails._fields))
        return proceed(copy._replace(metadata=[*(copy.metadata or ()), *self._headers]), request)

    intercept_unary_unary = intercept_unary_stream = intercept_stream_stream = _intercept
