"""A JupyterLab of the tests' own, and the steps that drive it from a browser."""

import json
import os
import secrets
import subprocess
import sys
import time
from contextlib import contextmanager

from tools.project import ROOT

JUPYTERLAB = [sys.executable, "-c", "import tools, jupyterlab.labapp; jupyterlab.labapp.main()"]
START_SECONDS = 120
OWN_FOLDERS = [
    "JUPYTER_CONFIG",
    "JUPYTER_DATA",
    "JUPYTER_RUNTIME",
    "JUPYTERLAB_SETTINGS",
    "JUPYTERLAB_WORKSPACES",
]


@contextmanager
def jupyterlab(folder):
    """Serve the folder, and give the address."""
    token = secrets.token_hex()
    environment = os.environ | {f"{name}_DIR": str(folder / name) for name in OWN_FOLDERS}
    command = [*JUPYTERLAB, f"--notebook-dir={folder}", "--no-browser", "--allow-root"]
    command += ["--ip=127.0.0.1", "--port=0", f"--IdentityProvider.token={token}"]
    command += ["--LabApp.expose_app_in_browser=True", "--LabApp.extension_manager=readonly"]
    command += ["--LabApp.news_url=None"]
    command += ["--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate"]
    with subprocess.Popen(command, cwd=ROOT, env=environment) as server:
        try:
            address = _wait_for_address(server, folder / "JUPYTER_RUNTIME")
            yield f"{address}lab?token={token}&reset"
        finally:
            server.terminate()


def _wait_for_address(server, runtime):
    deadline = time.monotonic() + START_SECONDS
    # The server writes its details, and after them the page that opens it.
    while not list(runtime.glob("jpserver-*-open.html")):
        assert server.poll() is None and time.monotonic() < deadline, "JupyterLab did not start"
        time.sleep(0.2)
    return json.loads(next(runtime.glob("jpserver-*.json")).read_bytes())["url"]


def load_lab(page, address):
    page.goto(address)
    page.wait_for_function("window.jupyterapp !== undefined")
    page.evaluate("async () => { await jupyterapp.restored }")


def open_notebook(page, name):
    command(page, "docmanager:open", path=name)
    page.wait_for_function(
        """() => jupyterapp.shell.currentWidget?.sessionContext
                 ?.session?.kernel?.status === "idle" """
    )


def close_notebooks(page):
    """Close every notebook without saving it, and stop its kernel."""
    page.evaluate(
        """async () => {
            await jupyterapp.serviceManager.sessions.shutdownAll();
            for (const panel of [...jupyterapp.shell.widgets("main")]) panel.dispose();
        }"""
    )


def command(page, name, **arguments):
    page.evaluate("async call => { await jupyterapp.commands.execute(...call) }", [name, arguments])
