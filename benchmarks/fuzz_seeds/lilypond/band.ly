\version "2.24.0"
\language "english"
riff = \fixed c { \tuplet 3/2 4 { e8\6 g a\5 \deadNote a b-flat\glissando b } <e b>2~ 2 \tweak style #'cross cqs'2 }
\parallelMusic one,two { c'1 | e1 | d'1 | f1 | }
\addQuote "q" \one
\book { \bookpart { \header { subtitle = "B" } \score { \new StaffGroup <<
  \new Staff \with { midiInstrument = "clarinet" } \transpose bf c' { \transposition bf \key d \dorian
    \repeat segno 2 { \one \volta 2 \fine \quoteDuring "q" { s1 } } } \addlyrics { la la }
  \new Staff { \clef "treble_8" \riff } \new TabStaff \with { stringTunings = \stringTuning <e, a, d g b e'> } \riff
  \drums { \repeat percent 2 { bd4 <sn hh>8 8 \parenthesize sn2 } }
  \new PianoStaff \autoChange { \compoundMeter #'((3 2 8)) c4. c''4 \ottava #1 \after 4 \f c''2\startTextSpan \jump "D.C." }
  \new Lyrics \lyricmode { a4 b2 }
>> } }
\score { \unfoldRepeats { \set Timing.measureLength = #(ly:make-moment 5/4) \repeat volta 3 { \scaleDurations 2/3 c'1\=1(
  \alternative { \volta 1,2 { d'\=1) } \volta 3 { e'\repeatTie } } } } } }
