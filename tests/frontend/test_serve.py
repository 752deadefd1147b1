import json
import os
import socket
import subprocess
import sys
from pathlib import Path
from urllib.request import ProxyHandler, build_opener

from tests.support import ROOT, TEXAS

GRAYBOX = Path(sys.executable).with_name("graybox")


def test_the_site_starts_with_nothing_configured(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    command, environment = [GRAYBOX, "serve", "--port", str(port)], {**os.environ, "GRAYBOX_HOME": str(tmp_path)}
    fetch = build_opener(ProxyHandler({})).open
    with subprocess.Popen(command, env=environment, stdout=subprocess.PIPE, text=True) as server:
        try:
            assert "as admin, with the password" in server.stdout.readline()
            assert f"http://127.0.0.1:{port}/" in server.stdout.readline()
            assert json.load(fetch(f"http://127.0.0.1:{port}/healthz"))["status"] == "ok"
            data = (ROOT / "examples" / "texas-three-faults.x12").read_bytes()
            report = json.load(fetch(f"http://127.0.0.1:{port}/api/v1/validate?guide={TEXAS}", data))
            assert [f["segment"] for result in report["transactions"] for f in result["findings"]] == [
                "REF",
                "REF",
                "DTM",
            ]
            second = subprocess.run(command, env=environment, capture_output=True, text=True, check=False)
            assert (second.returncode, "Choose another --port" in second.stderr) == (2, True)
            assert "password" not in second.stdout
        finally:
            server.terminate()
    assert (tmp_path / "secret-key").stat().st_mode & 0o077 == 0
