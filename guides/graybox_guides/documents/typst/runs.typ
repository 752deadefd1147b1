// Runs of text. A plain one comes as a string, and any other as a dictionary of what is special about it.

#import "style.typ": *

// Typst refuses a link to a label that is missing or repeated, so pdf.py gives no such anchor.
#let target(it) = if "anchor" in it [#metadata(none)#label("at:" + it.anchor)]

#let _looks = (
  code: mono,
  small: small,
  id: body => box(mono(size: 7pt, fill: soft, body)),
  tag: tag,
  warning: tag.with(colour: warn),
  risk: tag.with(colour: bad, back: bad-back),
)

#let _picture(it) = box(layout(room => {
  let picture = image(it.file, alt: it.text, width: calc.min(it.width * 1pt, room.width - 2pt))
  if "change" in it { box(inset: 1pt, stroke: 2pt + if it.change == "added" { good } else { bad }, picture) } else { picture }
}))

#let _run(it) = if type(it) == str { it } else {
  let body = if "file" in it { _picture(it) } else { it.text }
  if "change" in it and "file" not in it {
    body = if it.change == "added" {
      text(fill: good, underline(offset: 1.8pt, evade: false, body))
    } else { text(fill: bad, strike(body)) }
  }
  if "look" in it { body = _looks.at(it.look)(body) }
  if "bold" in it { body = bold(body) }
  if "italic" in it { body = text(style: "italic", body) }
  if "to" in it { body = link(label("at:" + it.to), text(fill: accent, body)) }
  // PDF/UA allows no underline on text that is struck out.
  if "url" in it { body = link(it.url, text(fill: accent, if "change" in it { body } else { underline(body) })) }
  target(it) + body
}

#let runs(all) = all.map(_run).join()
