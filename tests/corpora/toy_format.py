"""A plugin for the tests: a line of MIDI keys, and words that make its reader or writer misbehave."""

import os
import re
import signal
import time
from pathlib import Path

from cnconvert.model import Bar, Event, Meter, Movement, Note, Part, Score, Voice


def read(source, options, log):
    events = []
    for word in source.text(log).split():
        command, _, path = word.partition("=")
        if word.isdigit():
            events.append(Event(len(events), 1, [Note(int(word))]))
        elif command == "mark":  # says which process has the file, and which started that one
            with Path(path).open("a") as file:
                file.write(f"{os.getpid()} {os.getppid()}\n")
        elif command == "await":
            while not Path(path).exists():
                time.sleep(0.01)
        elif word == "hang":
            re.fullmatch("(a+)+b", "a" * 99)  # in C code, where no other thread can run
        elif word == "die":
            os.kill(os.getpid(), signal.SIGKILL)
        elif word == "raise":
            raise KeyError("a fault of the reader")
        elif word == "print":
            print("chatter", flush=True)
        elif word == "warn":
            log.tally("odd-word", "an odd word")
        else:
            log.fail("syntax", f"{word!r} is no key")
    bars = [Bar(4 * index, 4, index + 1, Meter(4, 4)) for index in range(-(-len(events) // 4))]
    return Score([Movement(1, bars, [Part("Melody", [Voice(events)])])])


def write(score, options, log):
    """Loses the key that TOY_LOSES names."""
    keys = [str(event.notes[0].pitch) for event in score.movements[0].parts[0].voices[0].events if event.notes]
    return " ".join("1" if key == os.environ.get("TOY_LOSES") else key for key in keys) + "\n"


def write_pages(score, options, log):
    return write(score, options, log).split()
