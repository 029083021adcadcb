"""Uses the HTML pages in headless Chromium. Usage: pages.py BINARY FOLDER

The pages and their screenshots are left in FOLDER.
"""

import json
import shutil
import subprocess
import sys
from pathlib import Path

from playwright.sync_api import Page, expect, sync_playwright

BINARY, FOLDER = sys.argv[1], Path(sys.argv[2]).resolve()
MARKUP = "</script><img src=x onerror=alert(1)><!--&amp;"
NO_NETWORK = ["--disable-quic", "--disable-background-networking", "--disable-component-update", "--disable-sync"]


def show(page: Page, name: str, *arguments: str, program: str = "") -> None:
    file = FOLDER / f"{name}.html"
    subprocess.run([BINARY, *arguments, "--html", file], input=program.encode(), check=True, capture_output=True)
    page.goto(file.as_uri())


def lit_lines(page: Page) -> list[str]:
    return [line.strip() for line in page.locator("#source .lit").all_text_contents()]


def a_step_lights_what_it_is_about(page: Page) -> None:
    show(page, "yes", "prove", "programs/euclid.its", "--threads", "1")
    expect(page.locator("#verdict")).to_have_text("YES")
    page.get_by_role("button", name="Ranking function").click()
    assert [line.split()[:3] for line in lit_lines(page)] == [["loop", "->", "loop"]] * 2, lit_lines(page)
    expect(page.locator("#graph .transition.lit")).to_have_count(2)
    expect(page.locator("#notes td")).to_have_text(["loop", "a > 0 && b > 0", "a + b"])
    page.get_by_role("button", name="Invariant at").click()
    expect(page.locator("#graph .transition.lit")).to_have_count(4)


def a_run_is_stepped_through(page: Page) -> None:
    program = "vars x\nstart a\na -> b do x := 5\nb -> b when x > 0 do x := x + 2"
    show(page, "no", "prove", "-", "--threads", "1", program=program)
    expect(page.locator("#back")).to_be_disabled()
    seen = []
    for _ in range(4):
        page.locator("#next").click()
        seen.append(page.locator("#values td").last.inner_text())
    first = seen.index("5")
    assert seen[first : first + 3] == ["5", "7", "9"], seen
    assert lit_lines(page) == ["b -> b when x > 0 do x := x + 2"]
    page.locator("#back").click()
    expect(page.locator("#values td").last).to_have_text(seen[-2])


def a_run_ends_at_the_broken_assertion(page: Page) -> None:
    show(page, "unsafe", "verify", "programs/off_by_one.c")
    expect(page.locator("#verdict")).to_have_text("UNSAFE")
    page.locator("#time").press("End")
    expect(page.locator("#next")).to_be_disabled()
    assert any("assert" in line for line in lit_lines(page)), lit_lines(page)


def invariants_are_shown(page: Page) -> None:
    show(page, "invariants", "invariants", "programs/sum_of_naturals.its")
    expect(page.locator("#notes")).to_contain_text("==")


def a_large_program_comes_in_parts(page: Page) -> None:
    rules = (f"l{n} -> l{n} when x > {n} do x := x - 1\nl{n} -> l{n + 1} do x := *\n" for n in range(40))
    show(page, "large", "prove", "-", program="vars x start l0\n" + "".join(rules))
    page.get_by_role("button", name="Ranking function at l33").click()
    expect(page.locator("#graph .location:not(.outside) text")).to_have_text(["l33"])
    page.locator("#graph .outside", has_text="l34").click()
    expect(page.locator("#graph .location:not(.outside) text")).to_have_text(["l34"])


def names_stay_text(page: Page) -> None:
    name = f"|{MARKUP}|"
    program = f"(fun {name} (-> Int Int)) (entrypoint {name}) (rule ({name} |<b>|) ({name} |<b>|) :guard (> |<b>| 0))"
    show(page, "markup", "prove", "-", program=program)
    for part in ["#steps", "#source", "#graph"]:
        expect(page.locator(part)).to_contain_text(MARKUP)
    expect(page.locator("#values")).to_contain_text("<b>")
    expect(page.locator("img, b")).to_have_count(0)


