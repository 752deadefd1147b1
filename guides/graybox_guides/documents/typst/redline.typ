// A redline: what changed between two versions, with the old wording struck out and the new underlined.

#import "style.typ": *
#import "page.typ": pages, part
#import "changes.typ": change-controls, change-list, tally

#let redline = json(bytes(sys.inputs.data))

#show: pages.with(title: redline.title, foot: redline.id + ". " + redline.heading, watermark: redline.watermark)

#text(size: 11pt, fill: accent, tracking: 1.2pt, bold[REDLINE])
#block(width: 100%, above: 9pt, below: 14pt, stroke: (top: 3pt + accent), inset: (top: 14pt), {
  bold(size: 20pt, snug(redline.title, fits: 24))
})
#block(below: 14pt, text(size: 13pt, fill: soft, redline.heading))
#if redline.status != "" { block(below: 14pt, text(size: 11pt, redline.status)) }
#if redline.notice != "" { notice(redline.notice) }
#text(size: 11pt, tally(redline.changes))

#if redline.change_controls != () {
  part("Change control")
  change-controls(redline.change_controls)
}

#if redline.changes != () {
  part("Changes")
  change-list(redline.changes, with-wording: true)
}
