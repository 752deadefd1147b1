// The page: its size, running head, page number and watermark, and the look of headings.

#import "style.typ": *

// The part or segment that the page opens in.
#let _running() = {
  let marks = query(<running>)
  let page = here().page()
  let begun = marks.filter(mark => {
    let at = mark.location().position()
    at.page < page or (at.page == page and at.y < 1.4in)
  })
  if begun != () { begun.last().value }
}

#let running(title) = [#metadata(shortened(title, 48))<running>]

#let _watermark(words) = {
  let words = shortened(words, 80)
  let size = calc.min(110, 900 / words.clusters().len()) * 1pt
  // In front and translucent, since the gray boxes would hide it if it were behind.
  pdf.artifact(rotate(-50deg, box(width: 11in, bold(size: size, fill: bad.transparentize(87%), words))))
}

#let pages(title: "", author: "", foot: "", watermark: "", body) = {
  set document(title: title, author: if author == "" { () } else { author }, date: none)
  // Without ligatures, a search finds "identifier" in every viewer.
  set text(font: "Source Sans Pro", size: 9.5pt, fill: ink, lang: "en", ligatures: false, hyphenate: false)
  set par(leading: 0.55em, spacing: 0.9em)
  let (short-title, short-foot) = (shortened(title, 80), shortened(foot, 110))
  set page(
    paper: "us-letter",
    margin: (x: 0.9in, top: 0.95in, bottom: 0.85in),
    header: context if here().page() > 1 {
      block(width: 100%, stroke: (bottom: hairline), inset: (bottom: 5pt), small(short-title + h(1fr) + _running()))
    },
    footer: context small[#short-foot #h(1fr) Page #here().page() of #counter(page).final().first()],
    foreground: if watermark != "" { _watermark(watermark) },
  )
  // An empty box lets a word break just as well, and is not copied with the text.
  show "\u{200b}": box()
  show heading: set text(weight: 600)
  show heading.where(level: 1): set text(size: 17pt, fill: accent)
  show heading.where(level: 2): set text(size: 12.5pt)
  show heading.where(level: 3): set text(size: 10.5pt)
  show heading.where(level: 2): set block(above: 14pt, below: 7pt)
  body
}