def a_batch_is_sorted_and_plotted(page: Page) -> None:
    files = [f"programs/{name}.its" for name in ["collatz", "euclid", "missed_zero"]]
    stored = FOLDER / "batch.jsonl"
    stored.write_text(json.dumps({"file": files[1], "verdict": "YES", "seconds": 10.0}) + "\n")
    odd = FOLDER / "<img src=x>.its"
    odd.write_text("start <b>")
    show(page, "batch", "batch", *files, str(odd), "--timeout", "1", "--out", str(stored), "--resume")
    verdicts = page.locator("#rows td:nth-child(2)")
    page.get_by_role("button", name="Verdict").click()
    expect(verdicts).to_have_text(["error", "MAYBE", "NO", "YES"])
    for _ in range(2):
        page.get_by_role("button", name="Seconds").click()
    assert verdicts.all_text_contents()[:2] == ["YES", "MAYBE"]
    expect(page.locator("#plot .curve text")).to_have_text(["2 solved", "1 YES", "1 NO"])
    expect(page.locator("img, b")).to_have_count(0)


def a_scan_is_filtered_and_marks_the_source(page: Page) -> None:
    odd = FOLDER / "<img src=x>.c"
    odd.write_text(f"void spin(int n) {{\n  while (n > 0); // synth: accept {MARKUP}\n}}\n")
    show(page, "scan", "scan", "tests/stored/2/scan.c", str(odd))
    listed = page.locator("#loops button")
    expect(listed).to_have_count(6)
    page.get_by_label("ends (2)").check()
    page.get_by_label("open (1)").uncheck()
    expect(listed).to_have_count(7)
    page.get_by_label("Search the loops").fill("<img")
    listed.click()
    for part in ["#chosen", "#sheet .chosen"]:
        expect(page.locator(part)).to_contain_text(MARKUP)
    expect(page.locator("img, b")).to_have_count(0)
    page.get_by_label("Search the loops").fill("")
    page.locator("#files").select_option("tests/stored/2/scan.c")
    expect(page.locator("#sheet .marked")).to_have_count(7)
    page.locator("#sheet [data-line='4'] button").click()
    expect(page.locator("#chosen")).to_contain_text("overflow")
    expect(page.locator("#chosen pre")).to_contain_text("--loop tests/stored/2/scan.c:4:3")


def a_scan_shows_a_long_file(page: Page) -> None:
    long = FOLDER / "long.c"
    for lines in [260_000, 2_000_000]:
        long.write_text("void f(int n) {\n  while (n > 9) n--;\n" + "\n" * lines + "  while (n > 0) n--;\n}\n")
        show(page, "long", "scan", str(long))
        page.locator("#loops button").last.click()
        expect(page.locator("#sheet .chosen")).to_have_attribute("data-line", str(lines + 3))
        expect(page.locator("#sheet .chosen")).to_be_in_viewport()
        assert page.locator("#sheet > div").count() < 200


def use(page: Page) -> None:
    faults: list[str] = []
    page.on("pageerror", lambda error: faults.append(str(error)))
    page.on("console", lambda message: faults.append(message.text))
    page.on("request", lambda request: None if request.is_navigation_request() else faults.append(request.url))
    for test in [
        a_step_lights_what_it_is_about,
        a_run_is_stepped_through,
        a_run_ends_at_the_broken_assertion,
        invariants_are_shown,
        a_large_program_comes_in_parts,
        names_stay_text,
        a_batch_is_sorted_and_plotted,
        a_scan_is_filtered_and_marks_the_source,
        a_scan_shows_a_long_file,
    ]:
        test(page)
        page.screenshot(path=FOLDER / f"{test.__name__}.png")
        assert not faults, faults


FOLDER.mkdir(parents=True, exist_ok=True)
with sync_playwright() as playwright:
    chromium = shutil.which("chromium") or sys.exit("chromium is not on the PATH")
    browser = playwright.chromium.launch(executable_path=chromium, args=NO_NETWORK)
    use(browser.new_page(viewport={"width": 1200, "height": 720}, offline=True))
print(f"pages: all work; the screenshots are in {sys.argv[2]}")
