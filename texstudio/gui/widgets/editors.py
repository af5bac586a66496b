"""One editor for each kind of declared parameter."""

import math
from typing import Any

from PySide6.QtCore import QEvent, QLocale, QSignalBlocker, Qt, Signal
from PySide6.QtGui import QKeyEvent, QValidator, QWheelEvent
from PySide6.QtWidgets import QDialog, QDoubleSpinBox, QWidget

from texstudio.errors import InputError
from texstudio.gui.model.sliders import place_of, value_at
from texstudio.gui.model.tuning import describe
from texstudio.gui.widgets.basic import Chooser, Slider, check_box, label, tooltip
from texstudio.gui.widgets.layout import column, row
from texstudio.methods.parameters import Parameter
from texstudio.records.recipe import Value

_SLIDER_STEPS = 1000
_ENTER_KEYS = Qt.Key.Key_Return, Qt.Key.Key_Enter


class Editor(QWidget):
    edited = Signal(object)
    refused = Signal(object)
    """Carries the error that explains why a typed value is invalid."""

    def __init__(self, parameter: Parameter) -> None:
        super().__init__()
        self.parameter = parameter
        default = (not parameter.default and parameter.zero) or describe(parameter.default)
        self.setToolTip(tooltip(f"{parameter.help}\nDefault: {default}"))

    def show_value(self, value: Value) -> None:
        raise NotImplementedError


class SwitchEditor(Editor):
    def __init__(self, parameter: Parameter) -> None:
        super().__init__(parameter)
        self.box = check_box(parameter.label)
        self.box.clicked.connect(lambda: self.edited.emit(self.box.isChecked()))
        self.setLayout(row(self.box))

    def show_value(self, value: Value) -> None:
        self.box.setChecked(bool(value))


class ChoiceEditor(Editor):
    def __init__(self, parameter: Parameter) -> None:
        super().__init__(parameter)
        self.chooser = Chooser(parameter.label)
        self.chooser.setFixedWidth(148)
        self.chooser.activated.connect(lambda: self.edited.emit(self.chooser.currentData()))
        self.setLayout(row(label(parameter.label, wrap=True), self.chooser))

    def show_value(self, value: Value) -> None:
        titles = {
            choice: choice.replace("_", " ").capitalize() for choice in self.parameter.choices
        }
        self.chooser.offer(titles, str(value))


class NumberField(QDoubleSpinBox):
    """Shows no more digits than a value has, and says why a typed one is refused."""

    refused = Signal(object)

    def __init__(self, parameter: Parameter) -> None:
        super().__init__()
        self._parameter = parameter
        low, high = parameter.limits
        is_whole = isinstance(parameter.default, int)
        self.setDecimals(0 if is_whole else 30)
        self.setRange(low, high)
        if not is_whole:
            self.setSingleStep(10 ** round(math.log10(high - low) - 2))
            if parameter.logarithmic:
                self.setStepType(self.StepType.AdaptiveDecimalStepType)
        self.setButtonSymbols(self.ButtonSymbols.NoButtons)
        self.setAlignment(Qt.AlignmentFlag.AlignRight)
        self.setKeyboardTracking(False)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setFixedWidth(68)
        self.setAccessibleName(parameter.label)

    def textFromValue(self, value: float) -> str:
        return (not value and self._parameter.zero) or f"{value:.12g}"

    def valueFromText(self, text: str) -> float:
        if text and text.lower() == self._parameter.zero.lower():
            return 0
        return float(self._parameter.parse(text.replace(QLocale().decimalPoint(), ".")))

    def validate(self, text: str, position: int) -> Any:
        try:
            self.valueFromText(text)
        except InputError:
            return QValidator.State.Intermediate, text, position
        return QValidator.State.Acceptable, text, position

    def fixup(self, text: str) -> str:
        try:
            self.valueFromText(text)
        except InputError as error:
            self.refused.emit(error)
        return self.textFromValue(self.value())

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()

    def event(self, event: QEvent) -> bool:
        """Enter commits the number, and must not also start a run."""
        if not (isinstance(event, QKeyEvent) and event.key() in _ENTER_KEYS):
            return super().event(event)
        if event.type() == QEvent.Type.KeyPress:
            self.interpretText()
            self.window().setFocus()
            if isinstance(self.window(), QDialog):
                return super().event(event)
        event.accept()
        return True


class NumberEditor(Editor):
    def __init__(self, parameter: Parameter, *, in_line: bool = False, slider: bool = True) -> None:
        super().__init__(parameter)
        self.field = NumberField(parameter)
        self.slider = Slider(parameter.label)
        low, high = parameter.limits
        is_even = isinstance(parameter.default, int) and not parameter.logarithmic
        self.slider.setMaximum(min(int(high - low), _SLIDER_STEPS) if is_even else _SLIDER_STEPS)
        self.slider.setSingleStep(max(self.slider.maximum() // 100, 1))
        self.slider.setPageStep(max(self.slider.maximum() // 10, 1))
        self.slider.valueChanged.connect(self._slide)
        self.field.valueChanged.connect(lambda value: self.edited.emit(parameter.check(value)))
        self.field.refused.connect(self.refused)
        if in_line:
            self.slider.setMinimumWidth(50)
            self.slider.setMaximumWidth(130)
            self.field.setFixedWidth(48)
            self.setLayout(row(label(parameter.label, "quiet"), self.slider, self.field, spacing=8))
        else:
            heading = row(label(parameter.label, wrap=True), self.field)
            self.setLayout(column(heading, self.slider, spacing=2))
        self.slider.setVisible(slider)

    def show_value(self, value: Value) -> None:
        with QSignalBlocker(self.field), QSignalBlocker(self.slider):
            if self.field.value() != value:  # Setting it anyway would erase what is being typed.
                self.field.setValue(float(value))
            if self._slider_value() != value:
                place = place_of(self.parameter, float(value))
                self.slider.setValue(round(place * self.slider.maximum()))

    def _slider_value(self) -> Value:
        return value_at(self.parameter, self.slider.value() / self.slider.maximum())

    def _slide(self) -> None:
        if (value := self._slider_value()) != self.field.value():
            self.edited.emit(value)


def make_editor(parameter: Parameter) -> Editor:
    if isinstance(parameter.default, bool):
        return SwitchEditor(parameter)
    if isinstance(parameter.default, str):
        return ChoiceEditor(parameter)
    return NumberEditor(parameter)


def option(
    default: Value, title: str, help: str, limits: tuple[float, float], *, log: bool = False
) -> Parameter:
    """Declare one of the window's own numbers, to get an editor like a method's."""
    return Parameter(title, default, title, help, limits, (), log, False, ())
