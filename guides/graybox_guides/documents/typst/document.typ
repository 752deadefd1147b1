// A guide or a redline: its cover, its contents and its parts.

#import "style.typ": *
#import "runs.typ": runs, target
#import "blocks.typ": blocks
#import "cover.typ": cover
#import "page.typ": pages, running

#let data = json("data.json")

#show: pages.with(title: data.title, author: data.publisher, foot: data.footer, watermark: data.watermark)

#let part(it, level) = {
  let is-segment = it.kind == "segment"
  let title = heading(level: level, outlined: level == 1 or is-segment, bookmarked: true, runs(it.title))
  block(
    width: 100%,
    sticky: true,
    above: if level == 1 { 24pt } else { 20pt },
    below: if level == 1 { 10pt } else { 7pt },
    stroke: if is-segment { (bottom: 1.2pt + ink) },
    inset: (bottom: if is-segment { 5pt } else { 0pt }),
    target(it) + running(it.name) + title,
  )
  // A segment's facts stay with its heading, and with the start of what follows them.
  let count = it.blocks.position(each => each.type != "Paragraph")
  if is-segment and count != none and not it.blocks.slice(0, count).any(each => each.is_long) {
    block(sticky: true, below: 8pt, blocks(it.blocks.slice(0, count)))
    blocks(it.blocks.slice(count))
  } else { blocks(it.blocks) }
  for inner in it.parts { part(inner, level + 1) }
}

#cover(data)

#if not data.is_redline {
  pagebreak()
  running("Contents")
  heading(outlined: false, bookmarked: true)[Contents]
  set outline.entry(fill: small(repeat(gap: 2.5pt)[.]))
  show outline.entry: set block(above: 5pt)
  show outline.entry.where(level: 1): set block(above: 8pt)
  show outline.entry.where(level: 1): set text(weight: 600)
  outline(title: none, depth: 2, indent: 14pt)
  pagebreak()
}

#for it in data.parts {
  if it.kind == "wide" { page(flipped: true, part(it, 1)) } else { part(it, 1) }
}
