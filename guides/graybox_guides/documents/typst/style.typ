// The colours, type and small pieces that every part shares. They match sections.css.

#let ink = rgb("#1a2230")
#let soft = rgb("#566070")
#let hairline = 0.5pt + rgb("#d9dde3")
#let gray = rgb("#eceef1")
#let accent = rgb("#1d4f91")
#let bad = rgb("#b3261e")
#let bad-back = rgb("#fdecea")
#let warn = rgb("#8a5a00")
#let warn-back = rgb("#fff4d6")
#let good = rgb("#17663a")
#let good-back = rgb("#e4f4ea")

#let mono = text.with(font: "DejaVu Sans Mono", size: 0.86em, style: "normal")
#let bold = text.with(weight: 600)
#let small = text.with(size: 8.5pt, fill: soft)

// Something short is kept on one page. Something long must be free to break, or it would run off the foot.
#let is-long(words) = words.len() > 500 or words.split("\n").len() > 8

#let shortened(words, most) = {
  let letters = words.replace("\n", " ").clusters()
  if letters.len() > most { letters.slice(0, most - 1).join() + "…" } else { letters.join(default: "") }
}

// For a narrow column: a word moves to the next line whole, and is split only if it does not fit there either.
#let snug(words, fits: 8) = if words.len() <= fits or is-long(words) { words } else {
  words.split(" ").map(word => if word.len() <= fits { word } else { box(word.clusters().join(box())) }).join(" ")
}

#let tag(words, colour: soft, back: none) = box(
  stroke: 0.4pt + colour.lighten(45%),
  fill: back,
  radius: 2pt,
  inset: (x: 2.5pt),
  outset: (top: 1.8pt, bottom: 2.2pt),
  text(size: 7.5pt, fill: colour, style: "normal", words),
)

#let rule-id(id) = mono(size: 7pt, fill: soft, if id.len() < 60 { box(id) } else { id })

#let notice(words) = block(
  width: 100%,
  fill: warn-back,
  stroke: (left: 3pt + warn),
  inset: (x: 12pt, y: 10pt),
  text(size: 11pt, words),
)

// A table whose head repeats on every page. A row is an array of cells.
#let listing(columns, head, rows, ..options) = table(
  columns: columns,
  stroke: (_, y) => (bottom: if y == 0 { 0.7pt + soft } else { hairline }),
  inset: (x: 3pt, y: 3.6pt),
  ..options,
  table.header(..head.map(title => table.cell(align: bottom, small(weight: 600, title)))),
  ..rows.flatten(),
)
