// Codes and their meanings, under an element or as a list of their own.

#import "style.typ": *
#import "links.typ": *

#let _meaning(row) = {
  row.title
  if row.notes != () { if row.title != "" { linebreak() } + small(row.notes.join("\n")) }
}

// Wide enough for all but the odd long value, which wraps.
#let _width(rows) = {
  let lengths = rows.map(row => row.value.len()).sorted()
  let usual = lengths.at(calc.floor(lengths.len() * 0.9))
  let longest-word = calc.max(..rows.map(row => calc.max(..row.value.split(" ").map(str.len))))
  calc.clamp(calc.max(usual, longest-word), 5, 30) * 5pt + 10pt
}

#let _cells(row) = (mono(weight: "bold", row.value), _meaning(row))

#let codes-in-place(codes) = {
  if codes.title != "" {
    block(sticky: codes.rows != (), above: 10pt, below: 5pt, text(size: 9pt, {
      bold(codes.title)
      if codes.is_elsewhere {
        [: ] + text(fill: accent, link-to(codes.anchor)[see the code lists] + page-of(codes.anchor, before: ", page "))
      } else if codes.rows == () [: none are listed, so any value passes]
    }))
  }
  if codes.rows != () {
    // A list of bare values, such as units, reads better as a line than as a column.
    block(spacing: 6pt, if codes.rows.all(row => row.title == "" and row.notes == ()) {
      mono(weight: "bold", codes.rows.map(row => row.value).join(", "))
    } else {
      grid(columns: (_width(codes.rows), 1fr), row-gutter: 5.5pt, ..codes.rows.map(_cells).flatten())
    })
  }
}

#let code-list(codes, head: ("Code", "Meaning"), least-width: 0pt) = {
  block(sticky: true, above: 14pt, below: 5pt, target(codes.anchor) + heading(level: 2, codes.title))
  if codes.rows != () {
    let width = calc.max(_width(codes.rows) + 6pt, least-width)
    // A long list of brief entries goes two abreast, which halves its pages.
    let is-brief = width < 90pt and codes.rows.all(row => row.notes == () and row.title.len() < 70)
    let abreast = if codes.rows.len() > 60 and is-brief { 2 } else { 1 }
    listing((width, 1fr) * abreast, head * abreast, codes.rows.map(_cells))
  }
}
