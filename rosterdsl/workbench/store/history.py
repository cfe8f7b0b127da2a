"""The steps that were taken in a period, from whichever tab. Each has a file, so undo outlives the server."""

from __future__ import annotations

import json
from base64 import b64decode, b64encode
from contextlib import suppress
from pathlib import Path

from attrs import frozen

from rosterdsl.files.confinement import permitted
from rosterdsl.model.diagnostics import InputError
from rosterdsl.workbench.store.saving import Changes, Refusal, Stale, apply, content_of

UNDO_FOLDER = ".undo"
_MOST_STEPS = 200


@frozen(eq=False)
class Step:
    """`changes` are those that would turn it back."""

    number: int
    label: str
    changes: Changes

    def fits(self) -> bool:
        with suppress(InputError):
            return all(content_of(path) == now for path, (now, _) in self.changes.items())
        return False


class History:
    """`steps` holds what there is to `undo` and to `redo`, the next one last."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self.steps = {verb: self._read(verb) for verb in ("undo", "redo")}

    def take(self, label: str, changes: Changes) -> None:
        if changes := {path: pair for path, pair in changes.items() if pair[0] != pair[1]}:
            apply(changes)
            self._push("undo", label, changes)
            for step in [*self.steps["redo"]]:
                self._drop("redo", step)

    def next_to(self, verb: str) -> Step | None:
        """A step whose files have changed elsewhere is passed over, so that it blocks no other."""
        return next(filter(Step.fits, reversed(self.steps[verb])), None)

    def turn(self, verb: str) -> str:
        """Undoes or redoes a step, and says which."""
        if not (steps := self.steps[verb]):
            raise Refusal(f"There is nothing to {verb}.")
        if (step := self.next_to(verb)) is None:
            raise Stale(f"The files have changed on disk since, so there is nothing to {verb}.")
        passed = f". The files of a later step ({steps[-1].label}) have changed on disk, so that stays."
        remark = f"{verb.title()}ne: {step.label}" + passed * (step is not steps[-1])
        apply(step.changes)
        self._drop(verb, step)
        self._push("redo" if verb == "undo" else "undo", step.label, step.changes)
        return remark

    def _push(self, verb: str, label: str, made: Changes) -> None:
        steps = self.steps[verb]
        back = {path: (new, old) for path, (old, new) in reversed([*made.items()])}
        steps.append(step := Step(steps[-1].number + 1 if steps else 1, label, back))
        if len(steps) > _MOST_STEPS:
            self._drop(verb, steps[0])
        # The change itself is safe by now. Without this file, only a restart would forget the step.
        with suppress(OSError, InputError):
            files = {
                path.relative_to(self._folder).as_posix(): [
                    None if data is None else b64encode(data).decode() for data in pair
                ]
                for path, pair in back.items()
            }
            file = permitted(self._path(verb, step))
            file.parent.mkdir(exist_ok=True)
            file.write_text(json.dumps({"label": label, "files": files}))

    def _drop(self, verb: str, step: Step) -> None:
        self.steps[verb].remove(step)
        with suppress(OSError, InputError):
            permitted(self._path(verb, step)).unlink()

    def _path(self, verb: str, step: Step) -> Path:
        return self._folder / UNDO_FOLDER / f"{verb}-{step.number}.json"

    def _read(self, verb: str) -> list[Step]:
        steps = []
        for file in (self._folder / UNDO_FOLDER).glob(f"{verb}-*.json"):
            with suppress(InputError, ValueError, LookupError, TypeError, AttributeError, RecursionError):
                saved = json.loads(content_of(file) or b"")
                changes = {
                    self._folder / name: (_decoded(now), _decoded(then))
                    for name, (now, then) in saved["files"].items()
                }
                steps.append(Step(int(file.stem.partition("-")[2]), str(saved["label"]), changes))
        return sorted(steps, key=lambda step: step.number)


def _decoded(text: str | None) -> bytes | None:
    return None if text is None else b64decode(text)
