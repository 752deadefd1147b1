// A redline's changes and change-control entries, as a guide's summary and the redline itself both print them.

#import "style.typ": *
#import "links.typ": *

#let tally(changes) = {
  let risky = changes.filter(change => change.may_reject).len()
  if changes == () [Nothing has changed.] else if changes.len() == 1 {
    [One change, which #if risky == 0 [rejects nothing new] else [may reject what passed before].]
  } else [#changes.len() changes, of which #if risky == 0 [none] else [#risky] may reject what passed before.]
}

#let change-controls(entries) = if entries != () {
  listing(
    (60pt, 100pt, 1fr),
    ("Version", "Change control", "Reason"),
    entries.map(entry => (snug(entry.version), snug(entry.number), entry.reason)),
  )
}

// The wording adds nothing if the summary already quotes all of it.
#let _is-quoted(change) = {
  let bare(words) = lower(words).replace("\u{200b}", "").trim(regex("[.\\s]"))
  (change.before, change.after).all(words => words == none or bare(words) in bare(change.summary))
}

#let _wording(words, mark, colour, back) = if words not in (none, "") {
  block(width: 100%, fill: back, inset: (x: 6pt, y: 4.5pt), above: 3pt, breakable: is-long(words), {
    text(size: 9pt, fill: colour, mark(words.trim()))
  })
}

#let _change(it, with-wording) = {
  let has-wording = with-wording and not _is-quoted(it)
  block(sticky: has-wording, breakable: is-long(it.summary), above: 5pt, width: 100%, stroke: (top: hairline), grid(
    columns: (1fr, 118pt),
    align: (left, right),
    inset: (top: 5pt, bottom: 2pt),
    it.summary + if it.rule not in (none, "") [ #h(2pt)#rule-id(it.rule)],
    if it.may_reject { tag("May reject what passed before", colour: bad, back: bad-back) } else {
      tag("Rejects nothing new")
    },
  ))
  if has-wording {
    _wording(it.before, strike, bad, bad-back)
    _wording(it.after, underline.with(offset: 1.8pt, evade: false), good, good-back)
  }
}

#let change-list(changes, with-wording: false) = {
  show heading: set text(size: 10pt)
  show heading: set block(above: 12pt, below: 5pt)
  let subject = none
  for change in changes {
    if change.subject != subject { heading(level: 2, bookmarked: with-wording, change.subject) }
    subject = change.subject
    _change(change, with-wording)
  }
}
