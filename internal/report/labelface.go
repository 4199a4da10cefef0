package report

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/boombuler/barcode"
	"github.com/boombuler/barcode/code128"
	"github.com/boombuler/barcode/qr"

	"cutplan/internal/report/figure"
)

const (
	// dot is the dot of a thermal printer at 203 dpi. Bars that are a whole
	// number of dots wide print evenly.
	dot = figure.Inch / 203
	// A module, the narrowest bar, is from two to four dots wide.
	narrowestModule, widestModule = 2 * dot, 4 * dot
	// barQuiet and squareQuiet are the modules of white that each code needs
	// at its sides.
	barQuiet, squareQuiet = 10, 3
	labelMargin           = 2.2 * figure.Millimetre
)

var inkStyle = figure.Style{Filled: true}

// face lays a label out. The barcode is Code 128 along the bottom, or a QR
// code at the right where Code 128 would not fit.
func (l label) face(width, height float64) *figure.Figure {
	face := &figure.Figure{Width: width, Height: height}
	room := figure.Box{W: width, H: height}.Inset(labelMargin)
	// scale is 1 on a label of 63.5 × 38.1 mm.
	scale := max(0.72, min(width/180, height/108))

	originFont := figure.Font{Size: 6.5 * scale}
	room.H -= originFont.Height()
	write(face, figure.TextAt(room.X, room.Y+room.H, originFont.Shorten(l.origin, room.W), originFont))

	keyFont, titleFont := figure.Font{Size: 10.5 * scale, Bold: true}, figure.Font{Size: 11 * scale, Bold: true}
	tab := figure.Box{W: keyFont.Width(l.key) + 7*scale, H: titleFont.Height() + scale}
	tab.X, tab.Y = room.X+room.W-tab.W, room.Y
	paint(face, figure.Rectangle(tab, inkStyle))
	write(face, figure.Text{Centre: tab.Centre(), String: l.key, Font: keyFont, Colour: figure.White})
	titleRoom := room.W - tab.W - 4
	titleFont = shrunk(titleFont, l.title, titleRoom)
	write(face, figure.TextAt(room.X, tab.Centre().Y-titleFont.Height()/2, titleFont.Shorten(l.title, titleRoom), titleFont))
	room.Y, room.H = room.Y+tab.H+scale, room.H-tab.H-scale

	bars := figure.Box{Y: room.Y + room.H - 19*scale, W: width, H: 17 * scale}
	if code := scannable(l.code); drawBars(face, code, bars) {
		room.H = bars.Y - 1.5*scale - room.Y
	} else {
		side := min(room.H, room.W*0.42)
		if drawSquare(face, code, figure.Box{X: room.X + room.W - side, Y: room.Y + room.H - side, W: side, H: side}) {
			room.W -= side
		}
	}
	l.writeWords(face, room, scale)
	return face
}

// shrunk makes a font smaller, by at most 40%, for a text to fit a width.
func shrunk(font figure.Font, text string, width float64) figure.Font {
	font.Size *= max(0.6, min(1, 0.999*width/font.Width(text)))
	return font
}

// writeWords writes the size and then one line of each other field, and gives
// the lines that are left to those that run on.
func (l label) writeWords(face *figure.Figure, room figure.Box, scale float64) {
	sizeFont := shrunk(figure.Font{Size: 12.5 * scale, Bold: true}, l.size, room.W)
	write(face, figure.TextAt(room.X, room.Y, sizeFont.Shorten(l.size, room.W), sizeFont))
	y := room.Y + sizeFont.Height()

	fields := []string{l.name, l.customer, l.notes}
	font := figure.Font{Size: 8 * scale}
	font.Size = min(font.Size, (room.Y+room.H-y)/float64(len(fields))/figure.Leading)
	spare := int((room.Y+room.H-y)/font.Height() + 1e-6)
	for _, field := range fields {
		if field != "" {
			spare--
		}
	}
	// The notes come first for spare lines: they say what to do with the part.
	lines := make([][]string, len(fields))
	for _, i := range []int{2, 0, 1} {
		lines[i] = font.Wrap(fields[i], room.W, 1+spare)
		spare -= max(0, len(lines[i])-1)
	}
	for _, words := range slices.Concat(lines...) {
		write(face, figure.TextAt(room.X, y, words, font))
		y += font.Height()
	}
}

// scannable percent-encodes the bytes of a text that are not printable ASCII,
// as a URL does. Scanners guess at any other encoding, and guess wrong.
func scannable(text string) string {
	var code strings.Builder
	for _, char := range []byte(text) {
		if char < ' ' || char > '~' {
			fmt.Fprintf(&code, "%%%02X", char)
		} else {
			code.WriteByte(char)
		}
	}
	return code.String()
}

// drawBars paints a Code 128 barcode in the middle of a box, if it can.
func drawBars(face *figure.Figure, text string, box figure.Box) bool {
	code, err := code128.Encode(text)
	if err != nil {
		return false
	}
	modules := code.Bounds().Dx()
	module := min(widestModule, dot*math.Floor(box.W/float64(modules+2*barQuiet)/dot))
	if module < narrowestModule {
		return false
	}
	left := dot * math.Round((box.W-module*float64(modules))/2/dot)
	paintRuns(face, code, 0, figure.Box{X: box.X + left, Y: box.Y, W: module, H: box.H})
	return true
}

// drawSquare paints a QR code that fills a box, if the text fits one.
func drawSquare(face *figure.Figure, text string, box figure.Box) bool {
	code, err := qr.Encode(text, qr.M, qr.Auto)
	if err != nil {
		return false
	}
	modules := code.Bounds().Dx()
	// The label's own margin is the quiet zone on the right.
	module := box.W / float64(modules+2*squareQuiet)
	for row := range modules {
		paintRuns(face, code, row, figure.Box{X: box.X + 2*squareQuiet*module, Y: box.Y + float64(row+squareQuiet)*module, W: module, H: module})
	}
	return true
}

// paintRuns paints one row of a code, given the box of its first module.
func paintRuns(face *figure.Figure, code barcode.Barcode, row int, first figure.Box) {
	dark := func(column int) bool {
		if column == code.Bounds().Dx() {
			return false
		}
		red, _, _, _ := code.At(column, row).RGBA()
		return red == 0
	}
	var runs []figure.Shape
	for start, column := 0, 0; column <= code.Bounds().Dx(); column++ {
		if dark(column) {
			continue
		}
		if column > start {
			run := figure.Box{X: first.X + float64(start)*first.W, Y: first.Y, W: float64(column-start) * first.W, H: first.H}
			runs = append(runs, figure.Rectangle(run, inkStyle))
		}
		start = column + 1
	}
	paint(face, runs...)
}
