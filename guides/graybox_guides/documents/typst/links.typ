// Links within the PDF. Typst refuses a link to a label that is missing or repeated, so pdf.py has emptied such anchors.

#let target(anchor) = if anchor != "" [#metadata(none)#label("at:" + anchor)]

#let link-to(anchor, body) = if anchor == "" { body } else { link(label("at:" + anchor), body) }

#let page-of(anchor, before: "") = if anchor != "" {
  link-to(anchor, context before + str(locate(label("at:" + anchor)).page()))
}
