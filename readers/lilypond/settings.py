"""Gives each setting to its context, and knows which properties are in force as the walk goes on."""

from dataclasses import replace
from fractions import Fraction
from typing import Any

from cnconvert.readers.lilypond.contexts import LEVELS, Context, Level, Stated, Tree
from cnconvert.readers.lilypond.music import ContextName, Group, Music, Setting
from cnconvert.readers.lilypond.pitches import MIDDLE_C, Pitch
from cnconvert.readers.lilypond.walking import Cursor, State

_OF_THE_SCORE = {"measureLength", "measurePosition", "timing", "timeSignatureFraction", "repeatCommands", "whichBar"}
_OF_THE_SCORE |= {"currentBarNumber", "tempoWholesPerMinute", "tempoHideNote", "skipBars"}
_OF_THE_SCORE |= {"TimeSignature.style", "TimeSignature.stencil", "TimeSignature.transparent"}
_MOST_PROPERTIES = 200  # in force in one context; LilyPond has far more, of which few matter here


class Settings:
    def __init__(self, tree: Tree, context_types: dict[str, str]) -> None:
        self._tree, self._context_types = tree, context_types
        self._in_force: dict[Context, dict[str, Any]] = {}

    def in_force(self, context: Context) -> dict[str, Any]:
        if context not in self._in_force:
            holders = reversed(context.lineage())
            self._in_force[context] = {name: value for one in holders for name, value in one.properties.items()}
        return self._in_force[context]

    def apply(self, setting: Setting, cursor: Cursor, state: State) -> None:
        name, value = setting.name, setting.value
        target = self._target(setting, cursor)
        if not target or not name or (state.follows and target.level is Level.SCORE):
            return
        if name == "change":
            if target.level is Level.VOICE:
                target.parent = self._tree.staff_named(value)
            return
        if name == "key" and isinstance(value, tuple) and isinstance(value[0], Pitch):
            value = (value[0].moved(MIDDLE_C, state.interval), value[1])
        if name == "stanza":
            target.once[name] = value  # it is printed before one syllable
            return
        stated = Stated(cursor.time, name, value, setting.spot)
        (self._tree.score if name in _OF_THE_SCORE else target).history.append(stated)
        if setting.once:
            (cursor.context if cursor.context.level is Level.VOICE else target).once[name] = value
            if name in _OF_THE_SCORE:
                self._tree.score.history.append(stated._replace(name=f"once {name}"))
        elif name != "barCheck" and len(target.properties) < _MOST_PROPERTIES:
            if value is None:
                target.properties.pop(name, None)
            else:
                target.properties[name] = value
            self._in_force.clear()

    def _target(self, setting: Setting, cursor: Cursor) -> Context | None:
        context_type = self._context_types.get(setting.context, setting.context)
        if context_type and (holder := self._tree.holder(cursor.context, context_type)):
            return holder
        if not context_type or LEVELS.get(context_type) is Level.VOICE:
            cursor.context = self._tree.bottom(cursor.context, setting.spot)
        elif LEVELS.get(context_type) is Level.STAFF and cursor.context.level in (Level.SCORE, Level.GROUP):
            cursor.context = self._tree.enter(cursor.context, ContextName(context_type), setting.spot)
        else:
            return None
        return cursor.context

    def modify(self, context: Context, music: Music, time: Fraction) -> None:
        if isinstance(music, Group):
            for child in music.children:
                self.modify(context, child, time)
        elif isinstance(music, Setting) and music.name != "change":
            self.apply(replace(music, context=context.type), Cursor(time, context), State())
