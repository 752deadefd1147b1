// The tables that look across the whole guide: its structure and its reject codes.

#import "style.typ": *
#import "links.typ": *

#let structure(sections) = listing(
  (30pt, 112pt, 1fr, 66pt, 54pt, 46pt, 26pt),
  ("Pos.", "Segment", "Name", "Usage", "X12", "Max use", "Page"),
  sections.map(it => (
    it.position,
    pad(left: calc.min(it.depth, 5) * 9pt, link-to(it.anchor, {
      mono(weight: "bold", fill: accent, snug(it.label))
      if it.is_loop { small(" loop") }
    })),
    if it.is_loop { bold(it.title) } else { it.title },
    it.usage,
    it.x12_usage,
    it.max_use,
    page-of(it.anchor),
  )),
  fill: (_, y) => if y > 0 and sections.at(y - 1).is_loop { gray },
)

// A guide whose codes come from no list has no meanings to print.
#let reject-codes(codes) = {
  let kept = if codes.all(it => it.title == "") { (0, 2) } else { (0, 1, 2) }
  let keep(..row) = kept.map(n => row.at(n))
  listing(
    keep(48pt, 1fr, 1.2fr),
    keep("Code", "Meaning", "Given for"),
    codes.map(it => keep(mono(weight: "bold", snug(it.code)), it.title, it.causes.join("; "))),
  )
}
