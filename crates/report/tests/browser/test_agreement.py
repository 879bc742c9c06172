"""The page says what the JSON says, in both browsers, on a desk and on a phone."""

import re

import pytest
from playwright.sync_api import expect

pytestmark = [
    pytest.mark.parametrize("browser", ["chromium", "firefox"], indirect=True),
    pytest.mark.parametrize("size", [(1300, 900), (390, 760)], ids=["desk", "phone"]),
]


def find(page, bus):
    page.fill("#search", bus)
    page.press("#search", "Enter")
    expect(page.locator("#details h3").first).to_contain_text(f"Bus {bus}")


def buses_in(locator):
    return locator.locator("[data-bus]").all_text_contents()


def assert_fits(page):
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")


def test_every_device_is_shown_with_its_wiring(report, size):
    page = report("solve ieee14 --channels 2 --survive pmu-loss", *size)
    devices = page.result["channels"]
    assert len({device["bus"] for device in devices}) < len(devices)
    expect(page.locator("h1")).to_contain_text(f"{page.result['count']} PMUs")
    expect(page.locator("#bill tbody tr")).to_have_count(len(devices))
    for bus in set(page.result["pmus"]):
        find(page, bus)
        shown = [buses_in(device) for device in page.locator("#details .device").all()]
        assert shown == [device["to"] for device in devices if device["bus"] == bus]
    assert_fits(page)


def test_a_plan_shows_its_stages_and_what_was_proved(report, size):
    page = report("plan ieee118 --budget 11,22,32", *size)
    items = page.locator("#stages li")
    for item, stage in zip(items.all(), page.result["stages"], strict=True):
        expect(item).to_contain_text(f"{stage['observed']} of 118 buses observed")
        assert buses_in(item) == stage["added"]
    assert page.result["stages"][-1]["observed"] < 118
    expect(page.locator("header")).to_contain_text(re.compile("sum.*stages"))
    expect(page.locator("header")).to_contain_text("--complete")
    assert_fits(page)


def test_a_failed_check_shows_what_each_outage_loses_and_the_way_back(report, size):
    page = report("check ieee14 --pmus 2,6,7,9 --survive line-outage --forbid 3", *size)
    failures = page.result["failures"]
    items = page.locator("#failures li")
    assert [buses_in(item) for item in items.all()] == [failure["lost"] for failure in failures]
    lost = {bus for failure in failures for bus in failure["lost"]}
    legend = page.locator("#legend li").all_text_contents()
    assert any("contingency" in entry and entry.endswith(f"({len(lost)})") for entry in legend), legend
    assert any("orbidden" in entry and entry.endswith("(1)") for entry in legend), legend

    last = items.last.locator("button.event")
    last.scroll_into_view_if_needed()
    top = page.evaluate("scrollY")
    last.click()
    expect(page.locator("#details h3")).to_be_in_viewport()
    assert buses_in(page.locator("#details")) == failures[-1]["lost"]
    page.click("#back")
    assert page.evaluate("scrollY") == pytest.approx(top, abs=2)
    assert_fits(page)


def test_the_header_has_the_rule_and_not_the_path(report, size, tmp_path):
    (tmp_path / "grid.csv").write_text("from,to\n1,2\n2,3\n3,4\n")
    page = report(f"solve {tmp_path}/grid.csv --observe degree>=2", *size)
    expect(page.locator("header")).to_contain_text("degree>=2")
    assert str(tmp_path) not in page.content()
