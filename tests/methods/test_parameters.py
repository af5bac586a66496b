from dataclasses import dataclass

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from texstudio import InputError
from texstudio.methods.parameters import Settings, parameter


@dataclass(frozen=True)
class Example(Settings):
    count: int = parameter(3, "Count", "How many.", (1, 9))
    amount: float = parameter(0.5, "Amount", "How much.", (0, 1), tasks=("inpaint",))
    switch: bool = parameter(True, "Switch", "Whether.")
    kind: str = parameter("a", "Kind", "Which.", choices=("a", "b"))


COUNT, AMOUNT, SWITCH, KIND = DECLARED = Example.parameters("inpaint")


def test_a_task_sees_only_the_parameters_that_affect_it():
    assert [each.name for each in Example.parameters("synthesize")] == ["count", "switch", "kind"]


@pytest.mark.parametrize(
    ("declared", "value", "plain"),
    [(COUNT, np.int8(4), 4), (COUNT, 4.0, 4), (AMOUNT, 1, 1.0), (SWITCH, np.False_, False)],
)
def test_values_become_plain_python(declared, value, plain):
    checked = declared.check(value)
    assert (checked, type(checked)) == (plain, type(plain))


@pytest.mark.parametrize(
    ("declared", "value"),
    [
        (COUNT, 10),
        (COUNT, 2.5),
        (COUNT, True),
        (COUNT, "3"),
        (COUNT, 10**400),
        (AMOUNT, np.nan),
        (SWITCH, 1),
        (KIND, "c"),
        (KIND, ["a"]),
    ],
    ids=str,
)
def test_a_refusal_gives_the_name_the_value_and_what_is_allowed(declared, value):
    with pytest.raises(InputError) as refusal:
        declared.check(value)
    assert all(
        part in str(refusal.value) for part in (declared.name, repr(value), declared.allowed)
    )


@given(st.sampled_from(DECLARED), st.text() | st.floats().map(str) | st.integers(0, 12).map(str))
def test_any_text_is_refused_or_reads_back_the_same(declared, text):
    try:
        value = declared.parse(text)
    except InputError:
        return
    assert declared.parse(str(value)) == value == declared.check(value)
