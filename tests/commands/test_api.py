import pytest

import rosterdsl


def test_the_public_names_exist_and_no_others_appear():
    assert [getattr(rosterdsl, name).__name__ for name in rosterdsl.__all__] == rosterdsl.__all__
    assert not hasattr(rosterdsl, "compile_problem")


def test_bad_input_raises_with_its_diagnostics(tmp_path):
    (tmp_path / "a.rules").write_text("period 2027-03-01 to 2027-03-07\nshift E\nstaff A\ncover X: exactly 1")
    with pytest.raises(rosterdsl.InputError) as caught:
        rosterdsl.load(tmp_path / "a.rules")
    assert [(found.at.line, found.at.column) for found in caught.value.diagnostics] == [(4, 7)]
