// A guide: its parts in order, without those that are empty.

#import "style.typ": *
#import "page.typ": pages, part, running
#import "cover.typ": cover
#import "changes.typ": change-controls, change-list, tally
#import "graybox.typ": gray-box
#import "codes.typ": code-list
#import "segment.typ": segment
#import "dictionary.typ": data-dictionary
#import "tables.typ": reject-codes, structure
#import "examples.typ": example

#let guide = json(bytes(sys.inputs.data))
#let lead = block.with(sticky: true, below: 7pt)

#show: pages.with(
  title: guide.title,
  foot: (guide.id + ", version " + guide.version, guide.status, guide.view).filter(part => part != "").join(". "),
  watermark: guide.watermark,
)

#cover(guide)

#running("Contents")
#heading(outlined: false, bookmarked: true)[Contents]
#v(4pt)
#{
  set outline.entry(fill: small(repeat(gap: 2.5pt)[.]))
  show outline.entry: set block(above: 7pt)
  text(size: 10.5pt, outline(title: none, depth: 1))
}

#part("Summary of changes")
#if guide.changes == none [This is the first version.] else {
  lead[#guide.changes.heading. #tally(guide.changes.changes)]
  change-controls(guide.changes.change_controls)
  change-list(guide.changes.changes)
}

#part("How to read this guide")
#guide.how_to_read.map(par).join()
#gray-box(guide.legend)

#if guide.general != () {
  part("General notes")
  gray-box(guide.general)
}

#if guide.context != () {
  part("Context")
  lead[Some rules depend on these facts, which are given alongside the transaction.]
  for key in guide.context { code-list(key, head: ("Value", "Meaning"), least-width: 150pt) }
}

#if guide.tables != () {
  part("Reference tables")
  lead[What is “on file” stands in these tables, which whoever validates supplies. The first column is the key.]
  for each in guide.tables { code-list(each, head: ("Column", "Holds"), least-width: 150pt) }
}

#if guide.sections != () {
  part("Structure")
  structure(guide.sections)
  part("Segments")
  guide.sections.map(segment).join()
}

#if guide.code_lists != () {
  part("Code lists")
  guide.code_lists.map(code-list).join()
}

#if guide.dictionary.rows != () {
  part("Data dictionary")
  data-dictionary(guide.dictionary)
}

#if guide.reject_codes != () {
  part("Reject codes")
  reject-codes(guide.reject_codes)
}

#if guide.examples != () {
  part("Examples")
  for (n, it) in guide.examples.enumerate(start: 1) { example(it, n == guide.examples.len()) }
}
