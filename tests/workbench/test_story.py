"""A manager's month in a real browser, mostly by keyboard alone."""

import re
import shutil

import pytest

from benchmarks.browsing import CHROMIUM, browsing, serving
from tests.commands.ward import CHECKOUT, run_json
from tests.workbench.bench import CHINESE, DATES, PEOPLE, RULES, write_bundle

pytestmark = pytest.mark.skipif(not CHROMIUM, reason="chromium is not installed")
expect = pytest.importorskip("playwright.sync_api", reason="playwright is not installed").expect
expect.set_options(timeout=120_000)  # a fresh machine first compiles the kernels


class Manager:
    """`troubles` gathers script errors, alerts, broken policies and requests to anywhere else."""

    def __init__(self, browser, address, troubles, has_grid=True):
        self.page = page = browser.new_page()
        page.set_default_timeout(120_000)
        page.on("filechooser", lambda _: None)  # catching them begins a moment later, so ask in good time
        page.on("pageerror", lambda error: troubles.append(error))
        page.on("dialog", lambda dialog: (troubles.append(dialog.message), dialog.dismiss()))
        page.on("console", lambda said: "Failed to load" in said.text or troubles.append(said.text))
        page.on("request", lambda asked: address in asked.url or troubles.append(asked.url))
        page.goto(address)
        if has_grid:
            expect(self.cell(0, 0)).to_be_focused()

    def button(self, name):
        return self.page.get_by_role("button", name=name, exact=True)

    def __getitem__(self, selector):
        return self.page.locator(selector)

    def cell(self, person, day):
        return self[f'#grid td[data-person="{person}"][data-day="{day}"]']

    def press(self, *keys):
        for key in keys:
            self.page.keyboard.press(key)
            expect(self["body.saving"]).to_have_count(0)

    def type(self, text):
        self.page.keyboard.type(text)

    def go_to(self, person, day):
        self.press("Control+ArrowUp", "Home", *["ArrowDown"] * person, *["ArrowRight"] * day)
        expect(self.cell(person, day)).to_be_focused()

    def solve(self, verdict):
        self.press("Control+Enter")
        expect(self["#solve"]).to_have_text("Solve")
        expect(self["#search"]).to_contain_text(verdict)


def says(words):
    return re.compile(re.escape(words))


@pytest.fixture(scope="module")
def browser():
    with browsing() as context:
        yield context


@pytest.fixture
def troubles(browser):
    found = []
    yield found
    for page in browser.pages:
        page.close()
    assert found == []


def test_a_month(browser, troubles, tmp_path):
    ward = write_bundle(tmp_path / "ward", roster=None)
    with serving(ward) as (_, address):
        manager = Manager(browser, address, troubles)
        expect(manager["#grid tbody th"]).to_have_text(list(PEOPLE))
        expect(manager["h1"]).to_have_text("Ward </title><b>3</b>")
        enter_requests(manager, tmp_path)
        manager.solve("Proven best")
        expect(manager["#score"]).to_contain_text("Hard rules kept")
        expect(manager.cell(1, 3)).to_have_text("N")
        edit_and_pin(manager)
        cover_sickness(manager)
        edit_rules_into_a_clash(manager, ward)
        assert manager["main img, main i:not(.swatch)"].count() == 0
        hand_out_and_move_on(manager, ward)


def enter_requests(manager, folder):
    manager.press("Shift+ArrowRight", "Alt+l")
    manager.type("7.5\n")
    expect(manager.cell(0, 1)).to_have_attribute("aria-label", "Ana, Tue 2 Mar: Leave (7h30m paid), leave")
    manager.go_to(1, 3)
    manager.press("Alt+w")
    manager.press("N", "i", "Tab", "v", "Enter")
    expect(manager["#inspector"]).to_contain_text("Would like to have Night (very important)")
    (folder / "wishes.csv").write_bytes(f"staff,date,request\n{CHINESE},2027-03-07,leave\n".encode())
    manager.press("Alt+3")
    manager.press("L", "Tab")
    with manager.page.expect_file_chooser() as chooser:
        manager.press("Enter")
    chooser.value.set_files(folder / "wishes.csv")
    expect(manager["dialog"]).to_contain_text(f"It adds{CHINESE}")
    manager["dialog .primary"].press("Enter")
    expect(manager.cell(2, 6)).to_have_text("Lv")
    expect(manager["#alert"]).to_contain_text("requests: wishes.csv")


