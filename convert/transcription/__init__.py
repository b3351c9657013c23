"""From played notes to notation, for any format that records a performance.

A reader fills a `recording.Recording`, and `movement.transcribe` takes it through these steps:

1. `beat_tracking` finds the beats if the file's do not fit, and `retiming` moves the recording on to them.
   Strums (`broken_chords`), flams (`drums`) and `swing` are undone. `timing` judges each player exact, loose or free.
2. `pickup` and `beats` lay out the bars and their beats.
3. `drafts` takes each player through:
   a. `ornaments`, which folds `rolls`, `trills` and `graces` into signs, sharing an `ornament_search`;
   b. `chord_joining`, which gives one start to notes that were meant together;
   c. `quantising`, which puts onsets on `grids`, by `loose_fitting` and `length_hints` unless they are exact;
      or for a person's playing `played_onsets` and `crushed_notes`, in place of both b and c;
   d. `hands`, which parts a keyboard between two staves, and `broken_chords`, which damps ringing arpeggios;
   e. `lengths`, which finds ends and staccato, with `hold_time`, `end_places` and `known_touches`;
      or for a person's playing `played_lengths`, and for a kit `drums`;
   f. `voices`, or `single_lines` if a number of voices was asked for;
   g. `dynamics`.
4. `parts`, `events` and `pedals` turn the drafts into the model.
5. `headings` adds keys, sections and the marks that `tempo` chooses.
6. `keeping` stores the performance beside the notation.

A strike's `start` and `stop` are as played, in the recording's *ticks*. Its `onset` and `end` are as written, in the
much finer *units* of `beats.Beats`. A *spread* is the standard deviation of a player's onsets about their places, and
a *gate* the share of its written length for which a note is held. A constant named `..._PARTS` divides a quarter note,
unless it says otherwise.

The thresholds and costs at the top of each module were developed on the piano pieces of the ASAP dataset that
`benchmarks.midi_import` scores: as exported, with 15 ms of random error, and (for `hands`) merged on one track. No
script fits them, and no pieces were held out. That benchmark does not score dynamics, tempo marks, pickups or pedals,
whose numbers only the short probes in `tests/midi_reading` check. Run both after changing a number.

The numbers for a person's playing, and those of `hands` again, were tuned on the performances that
`benchmarks.midi_played` does not hold out.
"""
