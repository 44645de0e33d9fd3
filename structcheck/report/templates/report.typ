#let report = json(bytes(sys.inputs.report))
#let tones = (pass: rgb("#1b6e3c"), fail: rgb("#b3261e"), inconclusive: rgb("#9a5b00"))
#let gray = rgb("#5b6672")
#let rule = 0.4pt + rgb("#d5dae0")

#set document(title: report.title)
#set text(font: "DejaVu Sans", size: 8pt, fill: rgb("#1c2530"))
#set page(
  paper: "a4",
  margin: (x: 15mm, y: 17mm),
  footer: context text(7pt, gray)[#report.title · #upper(report.verdict) #h(1fr) #counter(page).display("1 / 1", both: true)],
)
#show heading: set block(above: 16pt, below: 7pt)

#let cell(entry) = {
  let tone = tones.at(entry.tone, default: none)
  set align(if entry.tone == "" { left } else { right })
  if tone == none { entry.text } else { text(tone, weight: "bold", entry.text) }
  if entry.note != "" { linebreak(); text(6.5pt, gray, entry.note) }
}

#let show-block(item) = {
  if item.kind == "paragraph" { block(sticky: true, item.text) }
  if item.kind == "bullets" { list(..item.items) }
  if item.kind == "picture" and not item.moving {
    block(breakable: false, {
      image(bytes(item.svg), format: "svg", width: 100%)
      text(7pt, gray, item.caption)
    })
  }
  if item.kind == "table" {
    let side(k) = if item.rows.len() > 0 and item.rows.first().at(k).tone != "" { right } else { left }
    table(
      columns: if item.widths.len() > 0 { item.widths.map(share => share * 1fr) } else { item.header.len() },
      stroke: (x, y) => (bottom: rule),
      inset: (x: 4pt, y: 3.5pt),
      table.header(..item.header.enumerate().map(((k, title)) => align(side(k), text(7pt, weight: "bold", title)))),
      ..item.rows.flatten().map(entry => table.cell(breakable: false, cell(entry))),
    )
  }
}

#text(16pt, weight: "bold", report.title) \
#text(gray, report.subtitle)

#let tone = tones.at(report.verdict)
#block(width: 100%, inset: 9pt, stroke: (left: 4pt + tone, rest: 0.6pt + tone), {
  text(15pt, tone, weight: "bold", upper(report.verdict))
  parbreak()
  strong(report.headline)
  if report.load_cases != "" { parbreak(); report.load_cases }
  list(..report.reasons, ..report.warnings.map(warning => [*Warning:* #warning]))
  text(gray, report.not_checked)
})

#grid(
  columns: (1fr,) * 4,
  gutter: 9pt,
  ..report.figures.pairs().map(((name, value)) => [#text(7pt, gray, name) \ #strong(value)]),
)
#for item in report.overview { show-block(item) }

#for chapter in report.chapters {
  heading(level: 2, chapter.title)
  for item in chapter.blocks { show-block(item) }
}

#block(breakable: false, {
  heading(level: 2, "Sign-off")
  report.scope
  table(
    columns: (auto, 1fr, 1fr, 1fr),
    stroke: rule,
    inset: 9pt,
    [], [Name], [Date], [Signature],
    ..([Prepared], [Checked]).map(role => (role, [], [], [])).flatten(),
  )
})
