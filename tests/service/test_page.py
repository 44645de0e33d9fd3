"""The page in a real browser. Screenshots are left in the test's temporary folder."""

import os
import shutil

import pytest
from batch.mishaps import STRIP
from builders import CASES, ROOT
from playwright.sync_api import expect, sync_playwright

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
QUIET = ("background-networking", "component-update", "sync", "quic", "gpu")
pytestmark = pytest.mark.skipif(
    not CHROMIUM and not os.environ.get("CI"), reason="chromium is not installed"
)
expect.set_options(timeout=120_000)


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(
            executable_path=CHROMIUM, args=[f"--disable-{name}" for name in QUIET]
        )


@pytest.fixture
def page(browser, served):
    address, requests, errors = str(served.base_url).rstrip("/"), [], []
    page = browser.new_page(
        viewport={"width": 1400, "height": 900},
        http_credentials={"username": "", "password": served.token},
    )
    page.set_default_timeout(120_000)
    page.on("request", lambda request: requests.append(request.url))
    page.on("pageerror", lambda error: errors.append(error))
    page.on("console", lambda line: "Security Policy" in line.text and errors.append(line.text))
    page.on("dialog", lambda dialog: dialog.accept())
    page.goto(address)
    yield page
    page.close()
    assert errors == []
    assert [url for url in requests if not url.startswith((address, "blob:", "data:"))] == []


def upload(page, name, content):
    page.set_input_files("#upload", {"name": name, "mimeType": "text/plain", "buffer": content})


def test_an_example_is_picked_edited_and_verified(page, tmp_path):
    text = (CASES / "servo_arm.toml").read_text(encoding="utf-8")
    editor, drawing = page.locator("#case"), page.locator("#drawing")
    page.select_option("#examples", "servo_arm")
    expect(editor).to_have_value(text)
    expect(page.locator("#caption")).to_contain_text("26 mm thick")
    assert drawing.evaluate("image => image.decode().then(() => image.naturalWidth)") > 100

    editor.fill(text.replace("[300, 0], diameter", "[300, 0], diamter"))
    expect(page.locator("#lines .wrong")).to_contain_text("pivot")
    expect(page.locator("#faults")).to_contain_text("did you mean diameter?")
    page.screenshot(path=tmp_path / "fault.png")

    # Half the thickness doubles the published deflection, which is near its limit.
    editor.fill(text.replace("thickness = 26", "thickness = 13").replace("Servo lift", "<b>Thin"))
    expect(page.locator("#caption")).to_contain_text("13 mm thick")
    expect(page.locator("#faults li")).to_have_count(0)
    page.click("#verify")
    expect(page.locator("#standing")).to_have_text("FAIL")
    expect(page.frame_locator("#report").locator("h1")).to_have_text("<b>Thin arm")
    expect(page.locator("#edited")).to_be_hidden()
    page.screenshot(path=tmp_path / "report.png")
    editor.fill(text)
    expect(page.locator("#edited")).to_be_visible()

    page.get_by_role("tab", name="Jobs").click()
    expect(page.locator("#jobs tr").first).to_contain_text("fail")
    page.screenshot(path=tmp_path / "jobs.png")
    page.get_by_role("button", name="<b>Thin arm").click()
    expect(page.locator("#report")).to_be_visible()
    assert "thickness = 13" in editor.input_value()


def test_uploads_give_a_drawing_and_a_sortable_batch(page, tmp_path):
    upload(page, "drawn.toml", (CASES / "servo_arm_drawing.toml").read_bytes())
    expect(page.locator("#faults")).to_contain_text("was not uploaded")
    page.set_input_files("#upload", ROOT / "meshes" / "servo_arm.dxf")
    expect(page.locator("#drawing")).to_be_visible()

    upload(page, "strip.toml", STRIP.encode("utf-16"))
    expect(page.locator("#case")).to_have_value(STRIP)
    upload(page, "v.csv", b"name;plate.thickness [mm]\nthick;70\nbad;x\nthin;5\nlight;7,5")
    page.click("#batch")
    expect(page.locator("#progress")).to_be_visible()
    page.screenshot(path=tmp_path / "progress.png")
    index = page.frame_locator("#report")
    expect(index.locator("tr.lightest")).to_contain_text("light")
    verdicts = index.locator("tbody td:nth-child(2)")
    index.get_by_role("button", name="Mass").click()
    expect(verdicts).to_have_text(["fail", "pass", "pass", "error"])
    index.get_by_role("button", name="Mass").click()
    expect(verdicts).to_have_text(["pass", "pass", "fail", "error"])
    page.screenshot(path=tmp_path / "batch.png")
    index.locator("tr.lightest a").click()
    expect(index.locator(".verdict > strong")).to_have_text("PASS")