def edit_and_pin(manager):
    manager.go_to(1, 4)
    before = manager.cell(1, 4).inner_text()
    manager.press("d")
    expect(manager["#inspector"]).to_contain_text("<i>rest</i>")
    expect(manager.cell(1, 3)).to_have_attribute("aria-label", says("hard breach"))
    manager.press("Control+z")
    expect(manager.cell(1, 4)).to_have_text(before)
    expect(manager["#score"]).to_contain_text("Hard rules kept")
    manager.cell(1, 3).dblclick()
    manager["#choices li"].get_by_text("Day", exact=True).click()
    expect(manager["#inspector"]).to_contain_text("works Day")
    manager["#inspector"].get_by_role("button", name="Pin").click()
    expect(manager.cell(1, 3)).to_have_attribute("aria-label", says("pin"))
    manager.solve("No roster that keeps the pins costs less")
    expect(manager["#score"]).to_contain_text("Cost 30")
    expect(manager.cell(1, 3)).to_have_text("D")
    manager.press("Alt+y")
    expect(manager["#answer"]).to_contain_text("It is pinned")
    expect(manager["#answer .clashing"].first).to_contain_text("pinned")
    manager.press("Escape")


def cover_sickness(manager):
    expect(manager.cell(1, 3)).to_be_focused()
    manager.press("Alt+s")
    first = manager[".offer"].first
    expect(first).to_be_focused()
    expect(manager["#score"]).to_contain_text("1 hard breach")
    expect(first).not_to_contain_text("Hard")
    manager.press("Enter")
    expect(manager.cell(1, 3)).to_have_attribute("aria-label", says("Leave (8h paid), wish, sick"))
    expect(manager["#score"]).to_contain_text("Hard rules kept")


def edit_rules_into_a_clash(manager, ward):
    manager.press("Alt+2")
    expect(manager["#text"]).to_have_value(RULES)
    manager.press("Control+End")
    manager.type("for Ana { require Nigt on 2027-03-02 }\n")
    expect(manager["#diagnostics"]).to_contain_text("unknown shift Nigt")
    expect(manager["#backdrop .error"]).to_contain_text("11for Ana")
    manager["#diagnostics"].get_by_role("button", name="Change to for Ana { require Night").press("Enter")
    expect(manager["#diagnostics"]).not_to_contain_text("unknown shift")
    manager.press("Control+s")
    assert (ward / "ward.rules").read_text() == RULES + "for Ana { require Night on 2027-03-02 }\n"
    manager.solve("No roster can keep the hard rules")
    expect(manager["#grid td.clash"]).to_have_attribute("aria-label", says("Ana, Tue 2 Mar"))
    manager["#search"].get_by_title("ward.rules:11").press("Enter")
    expect(manager["#backdrop .clash"]).to_contain_text("require Night")
    manager.press("Alt+1", "Control+z")
    expect(manager["#grid td.clash"]).to_have_count(0)
    assert (ward / "ward.rules").read_text() == RULES


def hand_out_and_move_on(manager, ward):
    manager.press("Alt+3")
    with manager.page.expect_download() as download:
        manager.page.get_by_role("button", name="Download: Workbook").press("Enter")
    download.value.save_as(ward.parent / download.value.suggested_filename)
    status, scored = run_json("score", ward, ward.parent / "Ward-title-b-3-b-2027-03-01.xlsx")
    assert status == 0 and scored["roster"]["dates"] == DATES
    expect(manager["#score b"]).to_have_text(str(scored["cost"]))
    manager.page.get_by_role("button", name="Start the next period").press("Enter")
    expect(manager["#period"]).to_have_text("Mon 8 Mar 2027 to Sun 14 Mar 2027")
    manager.solve("Proven best")
    assert run_json("score", ward / "2027-03-08", ward / "2027-03-08" / "roster.csv")[0] == 0


def test_a_second_tab_a_reload_and_a_kill_lose_nothing(browser, troubles, ward):
    with serving(ward) as (server, address):
        first, second = Manager(browser, address, troubles), Manager(browser, address, troubles)
        first.type("n")  # quicker than they can be saved
        first.page.keyboard.press("ArrowRight")
        first.press("n", "End", "n")
        expect(second["#grid tbody tr:first-child td[data-day]"]).to_have_text(
            ["N", "N", "D", "", "", "", "N"]
        )
        second.press("Alt+p")
        first.page.reload()
        expect(first.cell(0, 0)).to_have_attribute("aria-label", says("Night, pinned"))
        server.kill()
        expect(first["#alert"]).to_contain_text("does not answer")
    with serving(ward) as (server, address):
        again = Manager(browser, address, troubles)
        expect(again.cell(0, 0)).to_have_attribute("aria-label", says("Night, pinned"))
        expect(again.cell(0, 6)).to_have_text("N")
        server.terminate()
        assert server.wait() == 0


