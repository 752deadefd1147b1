// A gray box: a market's rules, notes and examples.

#import "style.typ": *

#let _marks = (
  rule: move(dy: 1pt, square(size: 5pt, fill: ink)),
  outside: move(dx: 0.4pt, dy: 1.4pt, square(size: 4.2pt, stroke: 0.8pt + ink)),
  definition: move(dy: 2.2pt, rect(width: 5pt, height: 2.6pt, stroke: (y: 0.8pt + soft))),
  note: none,
)

#let _sentence(it) = block(spacing: 7.5pt, inset: (left: 11pt), breakable: is-long(it.text), {
  place(dx: -11pt, _marks.at(it.kind))
  if it.kind == "note" { emph(it.text) } else { it.text }
  if it.rule != "" [ #h(2pt)#rule-id(it.rule)]
  if it.kind == "outside" [ #h(1.5pt)#tag("outside facts")]
  if it.is_warning [ #h(1.5pt)#tag("warning", colour: warn)]
  if it.reject_code != "" [ #h(1.5pt)#tag("reject " + it.reject_code)]
})

#let gray-box(sentences, examples: ()) = if sentences != () or examples != () {
  let breakable = is-long((..sentences.map(it => it.text), ..examples).join("\n"))
  block(width: 100%, fill: gray, inset: (x: 8pt, y: 7pt), spacing: 6pt, breakable: breakable, {
    sentences.map(_sentence).join()
    if examples != () {
      block(above: 8pt, breakable: is-long(examples.join("\n")), grid(
        columns: (auto, 1fr),
        column-gutter: 7pt,
        bold(if examples.len() > 1 { "Examples" } else { "Example" }), mono(examples.join("\n")),
      ))
    }
  })
}
