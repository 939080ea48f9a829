"""How a client and a daemon come to trust each other."""

import ipaddress
import os
import re
from dataclasses import dataclass, field
from pathlib import Path

import grpc

File = str | os.PathLike[str]

_ADDRESS = re.compile(r"(?P<host>[A-Za-z0-9._-]+|\[[0-9A-Fa-f:.]+\]):(?P<port>[0-9]{1,5})")
_GRPC_SCHEMES = ("unix", "unix-abstract", "dns", "external")
_MOST_ADDRESSES = 16


@dataclass(frozen=True, kw_only=True)
class Credentials:
    """The files are in PEM. Whatever is None is not used."""

    token: str | None = field(default=None, repr=False)
    ca_file: File | None = None  # Turns TLS on: who may sign the daemon's certificate.
    certificate_file: File | None = None  # The client's own, for mutual TLS.
    key_file: File | None = None  # Of `certificate_file`.
    allow_insecure: bool = False  # Send the token without TLS even beyond loopback.


def split_addresses(text: str) -> list[str]:
    """Splits addresses that are joined by commas, and drops the spaces around each."""
    addresses = [address.strip() for address in text.split(",")]
    if len(addresses) > _MOST_ADDRESSES:
        raise ValueError(f"give at most {_MOST_ADDRESSES} addresses, not {len(addresses)}")
    return addresses


def check_credentials(address: str, credentials: Credentials) -> None:
    """Raises ValueError unless `credentials` make sense, and are safe to use with `address`."""
    parsed = _ADDRESS.fullmatch(address)
    if not parsed or parsed["host"] in _GRPC_SCHEMES or not 0 < int(parsed["port"]) < 65_536:
        raise ValueError(f"{address!r} is not HOST:PORT, such as 127.0.0.1:7410 or [::1]:7410")
    if credentials.token is not None and not re.fullmatch(r"[!-~]+", credentials.token.strip()):
        raise ValueError(
            "the token is not one word of ASCII; use what `fabtrackd token` wrote to its file"
        )
    if (credentials.certificate_file is None) != (credentials.key_file is None):
        raise ValueError("certificate_file and key_file go together; give both")
    if credentials.ca_file is not None:
        return
    if credentials.certificate_file is not None:
        raise ValueError("a client certificate needs TLS; give ca_file too")
    if credentials.token and not credentials.allow_insecure and not _is_loopback(parsed["host"]):
        raise ValueError(
            f"the token would travel to {address} in clear text; "
            "give ca_file, or allow_insecure to send it anyway"
        )


def read_tls(credentials: Credentials) -> grpc.ChannelCredentials | None:
    """Gives None if they do not ask for TLS."""
    if credentials.ca_file is None:
        return None
    return grpc.ssl_channel_credentials(
        root_certificates=_read_pem(credentials.ca_file),
        private_key=_read_pem(credentials.key_file),
        certificate_chain=_read_pem(credentials.certificate_file),
    )


def connection_advice(credentials: Credentials) -> str:
    """What to check when there is no connection; gRPC has one code for all its causes."""
    if credentials.ca_file is None:
        return "check that it runs, and give ca_file if it uses TLS"
    wish = "needs a client certificate"
    if credentials.certificate_file is not None:
        wish = f"trusts {credentials.certificate_file}"
    return (
        f"check that it runs with TLS, that {credentials.ca_file} signed its certificate "
        f"for this host, and whether it {wish}"
    )


def _is_loopback(host: str) -> bool:
    # No name is looked up, as the answer could differ when gRPC asks.
    try:
        return ipaddress.ip_address(host.strip("[]")).is_loopback
    except ValueError:
        return host.lower() == "localhost"


def _read_pem(file: File | None) -> bytes | None:
    if file is None:
        return None
    content = Path(file).read_bytes()
    # Given an empty file of authorities, gRPC could fall back on the public ones.
    if b"-----BEGIN " not in content:
        raise ValueError(f"{file} is not in PEM")
    return content
