"""`python -m benchmarks.workbench BUNDLE...`: the time from a key on the grid to its breaches on screen."""

from __future__ import annotations

import shutil
import tempfile
from pathlib import Path
from statistics import median, quantiles

import click

from benchmarks.browsing import browsing, serving

# The page is `saving` until it has the new breaches. A task after the next frame sees them drawn.
_STOPWATCH = """() => {
  window.drawn = new Promise((resolve) => {
    let pressed;
    addEventListener("keydown", (event) => (pressed = event.timeStamp), { once: true, capture: true });
    const observer = new MutationObserver(() => {
      if (!pressed || document.body.classList.contains("saving")) return;
      observer.disconnect();
      requestAnimationFrame(() => setTimeout(() => resolve(performance.now() - pressed)));
    });
    observer.observe(document.body, { attributes: true });
  });
}"""


@click.command()
@click.argument("bundles", nargs=-1, required=True, type=click.Path(exists=True, path_type=Path))
@click.option("--edits", default=40, show_default=True, help="How many shifts to take away and give back.")
def main(bundles: tuple[Path, ...], edits: int) -> None:
    """Each bundle needs its `roster.csv`, and is left as it is."""
    click.echo("| Bundle | People | Median, ms | 9 in 10 within, ms | Longest, ms |")
    click.echo("| --- | ---: | ---: | ---: | ---: |")
    with browsing() as browser, tempfile.TemporaryDirectory() as scratch:
        for number, bundle in enumerate(bundles):
            with serving(shutil.copytree(bundle, Path(scratch, str(number)))) as (_, address):
                page, times = browser.new_page(), []
                page.goto(address)
                worked = page.locator("#grid td.worked")
                worked.first.wait_for()
                for edit in range(edits):
                    worked.nth(edit * 37 % worked.count()).click()
                    page.evaluate(_STOPWATCH)
                    page.wait_for_timeout(200)  # as a hand would, and the click is drawn meanwhile
                    page.keyboard.press("Delete")
                    times.append(page.evaluate("window.drawn"))
                    page.keyboard.press("Control+z")
                    page.wait_for_selector("body:not(.saving)")
                figures = (median(times), quantiles(times, n=10)[-1], max(times))
                people = page.locator("#grid tbody tr").count()
                click.echo(f"| {bundle.name} | {people} | {' | '.join(f'{each:.0f}' for each in figures)} |")
                page.close()


if __name__ == "__main__":
    main()
