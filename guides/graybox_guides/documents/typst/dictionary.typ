// The data dictionary: each field against each situation.
// It has no links, since Typst would lay the whole table out again once it knew where they lead.

#import "style.typ": *

#let _most-in-words = 3
#let _most-in-letters = 12
#let _letters = (Required: "R", Conditional: "C", Recommended: "Rec", Optional: "O", Discouraged: "D", "Not used": "–")

#let _usage(word, in-letters) = {
  let shown = if in-letters { _letters.at(word, default: word) } else { word }
  if word == "Required" { bold(shown) } else { shown }
}

// One cell holds all of a row's usages: rows mostly repeat, so Typst lays out few of them, and cells are slow.
#let _across(width, cells) = stack(dir: ltr, ..cells.map(cell => block(width: width, cell)))
#let _usages(words, width, in-letters) = _across(width, words.map(word => _usage(word, in-letters)))

#let _field(row) = if row.element == "" {
  (
    mono(weight: "bold", snug(row.segment)),
    table.cell(colspan: 2, bold(row.title) + if row.loop != "" { small(size: 7.5pt)[ (#row.loop loop)] }),
  )
} else {
  (mono("\u{a0}" + row.element), row.title, row.size)
}

#let data-dictionary(it) = {
  let count = it.columns.len()
  let in-letters = count > _most-in-words
  let width = if not in-letters { 70pt } else { calc.min(30pt, 216pt / calc.min(count, _most-in-letters)) }
  let head(title) = if in-letters {
    let lines = if width < 24pt { shortened(title, 24) } else { snug(shortened(title, 44), fits: 16) }
    rotate(-90deg, reflow: true, block(width: if title.len() > 22 and width >= 24pt { 92pt } else { auto }, lines))
  } else { pad(right: 4pt, snug(shortened(title, 200), fits: 13)) }

  let key = _letters.pairs().filter(((word, _)) => it.rows.any(row => word in row.usages))
  block(sticky: true, below: 7pt)[
    An element's usage holds when its segment is sent. Where it is conditional, the gray box says when.
    #if in-letters [\ #key.map(((word, letter)) => bold(letter) + " " + lower(word)).join(h(12pt))]
  ]
  set text(size: 8.5pt)
  // More situations than fit across the page go on to another table.
  for chosen in range(count).chunks(_most-in-letters) {
    block(below: 18pt, listing(
      (56pt, 1fr, 46pt, width * chosen.len() + 6pt),
      ("Field", "Name", "X12", _across(width, chosen.map(n => head(it.columns.at(n))))),
      it.rows.map(row => (.._field(row), _usages(chosen.map(n => row.usages.at(n)), width, in-letters))),
      inset: (x: 3pt, y: 3pt),
      fill: (_, y) => if y > 0 and it.rows.at(y - 1).element == "" { gray },
    ))
  }
}
