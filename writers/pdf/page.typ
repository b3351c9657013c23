// Lays out the systems 0.svg, 1.svg and so on, under the texts in score.json. Lengths there are millimetres.
#let score = json("score.json")
#let sides = (left: left, centre: center, right: right)
#let room = (score.height - 2 * score.margin) * 1mm

#set document(title: score.title, author: score.composer, date: none)
#set text(font: score.fonts, size: 10.5pt)
#set block(spacing: 3mm)
#set page(
  width: score.width * 1mm,
  height: score.height * 1mm,
  margin: score.margin * 1mm,
  footer-descent: 2mm,
  footer: context {
    let number = counter(page).get().first()
    align(center, text(8pt, if number == 1 { score.rights } else { str(number) }))
  },
)

#let credits(below) = for credit in score.credits.filter(credit => credit.below == below) {
  block(width: 100%, align(sides.at(credit.side), credit.text))
}

#if score.title != "" { block(width: 100%, below: 5mm, align(center, text(20pt, score.title))) }
#if score.subtitle != "" { block(width: 100%, align(center, text(12pt, score.subtitle))) }
#credits(false)
#if score.left + score.right != "" {
  grid(columns: (2fr, 3fr), gutter: 10mm, align: (left + bottom, right + bottom), score.left, score.right)
}

// A system too tall for its page is drawn smaller.
#context {
  let under-titles = (score.height - score.margin) * 1mm - here().position().y - 6mm
  for (number, height) in score.systems.enumerate() {
    let most = if number == 0 { calc.max(under-titles, room / 2) } else { room }
    block(width: 100%, align(center, image(str(number) + ".svg", height: calc.min(height * 1mm, most))))
  }
}
#credits(true)
