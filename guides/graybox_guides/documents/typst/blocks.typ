// Paragraphs, tables, lists and gray boxes, as blocks.py defines them.

#import "style.typ": *
#import "runs.typ": runs, target

#let _marks = (
  rule: move(dy: 1pt, square(size: 5pt, fill: ink)),
  outside: move(dx: 0.4pt, dy: 1.4pt, square(size: 4.2pt, stroke: 0.8pt + ink)),
)
// By style: the margin that a label hangs in, and how many characters fit there.
#let _margins = (fact: (70pt, 16), example: (48pt, 8), code: (38pt, 6), long-code: (96pt, 18))

#let _hanging(it, body) = {
  let (width, fits) = _margins.at(it.style)
  let label = runs(it.label)
  block(spacing: 5.5pt, inset: (left: width), par({
    h(-width) + if it.label_length <= fits { box(width: width, label) } else { label + [ ] + h(5pt) }
    body
  }))
}

#let _paragraph(it) = {
  let body = target(it) + runs(it.runs)
  if it.style in _margins { return _hanging(it, body) }
  if it.style in _marks {
    return block(spacing: 7.5pt, inset: (left: 11pt), breakable: it.is_long, {
      place(dx: -11pt, pdf.artifact(_marks.at(it.style)))
      par(body)
    })
  }
  if it.style == "heading" { return heading(level: it.depth, outlined: false, bookmarked: true, body) }
  if it.style == "title" { return block(sticky: true, above: 10pt, below: 5.5pt, par(bold(body))) }
  if it.style == "note" { return par(text(style: "italic", body)) }
  if it.style == "small" { return par(small(body)) }
  if it.style == "figure" { return block(width: 100%, sticky: it.has_caption, align(center, body)) }
  if it.style == "caption" { return align(center, par(small(body))) }
  if it.style == "preformatted" { return block(inset: (left: 11pt), par(mono(body))) }
  if it.depth > 0 { pad(left: calc.min(it.depth, 5) * 14pt, par(body)) } else { par(body) }
}

// A row and its detail share their first cell, which keeps a short pair on one page.
#let _cells(row, blocks) = {
  let cells = row.cells.map(runs)
  cells.at(0) = target(row) + cells.at(0)
  if row.detail != () {
    cells.at(0) = table.cell(rowspan: 2, breakable: row.is_long, cells.at(0))
    let inset = (left: 3pt, right: 0pt, top: 1pt, bottom: 6pt)
    cells.push(table.cell(colspan: cells.len() - 1, inset: inset, stroke: (top: none), blocks(row.detail)))
  } else if row.is_shaded { cells = cells.map(cell => table.cell(fill: gray, cell)) }
  cells
}

#let _table(it, blocks) = {
  let head = if it.head == none { () } else {
    let cell(title) = table.cell(align: bottom, stroke: (bottom: 0.7pt + soft), small(weight: 600, runs(title)))
    (table.header(..it.head.cells.map(cell)),)
  }
  set text(size: if it.kind == "dense" { 8.5pt } else if it.kind == "grid" { 9pt } else { 1em })
  block(spacing: 8pt, breakable: it.kind != "grid", table(
    columns: it.widths.map(share => share * if it.kind == "grid" { 1% } else { 1fr }),
    stroke: if it.kind == "grid" { 0.5pt + rgb("#b8bec7") } else { (rest: none, top: hairline) },
    fill: if it.kind == "grid" { white },
    inset: (x: if it.kind == "grid" { 5pt } else { 3pt }, y: if it.kind == "elements" { 5pt } else { 3.4pt }),
    ..head,
    ..it.rows.map(row => _cells(row, blocks)).flatten(),
  ))
}

#let _group(it, blocks) = {
  let body = target(it) + blocks(it.blocks)
  if it.kind == "box" {
    set par(spacing: 7.5pt)
    block(width: 100%, fill: gray, inset: (x: 8pt, y: 7pt), spacing: 7pt, breakable: it.is_long, body)
  } else if it.kind == "inset" { block(inset: (left: 38pt), spacing: 5.5pt, body) } else {
    block(width: 100%, stroke: (top: hairline), inset: (top: 5pt), spacing: 5.5pt, breakable: it.is_long, body)
  }
}

#let blocks(all) = for it in all {
  if it.type == "Paragraph" { _paragraph(it) }
  if it.type == "Table" { _table(it, blocks) }
  if it.type == "Group" { _group(it, blocks) }
  if it.type == "ItemList" {
    if it.start == none { list(..it.items.map(blocks)) } else { enum(start: it.start, ..it.items.map(blocks)) }
  }
}
