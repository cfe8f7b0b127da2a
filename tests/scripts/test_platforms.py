"""`scripts/platforms.py` reads markers as the target would, which pip does not."""

import zipfile

from scripts.platforms import PLATFORMS, applicable, follow


def test_requirements_are_followed_as_on_the_target(tmp_path):
    def wheel(name, *needs):
        path = tmp_path / f"{name}-1.0-py3-none-any.whl"
        with zipfile.ZipFile(path, "w") as archive:
            archive.writestr(
                f"{name}-1.0.dist-info/METADATA", "".join(f"Requires-Dist: {n}\n" for n in needs)
            )
        return path

    top = wheel(
        "top",
        'colours; os_name == "nt"',
        'Pen_Guin; sys_platform == "linux"',
        'pen-guin>=2; python_version >= "3.14"',
        'tests; extra == "test"',
    )
    wheels = [top, wheel("pen_guin")]

    def on(platform, python):
        markers = PLATFORMS[platform].markers(python)
        used, unmet = follow(applicable(["top", 'apple; sys_platform == "darwin"'], markers), wheels, markers)
        return used, sorted(map(str, unmet))

    assert on("linux-arm", "3.11") == (set(wheels), [])
    assert on("windows-arm", "3.11") == ({top}, ["colours"])
    assert on("macos14-arm", "3.14") == ({top}, ["apple", "pen-guin>=2"])
