"""An integer programme as the text of an MPS or LP file, written by python-mip."""

from __future__ import annotations

import errno
import gzip
import os
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from rosterdsl.engine.cbc.calling import solve_by_cbc
from rosterdsl.engine.cbc.jobs import Job, Writing
from rosterdsl.engine.clock import Clock
from rosterdsl.export.programme import IntegerProgramme


def model_text(model: IntegerProgramme, suffix: str) -> str:
    names, low, high, whole = zip(*model.variables, strict=True)
    rows = model.rows
    with TemporaryDirectory() as folder:
        job = Job(
            np.array([model.cost[variable] for variable in range(len(names))], float),
            np.array(low, float),
            np.array(high, float),
            np.array([row.low for row in rows], float),
            np.array([row.high for row in rows], float),
            np.cumsum([0, *(len(row.amounts) for row in rows)]),
            np.array([variable for row in rows for variable in row.amounts], int),
            np.array([amount for row in rows for amount in row.amounts.values()], float),
            np.array(whole),
            writing=Writing(str(Path(folder, f"model{suffix}")), names, [row.name for row in rows]),
        )
        solve_by_cbc(job, Clock())
        # CBC picks the file's ending, may compress it, and says nothing if the disk is full.
        content = b"".join(path.read_bytes() for path in Path(folder).iterdir())
        text = (gzip.decompress(content) if content.startswith(b"\x1f\x8b") else content).decode()
        if not text.rstrip().endswith(("ENDATA", "End")):
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC), folder)
    return text
