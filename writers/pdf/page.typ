// Sets the pages that the input `score` describes, or with no pages only measures its texts. Lengths there are millimetres.
#let score = json(bytes(sys.inputs.score))
#let sides = (left: left, centre: center, right: right)
#let width = (score.width - 2 * score.margin) * 1mm

#set document(title: score.title, author: score.author, date: none)
#set text(font: score.fonts, size: 11pt)
#set block(spacing: 0mm)
#set page(
  width: score.width * 1mm,
  height: score.height * 1mm,
  margin: score.margin * 1mm,
  footer-descent: 3mm,
  footer: context if here().page() > 1 { align(center, text(9pt, str(here().page()))) },
)

#let diagram(chord) = {
  let (across, down) = (1.9mm, 2.4mm)
  let stopped = chord.frets.filter(fret => fret != none and fret > 0)
  let first = calc.min(chord.first_fret, ..stopped)
  let frets = calc.min(12, calc.max(chord.height, 1, ..stopped.map(fret => fret - first + 1)))
  let neck = (chord.frets.len() - 1) * across
  let at(x, y, body) = place(dx: x - 5mm, dy: y - 2mm, box(width: 10mm, height: 4mm, align(center + horizon, body)))
  let level(fret) = (fret - first + 0.5) * down
  let board = box(width: neck, height: frets * down, {
    for string in range(chord.frets.len()) { place(dx: string * across, line(angle: 90deg, length: frets * down, stroke: 0.4pt)) }
    for fret in range(frets + 1) {
      place(dy: fret * down, line(length: neck, stroke: if fret == 0 and first <= 1 { 1.4pt } else { 0.4pt }))
    }
    if first > 1 { at(neck + 2.4mm, down / 2, text(7pt, str(first))) }
    for barre in chord.barres {
      place(line(start: (barre.first * across, level(barre.fret)), end: (barre.last * across, level(barre.fret)), stroke: 1mm))
    }
    for (string, fret) in chord.frets.enumerate() {
      if fret == none { at(string * across, -1.4mm, text(7pt, "×")) }
      else if fret == 0 { at(string * across, -1.4mm, circle(radius: 0.55mm, stroke: 0.4pt)) }
      else { at(string * across, level(fret), circle(radius: 0.7mm, fill: black)) }
    }
    for (string, finger) in chord.fingers.enumerate() { at(string * across, frets * down + 1.6mm, text(6pt, finger)) }
  })
  box(inset: (x: 3mm, bottom: 3mm), baseline: 100%, align(center, stack(spacing: 3.5mm, text(9pt, chord.name), board)))
}

#let heading = {
  let line(body, side, size, below) = if body != "" { block(width: 100%, inset: (bottom: below), align(side, text(size, body))) }
  line(score.part, left, 12pt, 2mm)
  line(score.title, center, 21pt, 4.5mm)
  line(score.subtitle, center, 13pt, 3mm)
  line(score.centre, center, 11pt, 3mm)
  if score.left + score.right != "" {
    let columns = if score.left == "" { (0mm, 1fr) } else if score.right == "" { (1fr, 0mm) } else { (1fr, 1fr) }
    block(inset: (bottom: 1mm), grid(columns: columns, gutter: 8mm, align: (left + bottom, right + bottom), score.left, score.right))
  }
  if score.diagrams != () { block(width: 100%, inset: (top: 3mm), align(center, score.diagrams.map(diagram).join(sym.zws))) }
}

// Its last line stands in the margin.
#let rights = if score.rights != "" { block(width: 100%, align(center, text(8pt, score.rights))) }

#let stanzas(numbers) = {
  let chosen = numbers.map(number => score.stanzas.at(number))
  if chosen.len() == 1 { align(sides.at(chosen.first().side), block(align(left, chosen.first().text))) }
  else { align(center, grid(columns: chosen.len(), column-gutter: 10mm, align: left, ..chosen.map(stanza => stanza.text))) }
}

#if score.pages == none {
  context {
    let size(body) = measure(body, width: width)
    let stanzas = score.stanzas.map(stanza => size(stanza.text)).map(size => (size.width.mm(), size.height.mm()))
    [#metadata((taken: (size(heading).height + size(rights).height).mm(), stanzas: stanzas)) <sizes>]
  }
} else {
  place(bottom, dy: 5mm, rights)
  heading
  for (number, rows) in score.pages.enumerate() {
    if number > 0 { pagebreak() }
    for row in rows {
      v(row.gap * 1mm - 0.02mm) // less a hair, so that rounding cannot push a row off a full page
      if row.svg == none { block(width: 100%, stanzas(row.stanzas)) }
      else { block(width: 100%, align(center, image(bytes(row.svg), format: "svg", height: row.height * 1mm))) }
    }
  }
}
