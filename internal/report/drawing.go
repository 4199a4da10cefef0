package report

import (
	"strings"

	"cutplan/internal/cutting"
	"cutplan/internal/report/figure"
)

// look is how a step is to be drawn.
type look struct {
	// width and height are the room for the figure, in points.
	width, height float64
	// colour tints the parts, for a screen. Paper gets black and grey.
	colour bool
	// cuts adds the numbered cuts.
	cuts bool
	// exact forbids the enlarging of a sheet's side that is too thin to see.
	exact bool
	// weight scales the lines. It is set by draw, lower among tiny parts.
	weight float64
}

const (
	// margin surrounds the sheet, for its measures and the numbers of cuts.
	margin = 22.0
	// barHeight stands in for the width that a bar does not have.
	barHeight    = 38.0
	hatchSpacing = 5.0

	grey      figure.Colour = 0x555555
	lightGrey figure.Colour = 0xe6e6e6
	cutRed    figure.Colour = 0xb3261e
)

var (
	tints = []figure.Colour{0xdbe9f8, 0xfbe7c6, 0xe9def5, 0xfadcd9, 0xd3eeee, 0xf7f3c4, 0xf6dcec, 0xe8dfd2, 0xdde0f7}

	hatchStyle  = figure.Style{Line: 0x777777, LineWidth: 0.35}
	edgeStyle   = figure.Style{LineWidth: 0.9}
	blankStyle  = figure.Style{LineWidth: 0.5, Dash: 2}
	defectStyle = figure.Style{Filled: true, Fill: 0x333333, LineWidth: 0.8}
	marginFont  = figure.Font{Size: 8}
)

func (l look) partStyle(rank int) figure.Style {
	style := figure.Style{Filled: true, Fill: figure.White, LineWidth: 0.5 * l.weight}
	if l.colour {
		style.Fill, style.Line = tints[rank%len(tints)], 0x333333
	}
	return style
}

func (l look) offcutStyle() figure.Style {
	style := figure.Style{Filled: true, Fill: lightGrey, LineWidth: 0.5}
	if l.colour {
		style.Fill, style.Line = 0xd5efd0, 0x25642a
	}
	return style
}

// drawing is the figure of a step, to scale.
type drawing struct {
	figure.Figure
	look look
	// sheet is where the sheet lies in the figure, and scale the points to a unit each way.
	sheet figure.Box
	scale figure.Point
	// unnamed counts the kinds of part that have no room for their whole name,
	// and keyless the parts that have none even for their letter.
	unnamed, keyless int
}

// draw makes the figure of a step. Waste is what the parts and offcuts leave
// uncovered of a hatched sheet.
func (d *Document) draw(step Step, how look) *drawing {
	g := &drawing{look: how, scale: d.scaleFor(step.stock, how)}
	wide, tall := g.scale.X*step.stock.Length.Float(), g.scale.Y*step.stock.Width.Float()
	if d.linear() {
		tall = barHeight
	}
	g.sheet = figure.Box{X: (how.width - wide) / 2, Y: margin, W: wide, H: tall}
	g.Width, g.Height = how.width, tall+2*margin
	g.look.weight = 1
	for _, stack := range step.Parts {
		box := g.box(cutting.Rect{Length: stack.part.Length, Width: stack.part.Width})
		g.look.weight = max(0.35, min(g.look.weight, max(box.W, box.H)/12))
	}

	g.Add(figure.Mark{Class: "waste", Shapes: []figure.Shape{figure.Hatch(g.sheet, hatchSpacing, hatchStyle)}})
	d.drawParts(g, step)
	for _, offcut := range step.Offcuts {
		g.drawOffcut(offcut, step.stock.Defects)
	}
	for _, defect := range step.stock.Defects {
		g.Add(figure.Mark{Class: "defect", Title: "Defect", Shapes: defectShapes(g.box(defect))})
	}
	g.Add(figure.Mark{Class: "sheet", Shapes: []figure.Shape{figure.Rectangle(g.sheet, edgeStyle)}})
	d.drawMeasures(g, step)
	if how.cuts {
		g.drawCuts(step)
	}
	return g
}

// scaleFor fits a sheet into the room. One so slender that it would be a mere
// line, as a reel may be, has its short side enlarged.
func (d *Document) scaleFor(sheet *stock, how look) figure.Point {
	const thinnest, enlarged = 24, 60
	length, width := sheet.Length.Float(), sheet.Width.Float()
	scale := (how.width - 2*margin) / length
	if !d.linear() {
		scale = min(scale, (how.height-2*margin)/width)
	}
	switch {
	case d.linear() || how.exact || scale*min(length, width) >= thinnest:
		return figure.Point{X: scale, Y: scale}
	case width < length:
		return figure.Point{X: scale, Y: enlarged / width}
	}
	return figure.Point{X: enlarged / length, Y: scale}
}

// point is where a position on the sheet lies in the figure.
func (g *drawing) point(x, y cutting.Length) figure.Point {
	return figure.Point{X: g.sheet.X + g.scale.X*x.Float(), Y: g.sheet.Y + g.sheet.H - g.scale.Y*y.Float()}
}

