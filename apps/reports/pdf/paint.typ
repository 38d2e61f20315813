// Paints pages that are already laid out; see canvas.py. Text arrives as JSON strings, and is never read as markup.
#let data = json(bytes(sys.inputs.data))

#set page(width: data.paper.at(0) * 1pt, height: data.paper.at(1) * 1pt, margin: 0pt)
// With no kerning, ligatures or added spacing, a line is as wide as it was measured, and "->" stays "->".
#set text(
  font: data.fonts, fallback: false, lang: data.language, dir: ltr, top-edge: 1em, bottom-edge: -0.3em,
  kerning: false, ligatures: false, features: (calt: 0), cjk-latin-spacing: none, overhang: false, hyphenate: false,
)
#set par(leading: 0pt, linebreaks: "simple")

#let point(at) = (at.at(0) * 1pt, at.at(1) * 1pt)

#let paint(marks) = for (kind, x, y, ..rest) in marks {
  place(dx: x * 1pt, dy: y * 1pt, if kind == "text" {
    let (words, size, bold, colour) = rest
    text(size: size * 1pt, weight: if bold { 700 } else { 400 }, fill: rgb(colour), words)
  } else if kind == "box" {
    let (width, height, colour) = rest
    rect(width: width * 1pt, height: height * 1pt, fill: rgb(colour))
  } else if kind == "dot" {
    let (radius, colour) = rest
    circle(radius: radius * 1pt, fill: rgb(colour))
  } else if kind == "polygon" {
    let (corners, colour) = rest
    polygon(fill: rgb(colour), ..corners.map(point))
  } else if kind == "strokes" {
    let (segments, colour, thickness) = rest
    let steps = for (start, end) in segments { (curve.move(point(start)), curve.line(point(end))) }
    curve(stroke: (paint: rgb(colour), thickness: thickness * 1pt, cap: "square"), ..steps)
  } else {
    let (turned, inner) = rest
    let group = block(width: 100%, height: 100%, paint(inner))
    if turned { rotate(-90deg, origin: top + left, group) } else { group }
  })
}

#for marks in data.pages { page(paint(marks)) }
