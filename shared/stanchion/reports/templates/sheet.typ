// Prints a Sheet of blocks.py. Every string of it is placed as text; none is evaluated.
#let sheet = json("sheet.json")

#let (ink, grey, rule, accent) = (rgb("1B2430"), rgb("5B6673"), rgb("D5DAE0"), rgb("14507A"))
#let tones = (pass: rgb("1E7B45"), fail: rgb("B3261E"), caution: rgb("8A5A00"))
#let tints = (pass: rgb("E8F4EC"), fail: rgb("FBEAE8"), caution: rgb("FFF4DB"))

// A word too long for its cell breaks at its dots and underscores, or else anywhere. A digest stays whole,
// so that it can be copied.
#let breakable(words) = if words.len() < 32 or words.contains(regex("^[0-9a-f]{64}$")) { words } else {
  words
    .replace(regex("\S{33,}"), found => found.text.replace(regex("[._][^\d\s]"), at => at.text.first() + "\u{200B}" + at.text.slice(1)))
    .replace(regex("[^\s\u{200B}]{33,}"), found => found.text.clusters().join("\u{200B}"))
}

#let runs(found) = {
  let body = for (words, style) in found.runs {
    if style == "" { breakable(words) } else if style == "italic" { emph(words) } else if style == "sub" {
      sub(typographic: false, baseline: 0.22em, size: 0.72em, words)
    } else if style == "bold" { strong(words) } else { text(0.9em, grey, breakable(words)) }
  }
  if found.tone == "" { body } else { text(tones.at(found.tone), weight: "bold", body) }
}

#let signs = ("=": $=$, "+": $+$, "−": $-$, "×": $times$, "·": $thin dot.op thin$, "/": $\/$, ";": $;$)
#let maths(layout) = {
  let (kind, ..parts) = layout
  if kind == "number" or kind == "word" { math.class("normal", parts.at(0)) } else if kind == "sign" {
    signs.at(parts.at(0))
  } else if kind == "symbol" {
    let base = math.italic(parts.at(0))
    if parts.at(1) == "" { base } else { math.attach(base, br: math.upright(parts.at(1))) }
  } else {
    let inner = parts.map(maths)
    if kind == "row" { inner.join() } else if kind == "fraction" { math.frac(..inner) } else if kind == "power" {
      math.attach(inner.at(0), tr: inner.at(1))
    } else if kind == "root" { math.sqrt(..inner) } else if kind == "absolute" { math.abs(..inner) } else {
      $(#inner.at(0))$
    }
  }
}

// What is too wide for its column is made smaller, since a break within it would misplace the next piece.
#let unbroken(piece) = {
  let width = measure(piece).width
  box(if width < 78mm { piece } else { text(0.95em * (78mm / width), piece) })
}

// It breaks between its pieces only if it is too long for a line of its own. The empty text before a piece keeps its
// opening sign a binary one.
#let formula(pieces, stands-apart) = context {
  let whole = pieces.map(piece => unbroken($display(""#maths(piece))$)).join("\u{200B}")
  if pieces.len() == 1 or not stands-apart { whole } else if measure(whole).width < 78mm { box(whole) } else { linebreak() + whole }
}

#let subheading(title) = block(above: 1.1em, below: 0.5em, sticky: true, text(9.5pt, strong(runs(title))))
#let ruled(..rest) = table(stroke: (_, _) => (bottom: 0.3pt + rule), inset: (x: 3.5pt, y: 3.2pt), ..rest)

#let print-grid(found) = {
  if found.title != none { subheading(found.title) }
  let letters = found.columns.clusters()
  if letters.len() > 0 {
    set text(8.5pt)
    let first-wide = letters.position(letter => letter == "w")
    block(above: 0.6em, ruled(
      columns: letters.enumerate().map(((k, letter)) => if letter != "w" { auto } else if k == first-wide { 3fr } else { 2fr }),
      align: letters.map(letter => if letter == "r" { right } else { left }),
      table.header(..found.headers.map(cell => table.cell(align: bottom, fill: rgb("EEF1F4"), strong(runs(cell))))),
      ..found.rows.map(row => if row.len() == letters.len() { row.map(runs) } else {
        let title = text(accent, strong(runs(row.at(0))))
        table.header(level: 2, table.cell(colspan: letters.len(), inset: (top: 6pt), title))
      }).flatten(),
    ))
  }
  if found.note != none { block(above: 0.5em, text(8pt, grey, runs(found.note))) }
}

#let print-steps(found) = {
  subheading(found.title)
  set text(8.5pt)
  set math.equation(numbering: none)
  show math.equation: set text(top-edge: "bounds", bottom-edge: "bounds")
  ruled(
    columns: (40mm, 1fr, 24mm, 33mm),
    align: (left + horizon, left + horizon, right + horizon, left + horizon),
    ..found.steps.map(step => (
      text(8pt, runs(step.title)),
      {
        set par(leading: 0.6em)
        box($#maths(step.symbol)$)
        if step.source != "" { h(0.8em) + text(7.5pt, grey, step.source) }
        for (k, pieces) in (step.formula, step.numbers).filter(pieces => pieces.len() > 0).enumerate() {
          "\u{200B}" + formula((("row", ("sign", "="), pieces.at(0)), ..pieces.slice(1)), k > 0)
        }
      },
      strong(step.result),
      text(7pt, grey, step.clause),
    )).flatten().map(table.cell.with(breakable: false)),
  )
}

#let print-plain-steps(found) = {
  subheading(found.title)
  set text(8pt)
  set par(hanging-indent: 6mm, spacing: 0.7em)
  for (title, equation, result, clause) in found.lines {
    par(title + ": " + equation + " = " + result + if clause != "" { " [" + clause + "]" })
  }
}

