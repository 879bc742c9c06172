"""The report, used with a mouse and a keyboard."""

import itertools

import pytest
from looking import click, colours, first_column, place
from playwright.sync_api import expect


def test_a_click_says_why_a_bus_is_observed(report):
    page = report("check ieee14 --pmus 2,6,9 --zib auto")
    expect(click(page, "12")).to_contain_text("The PMU at 6 measures")
    expect(click(page, "8")).to_contain_text("step 1: zero injection at 7")
    expect(click(page, "9")).to_contain_text("Without this PMU, 5 buses go dark: 7 8 9 10 14")
    page.locator("#details button", has_text="14").first.click()
    expect(page.locator("#details h3")).to_have_text("Bus 14")


def test_each_bus_is_painted_in_the_colour_of_its_kind(report):
    page = report("check ieee14 --pmus 2,9 --zib auto")
    page.select_option("#colour", "kind")
    assert colours(page, "2", "1", "8") == ["0072b2", "7fd1b9", "ffcf5c"]
    assert page.locator("#legend li").all_inner_texts()[:4] == [
        "PMU (2)",
        "Dark (4)",
        "Inferred (1)",
        "Observed directly (7)",
    ]


def test_errors_colour_the_buses_and_the_worst_are_listed_with_their_equations(report):
    page = report("check ieee14 --pmus 2,6,9 --zib auto --max-error 0.1")
    assert colours(page, "2", "1", "8") == ["0072b2", "fdb863", "e0452b"]
    expect(page.locator("#worst li").first).to_have_text("8 0.104%step 1: zero injection at 7")
    expect(page.locator("#scale")).to_contain_text("to 1% (1)")
    expect(click(page, "8")).to_contain_text("The error of its estimated voltage is 0.104%")
    page.click("th button:text-is('Error')")
    assert first_column(page)[-1] == "8"


def test_it_pans_and_zooms_about_the_pointer(report):
    page = report("solve ieee118")
    (x, y), other = place(page, "69"), place(page, "1")
    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x + 80, y + 40, steps=4)
    page.mouse.up()
    assert place(page, "1") == pytest.approx([other[0] + 80, other[1] + 40], abs=1)
    expect(page.locator("#details")).to_contain_text("Click a bus")
    scale = page.evaluate("viewer.view.scale")
    page.keyboard.down("Control")
    page.mouse.wheel(0, -300)
    page.keyboard.up("Control")
    page.wait_for_function("(before) => viewer.view.scale > 1.5 * before", arg=scale)
    assert place(page, "69") == pytest.approx([x + 80, y + 40], abs=3)
    page.click("#fit")
    assert place(page, "1") == pytest.approx(other)


def test_the_wheel_alone_scrolls_the_page(report):
    page = report("solve ieee118", height=900)
    scale = page.evaluate("viewer.view.scale")
    page.locator("#drawing").hover()
    top = page.evaluate("scrollY")
    page.mouse.wheel(0, 200)
    page.wait_for_function("(top) => scrollY > top", arg=top)
    assert page.evaluate("viewer.view.scale") == scale


def test_the_search_box_is_one_tab_and_enter_away(report):
    page = report("solve ieee118")
    page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    expect(page.locator("#search")).to_be_focused()


def test_search_and_paging_reach_any_bus_of_a_large_network(report, tmp_path):
    lines = [f"n{bus},n{bus // 3}" for bus in range(1, 5000)]
    (tmp_path / "tree.csv").write_text("\n".join(["from,to", *lines]))
    page = report("solve tree.csv")
    page.fill("#search", "N499")
    expect(page.locator("#details h3")).to_have_text("11 buses found")
    page.press("#search", "Enter")
    expect(page.locator("#details h3")).to_have_text("Bus n499")
    expect(click(page, "n1497").locator("h3")).to_have_text("Bus n1497")
    page.click("#next")
    expect(page.locator("#range")).to_have_text("301–600 of 5,000")


def test_the_table_sorts_and_filters(report):
    page = report("check ieee14 --pmus 2,6,7,9")
    page.click("th button:text-is('Bus')")
    page.click("th button:text-is('Bus')")
    assert first_column(page) == [str(bus) for bus in range(14, 0, -1)]
    page.select_option("#kind", "pmus")
    page.click("th button:text-is('Dark without it')")
    assert first_column(page) == ["7", "9", "2", "6"]


