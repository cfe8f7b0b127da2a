"""Tells rule text and YAML by how they open."""

from __future__ import annotations

import re

from rosterdsl.model.diagnostics import Source

_COMMENTS = r"(?:\s|#.*)*+"
_YAML = re.compile(_COMMENTS + r"""(?:---|%YAML|\{|["']?\w+["']? *:(?:\s|$))""")
_TEXT = re.compile(_COMMENTS + r"(?:roster|period|use|shift|skill|staff|contract|timezone|code|week) +[^\s:]")


def is_plainly_ours(source: Source) -> bool:
    """Whether it opens as rule text or YAML usually does, and as no benchmark does."""
    return bool(_YAML.match(source.text) or _TEXT.match(source.text))


def is_yaml(source: Source) -> bool:
    """The file's name settles it only where the content does not."""
    named_so = source.name.lower().endswith((".yaml", ".yml"))
    return bool(_YAML.match(source.text)) or (named_so and not _TEXT.match(source.text))
