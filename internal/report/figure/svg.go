package figure

import (
	"encoding/xml"
	"fmt"
	"math"
	"strconv"
	"strings"
)

// SVG is the figure as an svg element on a white card, at a number of pixels
// to the point. It has no ids, styles or scripts, so that any number of them
// can stand in a page with a strict content security policy.
func (f *Figure) SVG(title string, pixelsPerPoint float64) string {
	var out svgWriter
	fmt.Fprintf(&out, `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 %s %s" width="%s" height="%s" role="img" aria-label="`,
		decimal(f.Width), decimal(f.Height), decimal(f.Width*pixelsPerPoint), decimal(f.Height*pixelsPerPoint))
	out.escape(title)
	out.WriteString(`" font-family="Go, Helvetica, Arial, sans-serif" text-anchor="middle">` + "\n")
	fmt.Fprintf(&out, `<rect width="%s" height="%s" rx="4" fill="#ffffff"/>`+"\n", decimal(f.Width), decimal(f.Height))
	for _, mark := range f.Marks {
		out.mark(mark)
	}
	out.WriteString("</svg>")
	return out.String()
}

type svgWriter struct{ strings.Builder }

func (w *svgWriter) escape(text string) {
	_ = xml.EscapeText(w, []byte(text)) // a strings.Builder does not fail
}

func (w *svgWriter) mark(mark Mark) {
	w.WriteString("<g")
	if mark.Class != "" {
		fmt.Fprintf(w, ` class="%s"`, mark.Class)
	}
	if mark.Data != "" {
		fmt.Fprintf(w, ` data-%s="`, mark.Class)
		w.escape(mark.Data)
		w.WriteString(`"`)
	}
	w.WriteString(">")
	if mark.Title != "" {
		w.WriteString("<title>")
		w.escape(mark.Title)
		w.WriteString("</title>")
	}
	for _, shape := range mark.Shapes {
		w.shape(shape)
	}
	for _, text := range mark.Texts {
		w.text(text)
	}
	w.WriteString("</g>\n")
}

func (w *svgWriter) shape(shape Shape) {
	switch shape.kind {
	case rectangle, pill:
		box := shape.box
		fmt.Fprintf(w, `<rect x="%s" y="%s" width="%s" height="%s"`, decimal(box.X), decimal(box.Y), decimal(box.W), decimal(box.H))
		if shape.kind == pill {
			fmt.Fprintf(w, ` rx="%s"`, decimal(box.H/2))
		}
	case polygon:
		w.WriteString(`<polygon stroke-linejoin="round" points="`)
		for _, point := range shape.points {
			w.WriteString(decimal(point.X) + "," + decimal(point.Y) + " ")
		}
		w.WriteString(`"`)
	case segments:
		w.WriteString(`<path d="`)
		for i, point := range shape.points {
			w.WriteString(string("ML"[i%2]) + decimal(point.X) + " " + decimal(point.Y))
		}
		w.WriteString(`"`)
	}
	style := shape.style
	if style.Filled {
		fmt.Fprintf(w, ` fill="#%06x"`, style.Fill)
	} else {
		w.WriteString(` fill="none"`)
	}
	if style.LineWidth > 0 {
		fmt.Fprintf(w, ` stroke="#%06x" stroke-width="%s"`, style.Line, decimal(style.LineWidth))
	}
	if style.Dash > 0 {
		fmt.Fprintf(w, ` stroke-dasharray="%s"`, decimal(style.Dash))
	}
	w.WriteString("/>")
}

// text fixes the length of the line, so that it keeps to its box in whatever
// font the viewer has.
func (w *svgWriter) text(text Text) {
	x, y := decimal(text.Centre.X), decimal(text.Centre.Y)
	fmt.Fprintf(w, `<text x="%s" y="%s" font-size="%s" fill="#%06x" textLength="%s" lengthAdjust="spacingAndGlyphs"`,
		x, decimal(text.Centre.Y+baselineDrop*text.Font.Size), decimal(text.Font.Size), text.Colour, decimal(text.Font.Width(text.String)))
	if text.Font.Bold {
		w.WriteString(` font-weight="bold"`)
	}
	if text.Upright {
		fmt.Fprintf(w, ` transform="rotate(-90 %s %s)"`, x, y)
	}
	w.WriteString(">")
	w.escape(text.String)
	w.WriteString("</text>")
}

func decimal(value float64) string {
	return strconv.FormatFloat(math.Round(value*100)/100, 'f', -1, 64)
}
