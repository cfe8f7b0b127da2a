"""Names a further file in bundle.yaml, and leaves every other character and all comments as they are."""

from __future__ import annotations

import json
import re
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import yaml

from rosterdsl.language.draft import BUNDLE_FILE
from rosterdsl.workbench.store.saving import Refusal


def with_file(text: str, name: str) -> str:
    """Adds it to the end of `files`."""
    old = _data(text).get("files") or []
    return _with(text, ["files"], [*([old] if isinstance(old, str) else old), name])


def with_table(text: str, kind: str, name: str, keep: bool = False) -> str:
    """It takes the place of any tables of that kind, unless it is to `keep` them."""
    old = keep and (_data(text).get("tables") or {}).get(kind)
    return _with(text, ["tables", kind], [*([old] if isinstance(old, str) else old), name] if old else name)


def _with(text: str, keys: Sequence[str], value: Any) -> str:
    """YAML has many spellings, so the new text counts only if it reads back as it should."""
    with suppress(yaml.YAMLError, AttributeError, TypeError, IndexError):
        wanted = inner = _data(text)
        for key in keys[:-1]:
            inner[key] = dict(inner.get(key) or {})
            inner = inner[key]
        inner[keys[-1]] = value
        text = text if text.endswith("\n") else text + "\n"
        new = _placed(text, yaml.compose(text, yaml.BaseLoader), keys, value)
        if _data(new) == wanted:
            return new
    raise Refusal(
        f"`{BUNDLE_FILE}` could not be changed safely. Give it `{': '.join(keys)}: {_flow(value)}`."
    )


def _placed(text: str, mapping: Any, keys: Sequence[str], value: Any) -> str:
    key, *rest = keys
    old = next((node for name, node in mapping.value if name.value == key), None)
    if rest and isinstance(old, yaml.MappingNode):
        return _placed(text, old, rest, value)
    new = _flow({rest[0]: value} if rest else value)
    if old is None and mapping.flow_style:
        start = mapping.start_mark.index + 1
        return f"{text[:start]}{key}: {new}{', ' * bool(mapping.value)}{text[start:]}"
    if old is None:
        return _line_after(text, mapping, f"{key}: {new}", mapping.value[0][0])
    if isinstance(old, yaml.SequenceNode) and old.value and isinstance(value, list):
        if not old.flow_style:
            return _line_after(text, old, f"- {_flow(value[-1])}", old)
        return f"{text[: _end(old.value[-1])]}, {_flow(value[-1])}{text[_end(old.value[-1]) :]}"
    start, end = old.start_mark.index, _end(old)
    comments = "".join(f"  {comment}\n" for comment in re.findall(r"(?<=\s)#.*", text[start:end]))
    if isinstance(old, yaml.SequenceNode) and not old.flow_style:
        new = f"  {new}"  # its dashes may stand level with the key, and a value may not
    line_end = text.index("\n", end) + 1
    return (
        text[:start] + " " * (text[start - 1] == ":") + new + text[end:line_end] + comments + text[line_end:]
    )


def _line_after(text: str, node: Any, line: str, aligned_with: Any) -> str:
    end = text.index("\n", _end(node) - 1) + 1
    return f"{text[:end]}{' ' * aligned_with.start_mark.column}{line}\n{text[end:]}"


def _end(node: Any) -> int:
    """Of its last value: a block's own end lies after the comments that follow it."""
    if isinstance(node, yaml.CollectionNode) and not node.flow_style:
        return _end(node.value[-1][1] if isinstance(node, yaml.MappingNode) else node.value[-1])
    return int(node.end_mark.index)


def _flow(value: Any) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key}: {_flow(each)}" for key, each in value.items()) + "}"
    if isinstance(value, list):
        return f"[{', '.join(map(_flow, value))}]"
    return str(value) if re.fullmatch(r"\w[\w.-]*", value) else json.dumps(value, ensure_ascii=False)


def _data(text: str) -> Any:
    return yaml.load(text, yaml.BaseLoader)
