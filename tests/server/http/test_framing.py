"""Where a request begins and ends, and whom it is for. The statuses are those of RFC 9112."""

import http.client
import socket

from harness import SEND, STATUSES, DaemonTest

CHUNKS = "2\r\n{}\r\n0\r\n\r\n"


def post(headers, body="", rpc=STATUSES, version="1.1"):
    return (f"POST /fabtrack.v1.{rpc} HTTP/{version}\r\nHost: localhost\r\nConnection: close\r\n"
            f"Content-Type: application/json\r\n{headers}\r\n\r\n{body}")


class FramingTest(DaemonTest):
    def setUp(self):
        super().setUp()
        self.start()

    def assertStatuses(self, *cases):
        for request, status in cases:
            with self.subTest(request):
                answer = self.raw(request.encode())
                self.assertRegex(answer, b"^HTTP/1.1 %d " % status)
                self.assertEqual(answer.count(b"\r\n\r\n"), 1)

    def begin(self, framing):
        """Gives a connection on which the daemon has begun to read a body."""
        connection = self.open_socket()
        connection.sendall(post(f"{framing}\r\nExpect: 100-continue").encode())
        go_on = b"HTTP/1.1 100 Continue\r\n\r\n"
        self.assertEqual(connection.recv(len(go_on), socket.MSG_WAITALL), go_on)
        return connection

    def test_200_chunked_requests_are_read_at_once(self):
        for connection in [self.begin("Transfer-Encoding: chunked") for _ in range(200)]:
            connection.sendall(CHUNKS.encode())
            with http.client.HTTPResponse(connection) as response:
                response.begin()
                self.assertEqual(response.status, 200)

    def test_bodies_that_are_announced_and_not_sent_take_no_room(self):
        for _ in range(100):
            self.begin(f"Content-Length: {16 << 20}")
        self.assertEqual(self.call(STATUSES, b"{}".rjust(1 << 20))[0], 200)

    def test_a_load_balancer_needs_no_host_with_http_1_0(self):
        self.assertStatuses(
            ("GET /healthz HTTP/1.0\r\n\r\n", 200),
            ("HEAD /healthz HTTP/1.0\r\n\r\n", 200),
            ("OPTIONS /healthz HTTP/1.0\r\n\r\n", 200),
            ("GET /metrics HTTP/1.0\r\n\r\n", 200),
            ("GET /metrics HTTP/1.0\r\nHost: other.test\r\n\r\n", 403),
            ("GET /metrics HTTP/1.0\r\nOrigin: http://other.test\r\n\r\n", 403),
            ("GET /metrics HTTP/1.0\r\nOrigin: http://\r\n\r\n", 403),
            ("GET /healthz HTTP/1.1\r\n\r\n", 400),
            ("GET /healthz HTTP/1.1\r\nHost: localhost\r\nHost: other.test\r\n\r\n", 400),
            (post("Content-Length: 2\r\nExpect: 100-continue", "{}", version="1.0"), 200))

    def test_the_host_of_a_url_as_the_target_outranks_the_header(self):
        def get(target, host="localhost"):
            return f"GET {target} HTTP/1.1\r\nHost: {host}\r\nConnection: close\r\n\r\n"

        self.assertStatuses(
            (get(f"http://127.0.0.1:{self.port}/healthz?a=/b"), 200),
            (get("HTTPS://localhost/healthz", host="other.test"), 200),
            (get("http://localhost"), 200),
            (get("http://localhost?a"), 200),
            (get("http://localhost/nothing"), 404),
            (get("http://other.test/healthz"), 403),
            (get("http://user@localhost/healthz"), 400),
            (get("http:///healthz"), 400),
            (post("Content-Length: 2", "{}").replace(" /", " http://localhost/", 1), 200))

    def test_a_transfer_encoding_that_is_not_decoded_is_refused(self):
        self.assertStatuses(
            (post("Transfer-Encoding: Chunked", CHUNKS), 200),
            (post("Transfer-Encoding: gzip, chunked", CHUNKS), 501),
            (post("Transfer-Encoding: gzip\r\nTransfer-Encoding: chunked", CHUNKS), 501),
            (post("Transfer-Encoding: chunked, gzip", CHUNKS), 400),
            (post("Transfer-Encoding: identity\r\nContent-Length: 2", "{}"), 400),
            (post("Transfer-Encoding: chunked, chunked", CHUNKS), 400),
            (post("Transfer-Encoding: gzip\r\nContent-Length: 2", "{}"), 400),
            (post("Transfer-Encoding: chunked\r\nContent-Length: 2", CHUNKS), 400),
            (post("Transfer-Encoding: chunked", CHUNKS, version="1.0"), 400))

    def test_a_script_that_closes_its_side_after_a_batch_gets_its_ack(self):
        batch = '{"batch":{"events":[{"entity":"T","time":"2024-03-04T00:00:00Z","state":"PRD"}]}}'
        connection = self.open_socket()
        connection.sendall(post(f"Content-Length: {len(batch)}", batch, SEND).encode())
        connection.shutdown(socket.SHUT_WR)
        with connection.makefile("rb") as answer:
            self.assertRegex(answer.read(), b'(?s)^HTTP/1.1 200 .*"ack"')
