package report

import (
	"html/template"
	"io"

	"cutplan/internal/report/figure"
)

// SVGOptions adjust the drawing of a step for a page.
type SVGOptions struct {
	// Cuts adds the numbered cuts.
	Cuts bool
	// Width is the width in pixels that the text is sized for; by default 1000.
	// The drawing scales to any other.
	Width int
}

const (
	// pixelsPerPoint makes the smallest type 9 pixels high.
	pixelsPerPoint  = 1.8
	defaultSVGWidth = 1000
)

func (o SVGOptions) look() look {
	if o.Width == 0 {
		o.Width = defaultSVGWidth
	}
	width := max(6*margin, float64(o.Width)/pixelsPerPoint)
	return look{width: width, height: 0.8 * width, colour: true, cuts: o.Cuts}
}

// StepSVG is the drawing of a step, from 1 to Steps, as an svg element with all
// text escaped. A part is a group of class "part" with its key in data-part. A
// cut's line and its number are groups "cut" and "number", with data-cut and
// data-number.
func (d *Document) StepSVG(number int, options SVGOptions) template.HTML {
	return d.stepSVG(d.Step(number), options)
}

func (d *Document) stepSVG(step Step, options SVGOptions) template.HTML {
	return inline(&d.draw(step, options.look()).Figure, d.stepName(step))
}

func inline(picture *figure.Figure, title string) template.HTML {
	return template.HTML(picture.SVG(title, pixelsPerPoint)) //nolint:gosec // SVG escapes all text
}

func (d *Document) stepName(step Step) string {
	return figure.OneLine("Step " + whole(step.Number) + ": " + d.stepTitle(step))
}

// writeSVG sets the steps one under another, each under its title and over
// the key to the parts that had no room for their names.
func (d *Document) writeSVG(w io.Writer, options Options) error {
	how := SVGOptions{Cuts: true}.look()
	all := &figure.Figure{Width: how.width, Height: margin / 2}
	add := func(block *figure.Figure, left float64) {
		all.Include(block, figure.Point{X: left, Y: all.Height})
		all.Height += block.Height
	}
	inner := how.width - 2*margin
	for step := range d.chosenSteps(options) {
		add(paragraph(d.stepName(step), sectionFont, inner), margin)
		add(paragraph(d.stepFacts(step), cellFont, inner), margin)
		picture := d.draw(step, how)
		add(&picture.Figure, 0)
		if picture.unnamed > 0 {
			for _, row := range tableRows(d.partTable(step), inner) {
				add(row, margin)
			}
			all.Height += margin / 2
		}
		all.Height += margin / 4
	}
	if d.Steps() == 0 {
		add(paragraph(d.Quality(), sectionFont, inner), margin)
		all.Height += margin / 2
	}
	_, err := io.WriteString(w, all.SVG(d.title(), pixelsPerPoint)+"\n")
	return err
}
