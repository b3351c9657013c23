"""The event that an attribute is on, with all that the attribute may change."""

from collections.abc import Callable
from dataclasses import dataclass, field
from fractions import Fraction

from cnconvert.model import Direction, Event, Mark, Note
from cnconvert.readers.tenuto.form import Form
from cnconvert.readers.tenuto.reporter import Reporter
from cnconvert.readers.tenuto.staves import Staff, StaffVoice
from cnconvert.readers.tenuto.syntax import Attribute, Value
from cnconvert.readers.tenuto.values import Values


@dataclass(slots=True)
class Context:
    """What is the same for the whole score."""

    reporter: Reporter
    values: Values
    form: Form
    staves: dict[str, Staff]
    resolution: int

    def quarters(self, ticks: int) -> str:
        """A length, for messages."""
        count = Fraction(ticks, self.resolution)
        return f"{count} quarter{'s' if count > 1 else ''}"


@dataclass(slots=True)
class Site:
    context: Context
    staff: Staff
    voice: StaffVoice
    event: Event
    notes: list[Note]  # all of the event's, or the one in a chord that carries the attribute
    attributes: tuple[Attribute, ...]
    after: bool = False  # a grace note that follows its host
    blank: bool = False  # a rest that is not printed
    _named: dict[str, Attribute] | None = field(default=None, init=False)

    @property
    def values(self) -> Values:
        return self.context.values

    @property
    def tick(self) -> int:
        return self.event.onset

    def arguments(self, attribute: Attribute, least: int, most: int | None = None) -> list[Value]:
        most = least if most is None else most
        if not least <= len(attribute.arguments) <= most:
            count = f"{least} to {most} arguments" if least < most else f"{most} argument{'' if most == 1 else 's'}"
            self.context.reporter.fail("E4002", f"`.{attribute.name}` takes {count}", attribute.token)
        return attribute.arguments

    def argument(self, attribute: Attribute) -> Value:
        return self.arguments(attribute, 1)[0]

    def find(self, name: str) -> Attribute | None:
        if self._named is None:
            self._named = {attribute.name: attribute for attribute in self.attributes}
        return self._named.get(name)

    def say(self, direction: Direction, text: str) -> None:
        """What two voices of a staff say at one time is printed once."""
        if self.staff.said.setdefault((self.tick, text), self.event) is self.event:
            self.staff.directions.append(direction)

    def mark(self, mark: Mark) -> None:
        if mark not in self.event.marks:
            self.event.marks += (mark,)


Handler = Callable[[Site, Attribute], None]
