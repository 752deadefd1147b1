// An annotated example: each segment beside its title and the meanings of its codes.

#import "style.typ": *
#import "links.typ": *

#let _row(it) = {
  let meanings = it.values.filter(value => value.meaning not in ("", it.title))
  (
    pad(left: calc.min(it.depth, 5) * 6pt, mono(it.text)),
    {
      if it.title == "" { emph[Not in this guide] } else { link-to(it.anchor, bold(it.title)) }
      if meanings != () [ #h(2pt)#small(meanings.map(value => value.value + " = " + value.meaning).join("; "))]
    },
  )
}

// Roughly, and on the high side.
#let _lines(it) = {
  let of(words) = words.split("\n").len() + calc.quo(words.len(), 45)
  let row(each) = calc.max(of(each.text), of(each.title + each.values.map(value => value.meaning).join("; ")))
  (of(it.title), ..it.remarks.map(of), ..it.segments.map(row)).sum()
}

// The last is kept whole if it can be, so that the guide does not end on a page of a few lines.
#let example(it, is-last) = block(above: 16pt, breakable: _lines(it) > if is-last { 50 } else { 20 }, {
  heading(level: 2, it.title)
  block(sticky: it.segments != (), below: 5pt, text(fill: if it.is_valid { ink } else { bad }, it.remarks.join(" ")))
  set text(size: 8.5pt)
  if it.segments != () {
    listing((1fr, 1.1fr), ("Segment", "Meaning"), it.segments.map(_row), inset: (x: 3pt, y: 3pt))
  }
})
