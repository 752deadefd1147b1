// The colours and type that every part shares. They match sections.css and word/styles.xml.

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

#let mono = text.with(font: "DejaVu Sans Mono", size: 0.86em, style: "normal")
#let bold = text.with(weight: 600)
#let small = text.with(size: 8.5pt, fill: soft)

#let shortened(words, most) = {
  let letters = words.replace("\n", " ").clusters()
  if letters.len() > most { letters.slice(0, most - 1).join() + "…" } else { letters.join(default: "") }
}

#let tag(words, colour: soft, back: none) = h(1.5pt) + box(
  stroke: 0.4pt + colour.lighten(45%),
  fill: back,
  radius: 2pt,
  inset: (x: 2.5pt),
  outset: (top: 1.8pt, bottom: 2.2pt),
  text(size: 7.5pt, fill: colour, style: "normal", words),
)

#let notice(words, colour: warn, back: warn-back) = block(
  width: 100%,
  fill: back,
  stroke: (left: 3pt + colour),
  inset: (x: 12pt, y: 10pt),
  text(size: 11pt, words),
)