def test_a_ward_is_set_up_without_text_and_its_months_hold_together(browser, troubles, tmp_path):
    (ward := tmp_path / "birch").mkdir()
    with serving(ward) as (_, address):
        manager = Manager(browser, address, troubles, has_grid=False)
        load_the_sheet(manager, ward)
        fill_in_the_forms(manager, ward)
        publish_and_mend(manager)
        manager.press("Alt+3")
        manager.button("Start the next period").dblclick()
        expect(manager["#period"]).to_contain_text("March 2027")
        assert [path.name for path in ward.glob("2027*")] == ["2027-03"]
        manager["#months"].select_option("")
        manager.cell(0, 27).click()
        manager.press("n")
        manager.page.goto(address)
        expect(manager["#banner"]).to_contain_text("out of date")
        manager.button("Catch up").click()
        expect(manager["#banner"]).to_be_empty()
        assert (ward / "2027-03" / "history.csv").read_text().splitlines()[1].endswith(",Night")


def load_the_sheet(manager, ward):
    manager["#notice input"].set_input_files(CHECKOUT / "docs" / "examples" / "birch-ward.xlsx")
    expect(manager["dialog td.person"]).to_have_count(8)
    manager.page.get_by_label("Times of E").fill("06:45-14:45")
    with manager.page.expect_response(re.compile("preview")):
        manager.press("Tab")
    manager.button("Start the ward").click()
    assert not any(ward.iterdir())
    for box in manager["dialog [type=checkbox]"].all():
        box.check()
    manager.button("Start the ward").click()
    expect(manager["#grid tbody tr"]).to_have_count(8)
    assert "shift Early 06:45-14:45" in (ward / "ward.rules").read_text()


def fill_in_the_forms(manager, ward):
    label = manager.page.get_by_label
    manager.press("Alt+4")
    manager.button("People").click()
    label("Skills and grades, row 1").fill("Registered")
    manager.button("Add a person").click()
    manager.type("Zoë")
    manager.button("Save").click()
    expect(manager["#grid tbody tr"]).to_have_count(9)
    manager.button("Demand").click()
    expect(manager["#setup"]).to_contain_text("The demand comes to")
    manager.button("Rules").click()
    manager.button("Add a rule…").click()
    manager.type("weekends with a shift over must\n")
    label("Must or should").select_option("should")
    label("How much", exact=True).fill("x y")
    manager.button("Save").click()
    expect(manager["dialog .trouble"]).to_contain_text("cannot stand there")
    label("How much", exact=True).fill("1")
    manager.button("Save").click()
    expect(manager["#setup tbody tr"].last).to_contain_text(re.compile(r"should be at most 1.*\d times"))
    assert (
        (ward / "ward.rules")
        .read_text()
        .endswith("for everyone { count of weekends worked: at most 1 cost 10 }\n")
    )
    manager["#setup [type=checkbox]"].last.click()
    expect(manager["#setup tbody tr"].last).not_to_contain_text("times")
    manager.press("Alt+6")
    expect(manager["#statement"]).to_contain_text("Wishes granted")


def publish_and_mend(manager):
    manager.press("Alt+5")
    manager.button("Publish").click()
    expect(manager["#period"]).to_contain_text("published")
    manager.press("Alt+1", "Enter")
    manager.type("zoe\n")
    expect(manager.cell(8, 0)).to_be_focused()
    manager.press("n")
    manager.solve("Mended with")
    manager.press("Alt+5")
    expect(manager["#versions"]).to_contain_text(re.compile("since publishing.*Zoë"))


def test_times_are_typed_and_the_day_is_drawn(browser, troubles, tmp_path):
    ward = shutil.copytree(CHECKOUT / "configs" / "call-centre", tmp_path / "centre")
    with serving(ward) as (_, address):
        manager = Manager(browser, address, troubles)
        manager.solve("Proven best")
        manager.type("9-17\n")
        expect(manager.cell(0, 0)).to_have_text("D 09:00-17:00 (12:00)")
        manager.press("Alt+7")
        manager.page.wait_for_function("() => document.querySelector('#day img')?.naturalWidth > 0")
