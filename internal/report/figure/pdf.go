package figure

import (
	"io"
	"slices"
	"strings"
	"time"

	"codeberg.org/go-pdf/fpdf"
	"golang.org/x/image/font/gofont/gobold"
	"golang.org/x/image/font/gofont/goregular"
)

// Millimetre and Inch are those lengths in points.
const (
	Inch       = 72.0
	Millimetre = Inch / 25.4
)

const typeface = "go"

// PDF is a document whose pages are painted with figures.
type PDF struct {
	file *fpdf.Fpdf
	// style and font are those last set on this page, if the flags say so.
	// Only what changes is written.
	style           Style
	font            Font
	styled, fontSet bool
}

// NewPDF starts a document with pages of one size. The same pages and date
// give the same bytes.
func NewPDF(width, height float64, title string, created time.Time) *PDF {
	file := fpdf.NewCustom(&fpdf.InitType{UnitStr: "pt", Size: fpdf.SizeType{Wd: width, Ht: height}})
	file.SetAutoPageBreak(false, 0)
	file.SetCatalogSort(true)
	file.SetTitle(printable(title), true)
	file.SetCreator("cutplan", false)
	file.SetCreationDate(created)
	file.SetModificationDate(created)
	// The library writes into the font's bytes when it takes a subset.
	file.AddUTF8FontFromBytes(typeface, "", slices.Clone(goregular.TTF))
	file.AddUTF8FontFromBytes(typeface, "B", slices.Clone(gobold.TTF))
	file.SetFont(typeface, "", 10)
	return &PDF{file: file}
}

// AddPage starts a page.
func (p *PDF) AddPage() {
	p.file.AddPage()
	p.styled, p.fontSet = false, false
}

// Bookmark adds an entry to the outline, for a height on the current page.
func (p *PDF) Bookmark(title string, y float64) { p.file.Bookmark(printable(title), 0, y) }

// Paint draws a figure on the current page, with its upper left corner at a point.
func (p *PDF) Paint(figure *Figure, at Point) {
	p.file.TransformBegin()
	p.file.TransformTranslate(at.X, at.Y)
	for _, mark := range figure.Marks {
		for _, shape := range mark.Shapes {
			p.shape(shape)
		}
		for _, text := range mark.Texts {
			p.text(text)
		}
	}
	p.file.TransformEnd()
	p.styled, p.fontSet = false, false
}

// Write finishes the document.
func (p *PDF) Write(w io.Writer) error { return p.file.Output(w) }

func (p *PDF) shape(shape Shape) {
	p.setStyle(shape.style)
	paint := ""
	if shape.style.Filled {
		paint = "F"
	}
	if shape.style.LineWidth > 0 {
		paint += "D"
	}
	box := shape.box
	switch shape.kind {
	case rectangle:
		p.file.Rect(box.X, box.Y, box.W, box.H, paint)
	case pill:
		p.pill(box, paint)
	case polygon:
		p.file.MoveTo(shape.points[0].X, shape.points[0].Y)
		for _, point := range shape.points[1:] {
			p.file.LineTo(point.X, point.Y)
		}
		p.file.ClosePath()
		p.file.DrawPath(paint)
	case segments:
		for ends := range slices.Chunk(shape.points, 2) {
			p.file.Line(ends[0].X, ends[0].Y, ends[1].X, ends[1].Y)
		}
	}
}

// pill draws each round end as one cubic curve, which with its control points
// at 4/3 of the radius is within 2% of a half circle.
func (p *PDF) pill(box Box, paint string) {
	radius := box.H / 2
	left, right, top, bottom, reach := box.X+radius, box.X+box.W-radius, box.Y, box.Y+box.H, radius*4/3
	p.file.MoveTo(right, top)
	p.file.CurveBezierCubicTo(right+reach, top, right+reach, bottom, right, bottom)
	p.file.LineTo(left, bottom)
	p.file.CurveBezierCubicTo(left-reach, bottom, left-reach, top, left, top)
	p.file.ClosePath()
	p.file.DrawPath(paint)
}

func (p *PDF) setStyle(style Style) {
	if !p.styled || style.Fill != p.style.Fill {
		p.file.SetFillColor(style.Fill.rgb())
	}
	if !p.styled || style.Line != p.style.Line {
		p.file.SetDrawColor(style.Line.rgb())
	}
	if !p.styled || style.LineWidth != p.style.LineWidth {
		p.file.SetLineWidth(style.LineWidth)
	}
	if !p.styled || style.Dash != p.style.Dash {
		var dashes []float64
		if style.Dash > 0 {
			dashes = []float64{style.Dash}
		}
		p.file.SetDashPattern(dashes, 0)
	}
	p.style, p.styled = style, true
}

func (p *PDF) text(text Text) {
	if !p.fontSet || text.Font != p.font {
		weight := ""
		if text.Font.Bold {
			weight = "B"
		}
		p.file.SetFont(typeface, weight, text.Font.Size)
		p.font, p.fontSet = text.Font, true
	}
	// Text is painted in the fill colour.
	style := p.style
	style.Fill = text.Colour
	p.setStyle(style)
	p.file.SetTextColor(text.Colour.rgb())
	if text.Upright {
		p.file.TransformBegin()
		p.file.TransformRotate(90, text.Centre.X, text.Centre.Y)
		defer p.file.TransformEnd()
	}
	p.file.Text(text.Centre.X-text.Font.Width(text.String)/2, text.Centre.Y+baselineDrop*text.Font.Size, printable(text.String))
}

// printable replaces what the font lacks. That includes every character
// beyond sixteen bits, on which the PDF library would panic.
func printable(text string) string { return strings.Map(regularAdvances().glyph, text) }
