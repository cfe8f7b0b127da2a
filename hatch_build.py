"""Puts the kernels' machine code into the wheel."""

import os
import subprocess
import sys
from tempfile import TemporaryDirectory
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class KernelsHook(BuildHookInterface):
    _folder: TemporaryDirectory[str] | None = None

    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if version == "editable":  # a checkout compiles into the user's cache, as its kernels change
            return
        self._folder = TemporaryDirectory()
        # The builder's own settings for Numba and Python must not shape what others run.
        environment = {
            name: value
            for name, value in os.environ.items()
            if not name.startswith(("NUMBA_", "PYTHONOPTIMIZE", "PYTHONSAFEPATH"))
        }
        command = [sys.executable, "-B", "-m", "rosterdsl.engine.native.building", self._folder.name]
        if subprocess.run(command, cwd=self.root, env=environment).returncode:
            # Each file that it did write is whole.
            self.app.display_warning("rosterdsl: not all kernels were built, so solving will compile them")
        build_data["force_include"][self._folder.name] = "rosterdsl/engine/native/built"
        build_data["pure_python"] = False
        build_data["infer_tag"] = True

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        if self._folder:
            self._folder.cleanup()
