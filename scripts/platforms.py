"""Says where the dependencies resolve to wheels, which do not, and how large they are. It runs none of them.

pip's `--platform` chooses wheels, but pip still reads environment markers as this machine would. So they are
read again here as the target would, and what that adds is resolved too.
"""

from __future__ import annotations

import shutil
import subprocess
import sys
import tempfile
import tomllib
import zipfile
from collections.abc import Iterable
from email.parser import BytesHeaderParser
from pathlib import Path
from typing import NamedTuple

import click
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name, parse_wheel_filename

PROJECT = Path(__file__).parents[1] / "pyproject.toml"
PYTHONS = ("3.11", "3.12", "3.13", "3.14")
NAMED = ("mip", "cbcbox", "numba")  # their versions differ the most from place to place


class Platform(NamedTuple):
    system: str
    machine: str
    tags: tuple[str, ...]

    def markers(self, python: str) -> dict[str, str]:
        return {
            "os_name": "nt" if self.system == "Windows" else "posix",
            "sys_platform": {"Windows": "win32"}.get(self.system, self.system.lower()),
            "platform_system": self.system,
            "platform_machine": self.machine,
            "python_version": python,
            "python_full_version": f"{python}.0",
            "implementation_version": f"{python}.0",
        }


def _linux(machine: str) -> Platform:
    """With glibc 2.28. pip works out the tags of older Macs by itself, but not these."""
    tags = [f"manylinux_2_{minor}_{machine}" for minor in range(28, 4, -1)]
    return Platform("Linux", machine, (*tags, f"manylinux2014_{machine}"))


PLATFORMS = {
    "linux-x86-64": _linux("x86_64"),
    "linux-arm": _linux("aarch64"),
    "windows-x86-64": Platform("Windows", "AMD64", ("win_amd64",)),
    "windows-arm": Platform("Windows", "ARM64", ("win_arm64",)),
    **{f"macos{n}-intel": Platform("Darwin", "x86_64", (f"macosx_{n}_0_x86_64",)) for n in (11, 14, 15)},
    **{f"macos{n}-arm": Platform("Darwin", "arm64", (f"macosx_{n}_0_arm64",)) for n in (11, 14, 15)},
}


def applicable(
    texts: Iterable[str], markers: dict[str, str], extras: Iterable[str] = ()
) -> list[Requirement]:
    """Without their markers, so that pip does not read them again."""
    found = []
    for need in map(Requirement, texts):
        if not need.marker or any(
            need.marker.evaluate(markers | {"extra": extra}) for extra in ("", *extras)
        ):
            need.marker = None
            found.append(need)
    return found


def follow(
    needs: Iterable[Requirement], wheels: Iterable[Path], markers: dict[str, str]
) -> tuple[set[Path], set[Requirement]]:
    """The wheels that the target would install, and its requirements that none of them meets."""
    by_name = {parse_wheel_filename(wheel.name)[0]: wheel for wheel in wheels}
    waiting, seen, used, unmet = list(needs), set(), set(), set()
    while waiting:
        if (need := waiting.pop()) in seen:
            continue
        seen.add(need)
        wheel = by_name.get(canonicalize_name(need.name))
        if wheel and need.specifier.contains(parse_wheel_filename(wheel.name)[1], prereleases=True):
            used.add(wheel)
            waiting += applicable(_requires(wheel), markers, need.extras)
        else:
            unmet.add(need)
    return used, unmet


def _requires(wheel: Path) -> list[str]:
    with zipfile.ZipFile(wheel) as archive:
        (name,) = (n for n in archive.namelist() if n.endswith(".dist-info/METADATA") and n.count("/") == 1)
        return BytesHeaderParser().parsebytes(archive.read(name)).get_all("Requires-Dist", [])


def _download(
    needs: Iterable[Requirement], platform: Platform, python: str, store: Path
) -> list[Path] | None:
    """None if they do not resolve. Wheels are kept in `store`, so that each is fetched once."""
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-m", "pip", "download", "--quiet", "--only-binary", ":all:"]
        command += ["--dest", folder, "--find-links", str(store), "--python-version", python]
        command += [*(f"--platform={tag}" for tag in platform.tags), *map(str, needs)]
        done = subprocess.run(command, capture_output=True, text=True)
        if not done.returncode:
            return [Path(shutil.move(wheel, store / wheel.name)) for wheel in Path(folder).iterdir()]
    # pip gives the same verdict when it cannot reach the index, but then says that it was retrying.
    has_verdict = "No matching distribution" in done.stderr or "ResolutionImpossible" in done.stderr
    if not has_verdict or "Retrying" in done.stderr:
        raise click.ClickException(f"pip failed:\n{done.stderr}")
    return None


def verdict(dependencies: list[str], platform: Platform, python: str, store: Path) -> str:
    markers = platform.markers(python)
    own = applicable(dependencies, markers)
    asked = list(own)
    while (wheels := _download(asked, platform, python, store)) is not None:
        used, unmet = follow(own, wheels, markers)
        if not unmet:
            return f"yes | {_sizes(used)} | {_versions(used)}"
        if unmet <= set(asked):
            raise click.ClickException(f"pip left out {', '.join(map(str, unmet))}")
        asked += unmet
    lacking = [need.name for need in asked if _download([need], platform, python, store) is None]
    return f"no | | | {'no wheels for ' + ', '.join(lacking) if lacking else 'the versions conflict'}"


def _sizes(wheels: set[Path]) -> str:
    unpacked = 0
    for wheel in wheels:
        with zipfile.ZipFile(wheel) as archive:
            unpacked += sum(entry.file_size for entry in archive.infolist())
    return f"{sum(wheel.stat().st_size for wheel in wheels) / 1e6:.0f} | {unpacked / 1e6:.0f}"


def _versions(wheels: set[Path]) -> str:
    versions = {str(name): version for name, version, *_ in (parse_wheel_filename(w.name) for w in wheels)}
    return ", ".join(f"{name} {versions[name]}" for name in NAMED if name in versions)


@click.command(help=__doc__)
@click.option(
    "--platform", "platforms", multiple=True, type=click.Choice(list(PLATFORMS)), default=tuple(PLATFORMS)
)
@click.option("--python", "pythons", multiple=True, default=PYTHONS, metavar="VERSION")
@click.option("--also", multiple=True, metavar="REQUIREMENT", help="Beside those of pyproject.toml.")
@click.option("--keep", type=click.Path(file_okay=False, path_type=Path), help="Keep the wheels here.")
def main(
    platforms: tuple[str, ...], pythons: tuple[str, ...], also: tuple[str, ...], keep: Path | None
) -> None:
    dependencies = [*tomllib.loads(PROJECT.read_text(encoding="utf-8"))["project"]["dependencies"], *also]
    click.echo("| Platform | Python | Resolves | Download, MB | Unpacked, MB | Notes |")
    click.echo("|---|---|---|---:|---:|---|")
    with tempfile.TemporaryDirectory() as folder:
        store = keep or Path(folder)
        store.mkdir(parents=True, exist_ok=True)
        for name in platforms:
            for python in pythons:
                click.echo(f"| {name} | {python} | {verdict(dependencies, PLATFORMS[name], python, store)} |")


if __name__ == "__main__":
    main()
