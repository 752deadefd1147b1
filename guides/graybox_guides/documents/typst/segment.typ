// A segment's section: its facts from X12, its gray box and its element table.

#import "style.typ": *
#import "links.typ": *
#import "page.typ": running
#import "graybox.typ": gray-box
#import "codes.typ": codes-in-place

#let _indent = 52pt

// Placed rather than in a grid, since a grid inside a grid is laid out many times over.
#let _line(reference, name, usage, x12, ..options) = block(width: 100%, inset: (left: _indent, right: 132pt), ..options, {
  place(top + left, dx: -_indent, reference)
  name
  place(top + left, dx: 100% + 8pt, usage)
  place(top + left, dx: 100% + 80pt, x12)
})

#let _element(it) = {
  _line(
    sticky: it.sentences != () or it.code_tables != (),
    breakable: is-long(it.title),
    below: 6pt,
    mono(weight: "bold", it.reference),
    [#bold(it.title) #h(3pt)#small(it.number + " " + it.x12_name)],
    it.usage,
    text(size: 9pt, it.attributes),
  )
  if it.sentences != () or it.code_tables != () {
    pad(left: _indent, gray-box(it.sentences) + it.code_tables.map(codes-in-place).join())
  }
}

// One cell for each element, since a table's rows cannot be told to stay with the next.
#let _elements(elements) = grid(
  columns: 100%,
  inset: (y: 5.5pt),
  stroke: (_, y) => if y == 0 { (bottom: 0.7pt + soft) } else if y > 1 { (top: hairline) },
  grid.header(small(weight: 600, _line("Element", "Name", "Usage", "X12"))),
  ..elements.map(_element),
)

#let _facts(it) = {
  let facts = (
    ("X12 segment", if it.x12_name == "" { it.label } else { it.x12_name }),
    ("Position", it.position),
    ("Loop", it.loop),
    ("Usage", it.usage),
    (if it.is_loop { "Loop repeat" } else { "Max use" }, it.max_use),
  )
  grid(
    columns: (1fr, 52pt, 72pt, 72pt, 52pt),
    ..facts.map(((name, value)) => if value != "" { small(size: 8pt, name) + linebreak() + snug(value, fits: 14) }),
  )
}

#let segment(it) = {
  let has-more = it.sentences != () or it.examples != () or it.elements != ()
  block(sticky: has-more, breakable: is-long(it.title), above: 20pt, below: 8pt, {
    target(it.anchor) + running(it.label + " " + it.title)
    block(width: 100%, stroke: (bottom: 1.2pt + ink), inset: (bottom: 5pt), below: 6pt, {
      heading(level: 2, text(size: 13pt)[#mono(weight: "bold", fill: accent, it.label) #it.title])
    })
    _facts(it)
    if it.syntax_notes != () { block(above: 8pt, small[#bold[X12 syntax] #h(3pt)#it.syntax_notes.join(" ")]) }
  })
  gray-box(it.sentences, examples: it.examples)
  if it.elements != () { block(above: 4pt, _elements(it.elements)) }
}
