"""The record of one reading: the choices given, and what had to be asked, assumed or refused."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from lekin_py.formats.tables.report import Answer, Choices, Fault, Question
from lekin_py.model.errors import InputError, suggestion
from lekin_py.model.shop.limits import check_limit
from lekin_py.model.shop.parts import TimeScale

MOST_FAULTS = 50


class TooManyFaultsError(Exception):
    """Reading on would tell the user nothing more."""


@dataclass
class Inquiry:
    """The questions, assumptions and faults of a reading that is under way.

    `choices` are the user's answers, and `settings` those that a workbook or a known export gives for itself. In our
    own workbook names are taken to the letter. `open_scale` is that of the shop which the table is to update, if any.
    """

    choices: Choices
    settings: dict[str, str] = field(default_factory=dict)
    is_own_workbook: bool = False
    open_scale: TimeScale | None = None
    questions: dict[str, Question] = field(default_factory=dict)
    assumptions: dict[str, None] = field(default_factory=dict)
    faults: list[Fault] = field(default_factory=list)

    def chosen(self, key: str) -> str | None:
        """The answer given for `key`, if any. A choice for "column:Sheet!Header" may leave the sheet out."""
        kind, _, name = key.partition(":")
        keys = (key, f"{kind}:{name.partition('!')[2]}") if kind == "column" and "!" in name else (key,)
        return next((self.choices[key] for key in keys if self.choices.get(key)), None) or self.settings.get(key)

    def ask(
        self,
        key: str,
        text: str,
        answers: Mapping[str, str],
        assumed: str | None = None,
        told: str = "",
        *,
        takes_any: bool = False,
    ) -> str | None:
        """Note a question, and give the answer in force. Without a choice or an `assumed` answer, it blocks.

        `told` says what was `assumed`, if anything, and stands for the question until a choice is made. If it
        `takes_any`, the `answers` are only examples.
        """
        if key not in self.questions:
            chosen = self.chosen(key)
            if chosen and answers and chosen not in answers and not takes_any:
                self.refuse(f"{key} cannot be {chosen!r}{suggestion(chosen, answers)}")
                chosen = assumed or next(iter(answers))
            if chosen and key in self.settings and key not in self.choices:
                return chosen
            text = told if told and assumed and not chosen else text
            offered = [Answer(value, label) for value, label in answers.items()]
            self.questions[key] = Question(key, text, offered, chosen or assumed, not (chosen or assumed), takes_any)
            if assumed and not chosen:
                self.assume(text)
        return self.questions[key].answer

    def start(self) -> str | None:
        """When the plan starts: as chosen, or as in the shop that is being updated. Else it is asked."""
        if self.open_scale and self.open_scale.origin and not self.chosen("start"):
            return self.open_scale.origin
        return self.ask("start", "The table has dates. When does the plan start (such as 2027-01-04T06:00)?", {})

    def assume(self, text: str) -> None:
        """Note an assumption, to be told once."""
        self.assumptions[text] = None

    def assume_of_floor(self, text: str) -> None:
        """Note an assumption about machines, crews or tools. A shop that is being updated has its own."""
        if not self.is_update:
            self.assume(text)

    def refuse(self, message: str, sheet: str = "", row: int | None = None, column: int | None = None) -> None:
        """Note a fault at a place. The reading goes on until there are too many."""
        self.faults.append(Fault(message, sheet, row, column))
        if len(self.faults) >= MOST_FAULTS:
            raise TooManyFaultsError

    def check_limit(self, count: int, most: int, what: str) -> None:
        """End the reading at once, with a fault, if `count` is above `most`."""
        try:
            check_limit(count, most, what)
        except InputError as error:
            self.faults.insert(0, Fault(str(error)))
            raise TooManyFaultsError from None

    def is_waiting_for(self, key: str) -> bool:
        return key in self.questions and self.questions[key].blocks

    @property
    def is_update(self) -> bool:
        """Whether the table is to update a shop, and not to make a new one."""
        return self.open_scale is not None

    @property
    def is_blocked(self) -> bool:
        """Whether a fault or an open question keeps the shop from being made."""
        return bool(self.faults) or self.is_waiting

    @property
    def is_waiting(self) -> bool:
        """Whether a question is open."""
        return any(question.blocks for question in self.questions.values())
