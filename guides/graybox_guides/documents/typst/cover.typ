// A guide's cover, or the head of a redline's first page.

#import "style.typ": *
#import "runs.typ": runs

#let cover(it) = {
  let scale = if it.is_redline { 0.6 } else { 1 }
  if it.logo != () { block(below: 10pt, runs(it.logo)) }
  if it.publisher != "" { par(bold(size: 13pt, it.publisher)) }
  if not it.is_redline { v(if it.logo == () { 1.2in } else { 0.6in }) }
  par(text(size: 12pt, fill: accent, tracking: 1.2pt, bold(upper(it.kind))))
  block(width: 100%, above: 12pt, below: 18pt, stroke: (top: 3pt + accent), inset: (top: 18pt), {
    title(bold(size: if it.title.len() > 160 or it.is_redline { 18pt } else { 28pt }, it.title))
  })
  block(below: 36pt * scale, par(text(size: 16pt * calc.max(scale, 0.85), fill: soft, it.subtitle)))
  if it.view != "" { notice(bold(it.view), colour: accent, back: gray) }
  block(above: 20pt * scale, below: 36pt * scale, text(size: 11pt, table(
    columns: (72pt, 1fr),
    inset: (x: 0pt, y: 7pt),
    stroke: (x: none, y: hairline),
    ..it.facts.map(((name, value)) => (text(fill: soft, name), value)).flatten(),
  )))
  if it.notice != "" { notice(it.notice) }
}