// box is where a rectangle lies in the figure. One with no width spans the bar.
func (g *drawing) box(rect cutting.Rect) figure.Box {
	corner := g.point(rect.X, rect.Y+rect.Width)
	if rect.Width == 0 {
		return figure.Box{X: corner.X, Y: g.sheet.Y, W: g.scale.X * rect.Length.Float(), H: g.sheet.H}
	}
	return figure.Box{X: corner.X, Y: corner.Y, W: g.scale.X * rect.Length.Float(), H: g.scale.Y * rect.Width.Float()}
}

func (d *Document) drawParts(g *drawing, step Step) {
	// Copies that lie the same way are lettered once, about their own corner.
	type pose struct {
		id      string
		rotated bool
		angle   int
	}
	letterings := map[pose][]figure.Text{}
	blanks := map[cutting.Rect]bool{}
	for _, placed := range step.pattern.Parts {
		p := d.partByID[placed.ID]
		box := g.box(p.Box(placed))
		lie := pose{id: placed.ID, rotated: placed.Rotated}
		shape := figure.Rectangle(box, g.look.partStyle(p.rank))
		var corners []figure.Point
		if p.Outline != nil {
			for _, corner := range p.Shape(placed) {
				corners = append(corners, g.point(corner[0], corner[1]))
			}
			shape = figure.Polygon(corners, g.look.partStyle(p.rank))
		}
		if placed.Angle != nil {
			lie.angle = *placed.Angle
		}
		if placed.Blank != nil && !blanks[*placed.Blank] {
			blanks[*placed.Blank] = true
			g.Add(figure.Mark{Class: "blank", Shapes: []figure.Shape{figure.Rectangle(g.box(*placed.Blank), blankStyle)}})
		}
		size := d.size(p.Length, p.Width)
		texts, done := letterings[lie]
		if !done {
			room := box
			if corners != nil {
				room = clearBox(box, func(cell figure.Box) bool { return insidePolygon(cell, corners) })
			}
			words := caption{key: p.key, name: p.name, size: size, grain: d.details.Material.HasGrain && !d.linear()}
			texts = figure.Moved(words.letter(room), figure.Point{X: -box.X, Y: -box.Y})
			letterings[lie] = texts
			if !spells(texts, p.name) {
				g.unnamed++
			}
		}
		if len(texts) == 0 {
			g.keyless++
		}
		g.Add(figure.Mark{
			Class: "part", Data: p.key, Title: p.key + ": " + p.name + ", " + d.withUnit(size),
			Shapes: []figure.Shape{shape}, Texts: figure.Moved(texts, figure.Point{X: box.X, Y: box.Y}),
		})
	}
}

// spells reports whether a lettering holds the whole of a name after its key.
func spells(texts []figure.Text, name string) bool {
	var letters strings.Builder
	for _, text := range texts[min(1, len(texts)):] {
		letters.WriteString(strings.ReplaceAll(text.String, " ", ""))
	}
	return strings.HasPrefix(letters.String(), strings.ReplaceAll(name, " ", ""))
}

// defectShapes is a dark patch, crossed out. However small, it can be seen.
func defectShapes(box figure.Box) []figure.Shape {
	const least = 3
	box = figure.Around(box.Centre(), max(box.W, least), max(box.H, least))
	corner := box.Inset(1).Corners()
	return []figure.Shape{
		figure.Rectangle(box, defectStyle),
		figure.Segments(figure.Style{Line: figure.White, LineWidth: 0.6}, corner[0], corner[2], corner[1], corner[3]),
	}
}

func (g *drawing) drawOffcut(offcut Offcut, defects []cutting.Rect) {
	box := g.box(offcut.rect)
	room := clearBox(box, func(cell figure.Box) bool {
		for _, defect := range defects {
			if g.box(defect).Overlaps(cell) {
				return false
			}
		}
		return true
	})
	words := caption{key: "Offcut " + whole(offcut.Number), size: offcut.Size}
	g.Add(figure.Mark{
		Class: "offcut", Data: whole(offcut.Number), Title: words.key + ", " + offcut.Size,
		Shapes: []figure.Shape{figure.Rectangle(box, g.look.offcutStyle())}, Texts: words.letter(room),
	})
}

// drawMeasures writes the sheet's length and grain below it, and its width on
// the left. The other two sides are kept for the numbers of cuts.
func (d *Document) drawMeasures(g *drawing, step Step) {
	centre, gap := g.sheet.Centre(), margin*0.45
	length := d.withUnit(d.length(step.stock.Length)) + when(d.details.Material.HasGrain && !d.linear(), "  ·  grain ↔") +
		when(g.scale.X != g.scale.Y, "  ·  short side drawn enlarged")
	texts := []figure.Text{{Centre: figure.Point{X: centre.X, Y: g.sheet.Y + g.sheet.H + gap}, String: length, Font: marginFont, Colour: grey}}
	if !d.linear() {
		width := figure.Text{
			Centre: figure.Point{X: g.sheet.X - gap, Y: centre.Y}, String: d.withUnit(d.length(step.stock.Width)),
			Font: marginFont, Upright: true, Colour: grey,
		}
		if width.Box().Overlaps(texts[0].Box()) || width.Box().Y < 0 {
			texts[0].String = d.withUnit(step.Size)
		} else {
			texts = append(texts, width)
		}
	}
	g.Add(figure.Mark{Class: "measures", Texts: texts})
}
