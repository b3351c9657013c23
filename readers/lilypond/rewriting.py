r"""The functions that make other music out of music: `\relative`, `\fixed`, and those that choose by tags."""

from collections.abc import Callable
from dataclasses import replace

from cnconvert.readers.lilypond.files import Files
from cnconvert.readers.lilypond.music import Form, Group, Head, Music, Post, Setting, Step, sequence
from cnconvert.readers.lilypond.pitches import PLAIN_C, Pitch

_UNREACHED = (Form.ABSOLUTE, Form.TRANSPOSED, Form.AUTO_CHANGE)
_LISTS = (Form.SEQUENCE, Form.TOGETHER, Form.ALTERNATIVES)


class Relative:
    """Gives each note its octave from the one before it in the text, whatever the order in time."""

    def __init__(self, start: Pitch, files: Files, is_old: bool) -> None:
        """By the old rules, what follows `<< >>` goes on from its first part, and each ending from the repeat."""
        self._last, self._files, self._is_old = start.place, files, is_old

    def apply(self, music: Music) -> Music:
        if isinstance(music, Step):
            return self._step(music) if music.heads else music
        if isinstance(music, Setting):
            if music.name == "octaveCheck":
                self._last += self._checked(self._nearest(music.value), music.value.place, music.spot)
            elif music.name == "resetRelativeOctave":
                self._last = music.value.place
            return music
        if music.form in _UNREACHED:
            return music
        children, start, first_end = [], self._last, None
        for child in music.children:
            children.append(self.apply(child))
            first_end = self._last if first_end is None else first_end
            if self._is_old and music.form is Form.ALTERNATIVES:
                self._last = start
        if self._is_old and music.form in (Form.TOGETHER, Form.VOICES) and first_end is not None:
            self._last = first_end
        return Group(music.spot, music.form, tuple(children), music.value)

    def _step(self, step: Step) -> Step:
        heads = [self._head(head, step.spot) for head in step.heads]
        if heads[0].pitch:
            self._last = heads[0].pitch.place
        return Step(step.spot, step.sort, step.duration, tuple(heads), step.posts, step.content)

    def _head(self, head: Head, spot: int) -> Head:
        if not head.pitch:
            return head
        place = self._nearest(head.pitch) + 7 * ((head.pitch.place - PLAIN_C.place) // 7)
        if head.checked_octave is not None:
            place += self._checked(place, PLAIN_C.up(head.checked_octave).place + place % 7, spot)
        self._last = place
        return Head(Pitch(place, head.pitch.alter), 0, head.accidental, None, head.posts, head.tweaks)

    def _nearest(self, pitch: Pitch) -> int:
        return self._last + (pitch.place - self._last + 3) % 7 - 3

    def _checked(self, place: int, wanted: int, spot: int) -> int:
        """Returns the correction."""
        if place != wanted:
            self._files.warn("lilypond-octave-check", "an octave check fails; the octave that it names is taken", spot)
        return wanted - place


def raised(music: Music, octaves: int) -> Music:
    if isinstance(music, Step):
        heads = tuple(replace(head, pitch=head.pitch and head.pitch.up(octaves)) for head in music.heads)
        return replace(music, heads=heads)
    if isinstance(music, Setting) or music.form is Form.ABSOLUTE:
        return music
    return replace(music, children=tuple(raised(child, octaves) for child in music.children))


def filtered(music: Music, keeps: Callable[[frozenset[str]], bool]) -> Music:
    """`keeps` is asked about the tags of whatever has some."""

    def is_kept(child: Music) -> bool:
        return not (isinstance(child, Group) and child.form is Form.TAGGED) or keeps(child.value)

    def kept_posts(posts: tuple[Post, ...]) -> tuple[Post, ...]:
        return tuple(post for post in posts if not post.tags or keeps(post.tags))

    def kept(music: Music) -> Music:
        if isinstance(music, Setting):
            return music
        if isinstance(music, Step):
            return replace(music, posts=kept_posts(music.posts)) if music.posts else music
        if not is_kept(music):
            return sequence(music.spot)
        children = filter(is_kept, music.children) if music.form in _LISTS else music.children
        return Group(music.spot, music.form, tuple(map(kept, children)), music.value)

    return kept(music)


def without_cues(music: Music) -> Music:
    if not isinstance(music, Group):
        return music
    if music.form is Form.QUOTING and music.value[1]:
        return without_cues(music.children[0])
    return replace(music, children=tuple(map(without_cues, music.children)))


def with_settings_changed(music: Music, change: Callable[[Setting], Setting]) -> Music:
    if isinstance(music, Group):
        return replace(music, children=tuple(with_settings_changed(child, change) for child in music.children))
    return change(music) if isinstance(music, Setting) else music
