"""Serves a throwaway demo, and photographs its workbench just after "and with 200,000 € more?"."""

import contextlib
import os
import secrets
import shutil
import socket
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from playwright.sync_api import Page, expect, sync_playwright

ROOT = Path(__file__).resolve().parents[1]
WINDOW = {"width": 1440, "height": 1080}


@contextlib.contextmanager
def demo(password: str) -> Iterator[str]:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    foreign = ("CONTRATO_", "DATABASE_URL")
    environment = {name: value for name, value in os.environ.items() if not name.startswith(foreign)}
    with tempfile.TemporaryDirectory() as folder:
        environment |= {
            "CONTRATO_DATA_DIR": folder,
            "CONTRATO_DEMO_PASSWORD": password,
            "PYTHONUNBUFFERED": "1",
        }
        command = [sys.executable, str(ROOT / "manage.py"), "demo", "--port", str(port)]
        with subprocess.Popen(command, env=environment, stdout=subprocess.PIPE, text=True) as server:
            try:
                address = f"http://127.0.0.1:{port}"
                if not any(address in line for line in server.stdout or ()):
                    sys.exit("The demo did not start; the cause is above.")
                yield address
            finally:
                server.terminate()


def pose(page: Page, password: str) -> None:
    page.goto("/")
    page.locator("[name=username]").fill("direccion")
    page.locator("[name=password]").fill(password)
    page.locator("[name=password]").press("Enter")
    page.locator("#negotiations a[href^='/negotiations/']").first.click()
    page.get_by_role("link", name="Otro reparto entre servicios").first.click()
    page.wait_for_url("**/proposals/**")
    page.goto(page.url.removesuffix("workbench/") + "workbench/")
    page.get_by_role("button", name="+200.000").click()
    expect(page.locator("[data-figure=total].has-moved")).to_be_visible(timeout=60_000)
    page.mouse.move(0, 0)


def main(picture: str) -> None:
    password = secrets.token_urlsafe()
    executable = next(
        filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None
    )
    with demo(password) as address, sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=executable, channel=None if executable else "chrome"
        )
        page = browser.new_page(base_url=address, locale="es", viewport=WINDOW)
        page.set_default_timeout(120_000)
        pose(page, password)
        page.screenshot(path=picture)
    print(f"Wrote {picture}")


if __name__ == "__main__":
    main(sys.argv[1])
