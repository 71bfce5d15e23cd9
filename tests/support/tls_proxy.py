"""A proxy on loopback that terminates TLS for PostgreSQL, and fills its records as a host's may."""
import datetime
import select
import socket
import socketserver
import ssl
import threading
from contextlib import contextmanager, suppress

from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization

from keys import private_key

RECORD_BYTES = 16384
SSL_REQUEST_BYTES = 8


def self_signed(folder):
    key = private_key("ES256")
    name = x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, "localhost")])
    certificate = x509.CertificateBuilder(
        name, name, key.public_key(), 1, datetime.datetime(2020, 1, 1),
        datetime.datetime(2200, 1, 1)).sign(key, hashes.SHA256())
    pem = serialization.Encoding.PEM
    (folder / "proxy.pem").write_bytes(certificate.public_bytes(pem) + key.private_bytes(
        pem, serialization.PrivateFormat.PKCS8, serialization.NoEncryption()))
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(folder / "proxy.pem")
    return context


def relay(client, database):
    """Holds the database's bytes until it pauses, so that every record but the last is full."""
    held = b""
    while True:
        ready = select.select([client, database], [], [], 0.002 if held else None)[0]
        if not ready:
            client.sendall(held)
            held = b""
        for source in ready:
            data = source.recv(RECORD_BYTES)
            if not data:
                return
            if source is client:
                database.sendall(data)
            else:
                held += data


@contextmanager
def tls_proxy(database_port, folder):
    """Yields the proxy's port."""
    context = self_signed(folder)

    class Handler(socketserver.BaseRequestHandler):
        def handle(self):
            with suppress(OSError):
                self.request.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                self.request.recv(SSL_REQUEST_BYTES, socket.MSG_WAITALL)
                self.request.sendall(b"S")
                with context.wrap_socket(self.request, server_side=True) as client, \
                        socket.create_connection(("127.0.0.1", database_port)) as database:
                    database.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                    relay(client, database)

    with socketserver.ThreadingTCPServer(("127.0.0.1", 0), Handler) as proxy:
        proxy.daemon_threads = True
        threading.Thread(target=proxy.serve_forever, args=[0.01]).start()
        try:
            yield proxy.server_address[1]
        finally:
            proxy.shutdown()
