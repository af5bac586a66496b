"""Named sets of a method's parameters: built in, or saved by the user."""

import json

from PySide6.QtCore import QSettings

from texstudio.errors import InputError
from texstudio.gui.model.tuning import Tuning
from texstudio.records.recipe import Value

DEFAULT = "Default"
Values = dict[str, Value]


class Presets:
    """The presets of the method that ``tuning`` has chosen."""

    def __init__(self, tuning: Tuning, settings: QSettings) -> None:
        self._tuning = tuning
        self._settings = settings

    def built_in(self) -> dict[str, Values]:
        task, method = self._tuning.task, self._tuning.method
        return {DEFAULT: {}} | {name: task.preset(method, name) for name in method.presets}

    def saved(self) -> dict[str, Values]:
        try:
            presets = json.loads(str(self._settings.value(self._key, "{}")))
            return {name: dict(values) for name, values in presets.items()}
        except (AttributeError, TypeError, ValueError):  # The file can be edited by hand.
            return {}

    def all(self) -> dict[str, Values]:
        return self.built_in() | self.saved()

    def current(self) -> str | None:
        """The preset that matches the settings. If several do, the last one saved wins."""
        declared, values = self._tuning.parameters, self._tuning.method_values
        for name, preset in [*reversed(self.saved().items()), *self.built_in().items()]:
            defaults = {key for key in declared if preset.get(key) == declared[key].default}
            if {key: preset[key] for key in preset.keys() - defaults} == values:
                return name
        return None

    def apply(self, name: str) -> None:
        self._tuning.set_method(self._tuning.method.name, self.all()[name])

    def save(self, name: str) -> None:
        if name in self.built_in():
            raise InputError(f"“{name}” is a built-in preset. Choose another name.")
        self._write(self.saved() | {name: self._tuning.method_values})

    def delete(self) -> None:
        current = self.current()
        self._write({name: values for name, values in self.saved().items() if name != current})

    @property
    def _key(self) -> str:
        task = self._tuning.task
        return f"presets/{task.needs or task.name}/{self._tuning.method.name}"

    def _write(self, presets: dict[str, Values]) -> None:
        self._settings.setValue(self._key, json.dumps(presets))
        self._tuning.changed.emit()