#let print-pictures(found) = grid(
  columns: (1fr, 1fr),
  gutter: 4mm,
  ..found.pictures.map(picture => grid.cell(colspan: if picture.wide { 2 } else { 1 }, breakable: false, {
    image(bytes(picture.svg), width: 100%)
    block(above: 0.4em, text(8.5pt)[#strong(runs(picture.title)). #text(grey, runs(picture.caption))])
  })),
)

#let print-notes(found) = block(
  width: 100%,
  above: 1em,
  fill: tints.at(found.tone, default: none),
  inset: if found.tone == "" { 0pt } else { 7pt },
  {
    block(below: 0.6em, sticky: true, strong(runs(found.title)))
    text(9pt, list(spacing: 0.5em, ..found.items.map(runs)))
  },
)

#let short-label = {
  let letters = sheet.label.clusters()
  if letters.len() > 70 { letters.slice(0, 69).join() + "…" } else { sheet.label }
}

#set document(title: sheet.calculation + if sheet.label != "" { ": " + sheet.label }, date: none)
#set text(9.5pt, ink, font: ("Libertinus Serif", "New Computer Modern", "DejaVu Sans Mono"), hyphenate: false)
#set smartquote(enabled: false)
#set par(leading: 0.5em)
#set page(
  "a4",
  margin: (x: 16mm, top: 20mm, bottom: 18mm),
  header: context if here().page() > 1 {
    text(8pt, grey)[#sheet.calculation #h(1fr) #short-label #h(1em) #runs(sheet.verdict)]
  },
  footer: context text(8pt, grey)[Job #sheet.reference #h(1fr) Page #counter(page).display("1 of 1", both: true)],
)
#show heading: found => block(above: 1.4em, below: 0.7em, sticky: true, width: 100%, inset: (bottom: 3pt),
  stroke: (bottom: 0.8pt + accent), text(12pt, accent, found.body))

#grid(
  columns: (1fr, 68mm),
  gutter: 6mm,
  {
    block(below: 0.9em, text(8.5pt, accent, tracking: 0.08em, upper(strong(sheet.title))))
    block(below: 0.8em, text(17pt, strong(sheet.calculation)))
    if sheet.label != "" { block(below: 1em, text(12pt, breakable(sheet.label))) }
    text(8.5pt, grid(columns: 2, gutter: 0.5em, ..sheet.facts.map(((name, value)) => (text(grey, name), value)).flatten()))
  },
  text(8pt, grey, table(
    columns: (auto, 1fr, 17mm),
    rows: (auto, 11mm, 11mm),
    stroke: 0.4pt + grey,
    align: horizon,
    [], [Name and signature], [Date], [Prepared], [], [], [Checked], [], [],
  )),
)

#block(
  width: 100%,
  above: 1.2em,
  inset: 9pt,
  fill: tints.at(sheet.verdict.tone, default: rgb("EEF1F4")),
  stroke: (left: 3pt + tones.at(sheet.verdict.tone, default: grey)),
  grid(columns: (auto, 1fr), gutter: 14pt, align: horizon,
    text(19pt, runs(sheet.verdict)), sheet.outcome.map(runs).join(linebreak())),
)

#for found in sheet.blocks {
  if found.kind == "heading" { heading(runs(found.title)) } else {
    (grid: print-grid, steps: print-steps, plain_steps: print-plain-steps, pictures: print-pictures, notes: print-notes).at(found.kind)(found)
  }
}
