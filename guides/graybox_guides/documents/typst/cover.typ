// A guide's cover.

#import "style.typ": *

#let cover(it) = {
  v(1.3in)
  text(size: 12pt, fill: accent, tracking: 1.2pt, bold[IMPLEMENTATION GUIDE])
  block(width: 100%, above: 12pt, below: 18pt, stroke: (top: 3pt + accent), inset: (top: 18pt), {
    bold(size: if it.title.len() > 160 { 16pt } else { 28pt }, snug(it.title, fits: 18))
  })
  block(below: 36pt, text(size: 16pt, fill: soft)[Version #it.version])
  if it.view != "" {
    block(width: 100%, fill: gray, stroke: (left: 3pt + accent), inset: 12pt, below: 24pt, bold(size: 12pt, it.view))
  }
  let facts = (
    ("Guide", it.id),
    ("Status", it.status),
    ("Effective", it.effective),
    ("Standard", it.standard),
    ("Extends", it.extends),
    ("Source", it.source),
  ).filter(((_, value)) => value != "")
  block(below: 36pt, text(size: 11pt, grid(
    columns: (72pt, 1fr),
    inset: (y: 7pt),
    stroke: (y: hairline),
    ..facts.map(((name, value)) => (text(fill: soft, name), value)).flatten(),
  )))
  if it.notice != "" { notice(it.notice) }
  pagebreak()
}
