"""Headless Chromium, driven through the DevTools protocol on a pipe. It can resolve no host."""

import base64
import json
import os
import shutil
import subprocess
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO, Any

CHROMIUM = shutil.which("chromium")
FLAGS = (
    "--headless",
    "--no-sandbox",
    "--disable-gpu",
    "--disable-background-networking",
    "--disable-component-update",
    "--no-first-run",
    "--no-proxy-server",
    "--hide-scrollbars",
    "--host-resolver-rules=MAP * ~NOTFOUND",
    "--remote-debugging-pipe",
)
COMPLAINTS = ("Log.entryAdded", "Runtime.consoleAPICalled", "Runtime.exceptionThrown")

Message = dict[str, Any]


@dataclass
class Tab:
    commands: IO[bytes]
    replies: IO[bytes]
    session: str | None = None
    events: list[Message] = field(default_factory=list)
    unread: bytes = b""

    def receive(self) -> Message:
        while b"\0" not in self.unread:
            chunk = self.replies.read(1 << 20)
            assert chunk, "Chromium has ended"
            self.unread += chunk
        text, _, self.unread = self.unread.partition(b"\0")
        message: Message = json.loads(text)
        if "method" in message:
            self.events.append(message)
        return message

    def call(self, method: str, **parameters: object) -> Message:
        session = {"sessionId": self.session} if self.session else {}
        command = {"id": 1, "method": method, "params": parameters, **session}
        self.commands.write(json.dumps(command).encode() + b"\0")
        while "id" not in (message := self.receive()):
            pass
        assert "error" not in message, message
        result: Message = message["result"]
        return result

    def evaluate(self, expression: str) -> Any:
        reply = self.call(
            "Runtime.evaluate", expression=expression, returnByValue=True, awaitPromise=True
        )
        assert "exceptionDetails" not in reply, reply
        return reply["result"].get("value")

    def open(self, path: Path, scheme: str = "light", width: int = 1200) -> float:
        """Returns the seconds until the page is loaded and painted."""
        feature = {"name": "prefers-color-scheme", "value": scheme}
        self.call("Emulation.setEmulatedMedia", features=[feature])
        screen = {"width": width, "height": 900, "deviceScaleFactor": 1, "mobile": False}
        self.call("Emulation.setDeviceMetricsOverride", **screen)
        self.events.clear()
        started = time.perf_counter()
        self.call("Page.navigate", url=path.resolve().as_uri())
        while not self.events_of("Page.loadEventFired"):
            self.receive()
        self.evaluate("new Promise(go => requestAnimationFrame(() => requestAnimationFrame(go)))")
        return time.perf_counter() - started

    def events_of(self, *methods: str) -> list[Message]:
        return [event["params"] for event in self.events if event["method"] in methods]

    def complaints(self) -> list[Message]:
        return self.events_of(*COMPLAINTS)

    def requests(self) -> list[str]:
        urls = (event["request"]["url"] for event in self.events_of("Network.requestWillBeSent"))
        return [url for url in urls if not url.startswith("data:")]

    def picture(self, top: int, height: int) -> bytes:
        """A part of the page, as PNG."""
        clip = {"x": 0, "y": top, "width": self.evaluate("innerWidth"), "height": height}
        reply = self.call(
            "Page.captureScreenshot", clip={**clip, "scale": 1}, captureBeyondViewport=True
        )
        return base64.b64decode(reply["data"])


@contextmanager
def browser_tab() -> Iterator[Tab]:
    # Chromium reads commands from descriptor 3, and replies on 4.
    launch = ["sh", "-c", 'exec "$@" 3<&0 4>&1 0</dev/null 1>&2', "sh", str(CHROMIUM), *FLAGS]
    with (
        tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as home,
        subprocess.Popen(
            [*launch, f"--user-data-dir={home}"],
            bufsize=0,
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env={**os.environ, "HOME": home},
        ) as process,
    ):
        assert process.stdin and process.stdout
        tab = Tab(process.stdin, process.stdout)
        try:
            target = tab.call("Target.createTarget", url="about:blank")
            tab.session = tab.call("Target.attachToTarget", flatten=True, **target)["sessionId"]
            for domain in ("Page", "Runtime", "Log", "Network"):
                tab.call(f"{domain}.enable")
            yield tab
        finally:
            process.terminate()
