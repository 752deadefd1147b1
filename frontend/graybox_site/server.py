"""The web server."""

from waitress.server import BaseWSGIServer, MultiSocketServer, create_server

from graybox_site.wsgi import application


def listening_server(host: str, port: int) -> MultiSocketServer | BaseWSGIServer:
    return create_server(application, host=host, port=port, threads=8, ident="graybox")
