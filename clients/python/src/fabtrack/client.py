"""A blocking client of the whole API."""

from collections.abc import Generator, Iterator
from typing import Any, NamedTuple, TypeVar

import grpc
from google.protobuf.descriptor_pb2 import FileDescriptorProto
from google.protobuf.message import Message

from fabtrack.credentials import Credentials, check_credentials, connection_advice, read_tls
from fabtrack.errors import RpcError

Response = TypeVar("Response", bound=Message)

_CHANNEL_OPTIONS = [
    ("grpc.max_receive_message_length", 64 << 20),
    # A site's web proxy is for the way out, and the daemon is inside.
    ("grpc.enable_http_proxy", 0),
    # Despite its name, this is how long one attempt to connect may take.
    ("grpc.min_reconnect_backoff_ms", 5_000),
    ("grpc.initial_reconnect_backoff_ms", 200),
    ("grpc.max_reconnect_backoff_ms", 2_000),
    # Lets a quiet stream notice a host that has vanished. Servers allow a ping every five minutes.
    ("grpc.keepalive_time_ms", 6 * 60_000),
    ("grpc.http2.max_pings_without_data", 0),
]


class Client:
    """Each RPC has a request type of its own, so the request alone says which one to call:

        with Client("127.0.0.1:7410") as client:
            plant = client.call(GetPlantRequest(), GetPlantResponse)

    It is thread-safe. The connection is made by the first call, and again after it is lost. A
    failed call raises RpcError. A response may have up to 64 MiB. Timeouts are in seconds.

    `channel` is for the generated stubs, as in IngestServiceStub(client.channel). It adds the
    token, and raises gRPC's own errors.
    """

    def __init__(
        self, address: str = "127.0.0.1:7410", credentials: Credentials = Credentials()
    ) -> None:
        check_credentials(address, credentials)
        self.address = address
        self._credentials = credentials
        target = f"dns:///{address}"
        tls = read_tls(credentials)
        if tls is None:
            self.channel: grpc.Channel = grpc.insecure_channel(target, _CHANNEL_OPTIONS)
        else:
            self.channel = grpc.secure_channel(target, tls, _CHANNEL_OPTIONS)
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

    def pages(
        self, request: Message, response_type: type[Response], *, timeout: float | None = None
    ) -> Iterator[Response]:
        """Calls a paged RPC until its last page. `timeout` is for each."""
        if "page_token" not in request.DESCRIPTOR.fields_by_name:
            raise TypeError(f"{request.DESCRIPTOR.name} has no pages; use call()")
        asked: Any = type(request)()
        asked.CopyFrom(request)
        while True:
            page = self.call(asked, response_type, timeout=timeout)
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
        return RpcError(error.code(), message)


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
