package report

import (
	"bufio"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"
	"unicode"

	"cutplan/internal/cutting"
	"cutplan/internal/report/figure"
)

// dxfLayers have their colours by AutoCAD's index.
var dxfLayers = []struct {
	name   string
	colour int
}{{"SHEET", 7}, {"PARTS", 5}, {"CUTS", 1}, {"TEXT", 7}, {"OFFCUTS", 3}, {"DEFECTS", 6}}

// dxfUnits are the codes of $INSUNITS.
var dxfUnits = map[string]int{"in": 1, "mm": 4, "cm": 5, "m": 6}

// dxfWriter writes DXF of release 12, which every CAD program and saw reads.
// A file is pairs of lines: a group code, then its value. The buffer keeps the
// first error for Flush.
type dxfWriter struct {
	out *bufio.Writer
	// origin is the y of the current sheet's lower edge.
	origin cutting.Length
}

// writeDXF draws the steps at full size in the material's unit, the first with
// its corner at the origin and each other one below the last.
func (d *Document) writeDXF(w io.Writer, options Options) error {
	dxf := &dxfWriter{out: bufio.NewWriter(w)}
	dxf.start(d.details.Material.Unit)
	how := SVGOptions{Cuts: true}.look()
	how.exact = true
	first := true
	for step := range d.chosenSteps(options) {
		picture := d.draw(step, how)
		// A bar gets the height that it has in the drawing.
		height := step.stock.Width
		if d.linear() {
			height = picture.length(picture.sheet.H)
		}
		if !first {
			dxf.origin -= height + picture.length(5*margin)
		}
		first = false
		d.dxfGeometry(dxf, step, height)
		title := figure.TextAt(picture.sheet.X, -sectionFont.Height(), d.stepName(step), sectionFont)
		dxf.text(title, picture)
		for _, mark := range picture.Marks {
			for _, text := range mark.Texts {
				dxf.text(text, picture)
			}
		}
	}
	dxf.pair(0, "ENDSEC")
	dxf.pair(0, "EOF")
	return dxf.out.Flush()
}

// length is what a distance in the figure stands for on the sheet.
func (g *drawing) length(points float64) cutting.Length {
	return cutting.Length(math.Round(points / g.scale.X * float64(cutting.Unit)))
}

func (d *Document) dxfGeometry(dxf *dxfWriter, step Step, height cutting.Length) {
	rectangle := func(layer string, r cutting.Rect) {
		if d.linear() {
			r.Width = height
		}
		dxf.polygon(layer, cutting.Polygon{{r.X, r.Y}, {r.X + r.Length, r.Y}, {r.X + r.Length, r.Y + r.Width}, {r.X, r.Y + r.Width}})
	}
	rectangle("SHEET", cutting.Rect{Length: step.stock.Length, Width: step.stock.Width})
	for _, placed := range step.pattern.Parts {
		if p := d.partByID[placed.ID]; p.Outline != nil {
			dxf.polygon("PARTS", p.Shape(placed))
		} else {
			rectangle("PARTS", p.Box(placed))
		}
	}
	for _, offcut := range step.Offcuts {
		rectangle("OFFCUTS", offcut.rect)
	}
	for _, defect := range step.stock.Defects {
		rectangle("DEFECTS", defect)
	}
	for _, cut := range step.pattern.Cuts {
		if d.linear() {
			cut.Y2 = height
		}
		dxf.entity("LINE", "CUTS")
		dxf.point(10, cut.X1, cut.Y1)
		dxf.point(11, cut.X2, cut.Y2)
	}
}

func (w *dxfWriter) pair(code int, value string) { _, _ = fmt.Fprintf(w.out, "%3d\n%s\n", code, value) }

func (w *dxfWriter) start(unit string) {
	w.pair(0, "SECTION")
	w.pair(2, "HEADER")
	w.pair(9, "$ACADVER")
	w.pair(1, "AC1009")
	w.pair(9, "$INSUNITS")
	w.pair(70, whole(dxfUnits[unit]))
	w.pair(0, "ENDSEC")
	w.pair(0, "SECTION")
	w.pair(2, "TABLES")
	w.table("LTYPE", 1)
	w.pair(0, "LTYPE")
	w.pair(2, "CONTINUOUS")
	w.pair(70, "0")
	w.pair(3, "Solid line")
	w.pair(72, "65")
	w.pair(73, "0")
	w.pair(40, "0")
	w.pair(0, "ENDTAB")
	w.table("LAYER", len(dxfLayers))
	for _, layer := range dxfLayers {
		w.pair(0, "LAYER")
		w.pair(2, layer.name)
		w.pair(70, "0")
		w.pair(62, whole(layer.colour))
		w.pair(6, "CONTINUOUS")
	}
	w.pair(0, "ENDTAB")
	w.pair(0, "ENDSEC")
	w.pair(0, "SECTION")
	w.pair(2, "ENTITIES")
}

func (w *dxfWriter) table(name string, entries int) {
	w.pair(0, "TABLE")
	w.pair(2, name)
	w.pair(70, whole(entries))
}

func (w *dxfWriter) entity(kind, layer string) {
	w.pair(0, kind)
	w.pair(8, layer)
}

// point writes x under a code and y under that code plus ten.
func (w *dxfWriter) point(code int, x, y cutting.Length) {
	w.pair(code, x.String())
	w.pair(code+10, (w.origin + y).String())
}

func (w *dxfWriter) polygon(layer string, corners cutting.Polygon) {
	w.entity("POLYLINE", layer)
	w.pair(66, "1") // vertices follow
	w.point(10, 0, -w.origin)
	w.pair(70, "1") // closed
	for _, corner := range corners {
		w.entity("VERTEX", layer)
		w.point(10, corner[0], corner[1])
	}
	w.entity("SEQEND", layer)
}

// text sets a text of the drawing where it stands there. It is fitted between
// the two ends of its baseline, so that it keeps to its part in any font.
func (w *dxfWriter) text(text figure.Text, picture *drawing) {
	const capitalHeight = 0.7 // in font sizes
	box, drop := text.Box(), capitalHeight*text.Font.Size/2
	from, to := figure.Point{X: box.X, Y: text.Centre.Y + drop}, figure.Point{X: box.X + box.W, Y: text.Centre.Y + drop}
	if text.Upright {
		from, to = figure.Point{X: text.Centre.X + drop, Y: box.Y + box.H}, figure.Point{X: text.Centre.X + drop, Y: box.Y}
	}
	onSheet := func(code int, at figure.Point) {
		w.point(code, picture.length(at.X-picture.sheet.X), picture.length(picture.sheet.Y+picture.sheet.H-at.Y))
	}
	w.entity("TEXT", "TEXT")
	onSheet(10, from)
	w.pair(40, strconv.FormatFloat(2*drop/picture.scale.X, 'g', 6, 64))
	w.pair(1, dxfString(text.String))
	if text.Upright {
		w.pair(50, "90")
	}
	w.pair(72, "5") // fit
	onSheet(11, to)
}

// dxfString escapes what is not plain ASCII, and the characters that start
// DXF's own codes. A value holds at most 255 bytes.
func dxfString(text string) string {
	const longest = 255 - len(`\U+0000`)
	var out strings.Builder
	for _, char := range text {
		switch {
		case out.Len() > longest:
			return out.String()
		case char > 0xffff:
			out.WriteByte('?')
		case char == '×':
			out.WriteByte('x')
		case char > unicode.MaxASCII || char < ' ' || strings.ContainsRune(`%^\`, char):
			fmt.Fprintf(&out, `\U+%04X`, char)
		default:
			out.WriteRune(char)
		}
	}
	return out.String()
}