def test_a_failed_contingency_shows_what_it_loses(report):
    page = report("check ieee14 --pmus 2,6,7,9 --survive line-outage")
    page.click("#details button:has-text('branch 7-8')")
    expect(page.locator("#details")).to_contain_text("Without branch 7-8, 1 bus goes dark: 8")


def test_a_plan_steps_through_its_stages(report):
    page = report("plan ieee14 --budget 1,5")
    expect(page.locator("#stage")).to_have_text("Stage 2 of 2")
    expect(page.locator("#legend")).not_to_contain_text("Dark")
    page.click("#earlier")
    expect(page.locator("#legend")).to_contain_text("Dark")
    expect(page.locator("#curve .current")).to_have_text("1")
    page.click("#curve [data-stage='1']")
    expect(page.locator("#stages li.current")).to_contain_text("14 of 14 buses observed")


def test_names_stay_text(report, tmp_path):
    name = "</script><img src=x onerror=alert(1)>"
    (tmp_path / "edges.csv").write_text(f"from,to\n{name},<!--\n<!--,__proto__\n")
    page = report("solve edges.csv")
    expect(click(page, name).locator("h3")).to_have_text(f"Bus {name}")
    assert first_column(page) == [name, "<!--", "__proto__"]
    assert "<!--" in page.locator("#bill td").all_text_contents()
    assert page.locator("img").count() == 0


def cgmes_chain(names):
    """A CGMES model whose buses, given as names by id, are joined one to the next."""
    body = "".join(
        f"<cim:TopologicalNode rdf:ID='_{bus}'><cim:IdentifiedObject.name>{name}</cim:IdentifiedObject.name>"
        "</cim:TopologicalNode>"
        for bus, name in names.items()
    )
    for line, ends in enumerate(itertools.pairwise(names)):
        body += f"<cim:ACLineSegment rdf:ID='_{line}'/>" + "".join(
            f"<cim:Terminal rdf:ID='_{line}-{bus}'><cim:Terminal.ConductingEquipment rdf:resource='#_{line}'/>"
            f"<cim:Terminal.TopologicalNode rdf:resource='#_{bus}'/></cim:Terminal>"
            for bus in ends
        )
    return (
        "<rdf:RDF xmlns:rdf='http://www.w3.org/1999/02/22-rdf-syntax-ns#' "
        f"xmlns:cim='http://iec.ch/TC57/2013/CIM-schema-cim16#'>{body}</rdf:RDF>"
    )


def test_reasons_give_names_in_place_of_the_ids_of_cgmes(report, tmp_path):
    west, middle, east = (f"{digit * 8}-0000-0000-0000-000000000000" for digit in "abc")
    (tmp_path / "model.xml").write_text(cgmes_chain({west: "West", middle: "Middle", east: "East"}))
    page = report(f"check model.xml --pmus {west} --zib {middle} --survive pmu-loss")
    expect(click(page, middle)).to_contain_text("The PMU at West measures")
    expect(click(page, east)).to_contain_text("zero injection at Middle")
    expect(page.locator("#failures")).to_contain_text("Without the PMU at West")


def test_paper_gets_the_bill_and_on_request_every_row(report, tmp_path):
    (tmp_path / "chain.csv").write_text("from,to\n" + "".join(f"{bus},{bus + 1}\n" for bus in range(1, 700)))
    page = report("solve chain.csv")
    page.emulate_media(media="print")
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    expect(page.locator("#bill tbody tr:visible")).to_have_count(page.result["count"])
    expect(page.locator("#buses")).to_be_hidden()
    page.evaluate("dispatchEvent(new Event('afterprint'))")
    page.emulate_media(media="screen")
    page.check("#print-all")
    page.emulate_media(media="print")
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    expect(page.locator("#buses")).to_be_visible()
    assert len(first_column(page)) == 700
    expect(page.locator("#search")).to_be_hidden()


def test_without_scripts_there_is_still_an_answer_and_a_drawing(report):
    page = report("solve ieee30", java_script_enabled=False)
    expect(page.locator("h1")).to_have_text("10 PMUs make all 30 buses observable")
    expect(page.locator("noscript svg")).to_be_visible()
