\version "2.12.0"
\include "deutsch.ly"
#(set-global-staff-size 18)
#(define-markup-command (shout layout props n text) (number? markup?) (interpret-markup layout props text))
\header { title = \markup \column { "A song" \concat { \char ##x41 b } } piece = "I" copyright = \markup \fromproperty #'header:piece }
dolce = #(make-dynamic-script "dolce")
twice = #(define-music-function (parser location n m) (number? ly:music?) #{ \repeat unfold $n $m #})
both = -. ^\markup \shout #2 "ho"
global = { \key f \major \time 3/4 \partial 4 \tempo "Lento" 4 = 60 }
tune = \relative c' {
  \global \autoBeamOff c4\dolce | \repeat volta 2 { f8[ g] a4( b) ~ | b2\both \breathe \acciaccatura d8 c4\< }
  \alternative { { \times 2/3 { a4 g f } e='4\! } { \afterGrace f2\trill { e16[ f] } r4\fermata } }
  \mark \default \cadenzaOn \twice #2 { h16 c } \bar "||" \cadenzaOff R2.*2 \bar ":|"
}
upper = \relative c'' { \global <a c>4-1\arpeggio << { q2. } \\ { f4 \change Staff = "low" c c } >>
  #(set-octavation 1) \repeat tremolo 6 { a16 c } \tag #'score { c2.:16 } \set Score.repeatCommands = #'((volta "1.") end-repeat) }
\score { <<
  \chords { s4 f2.:maj7/a g:m7.5-^3 }
  \context Voice = "v" \tune
  \new Lyrics \lyricsto "v" { \set stanza = "1." A -- men __ _ so~it "be" \skip 4 }
  \new PianoStaff \with { instrumentName = "Piano" \remove "Bar_engraver" } <<
    \new Staff \removeWithTag #'part \upper
    \new Dynamics { s4\p\sustainDown s2.\sustainUp^\markup { \note #"4" #1 = 80 } }
    \new Staff = "low" { \clef "bass_8" \once \override Stem #'transparent = ##t \partcombine { f4 } { f,4 } }
  >>
  \figures { <6 4+>4 <[_-] 5/>2. }
>> \layout { \context { \Staff \name Small \alias Staff } } \midi { \tempo 4. = 50 } }
\markup \fill-line { "" "The end" }
