package figure

import (
	"strings"
	"sync"
	"unicode"

	"golang.org/x/image/font"
	"golang.org/x/image/font/gofont/gobold"
	"golang.org/x/image/font/gofont/goregular"
	"golang.org/x/image/font/sfnt"
	"golang.org/x/image/math/fixed"
	"golang.org/x/text/unicode/norm"
)

const (
	// Leading is the height of a line of text, in font sizes.
	Leading = 1.16
	// baselineDrop is how far the baseline lies below the middle of a line,
	// in font sizes. It centres capitals and digits.
	baselineDrop = 0.35
	ellipsis     = "…"
	// missingGlyph stands in a PDF for a character that the font lacks.
	missingGlyph = '□'
)

// Font is a size, in points, of the Go typeface, which covers Latin, Greek
// and Cyrillic.
type Font struct {
	Size float64
	Bold bool
}

// Text is one line, placed by its centre.
type Text struct {
	Centre Point
	String string
	Font   Font
	// Upright text is turned a quarter anticlockwise, and reads upwards.
	Upright bool
	Colour  Colour
}

// Box is the room that the text takes.
func (t Text) Box() Box {
	width, height := t.Font.Width(t.String), t.Font.Height()
	if t.Upright {
		width, height = height, width
	}
	return Around(t.Centre, width, height)
}

// TextAt is a line of text whose box has its upper left corner at x, y.
func TextAt(x, y float64, text string, font Font) Text {
	return Text{Centre: Point{x + font.Width(text)/2, y + font.Height()/2}, String: text, Font: font}
}

// advances holds the width of each character in thousandths of the font size,
// as a PDF does, and zero where the font has no glyph.
type advances [1 << 16]uint16

var (
	regularAdvances = sync.OnceValue(func() *advances { return readAdvances(goregular.TTF) })
	boldAdvances    = sync.OnceValue(func() *advances { return readAdvances(gobold.TTF) })
)

func readAdvances(ttf []byte) *advances {
	face, err := sfnt.Parse(ttf)
	if err != nil {
		panic("the embedded font is broken: " + err.Error())
	}
	var table advances
	var buffer sfnt.Buffer
	for char := ' '; char < unicode.ReplacementChar; char++ {
		glyph, err := face.GlyphIndex(&buffer, char)
		if err != nil || glyph == 0 {
			continue
		}
		if advance, err := face.GlyphAdvance(&buffer, glyph, fixed.I(1000), font.HintingNone); err == nil {
			table[char] = uint16(advance.Round())
		}
	}
	return &table
}

func (a *advances) has(char rune) bool { return int(char) < len(a) && a[char] > 0 }

// glyph is the character that prints for char: itself, its letter without the
// accents that the font lacks, or a box.
func (a *advances) glyph(char rune) rune {
	if a.has(char) {
		return char
	}
	if base := []rune(norm.NFD.String(string(char)))[0]; a.has(base) {
		return base
	}
	return missingGlyph
}

// Height is the height of one line.
func (f Font) Height() float64 { return f.Size * Leading }

// Width is the width of a line of text.
func (f Font) Width(text string) float64 {
	table := regularAdvances()
	if f.Bold {
		table = boldAdvances()
	}
	thousandths := 0
	for _, char := range text {
		if glyph := table.glyph(char); glyph == missingGlyph {
			// A browser shows the true character, and Chinese ones are square.
			thousandths += 1000
		} else {
			thousandths += int(table[glyph])
		}
	}
	return float64(thousandths) * f.Size / 1000
}

// OneLine tidies users' text for print: accents are joined to their letters,
// control characters go, and every run of white space becomes one space.
func OneLine(text string) string {
	visible := strings.Map(func(char rune) rune {
		switch {
		case unicode.IsControl(char):
			return ' '
		case unicode.Is(unicode.Cf, char), char == 0xfffe, char == 0xffff:
			return -1
		}
		return char
	}, norm.NFC.String(text))
	return strings.Join(strings.Fields(visible), " ")
}

// Shorten cuts a line to a width, and ends it with an ellipsis if it had to.
func (f Font) Shorten(text string, width float64) string {
	if f.Width(text) <= width {
		return text
	}
	kept := f.prefix(text, width-f.Width(ellipsis))
	if kept == "" {
		return ""
	}
	return strings.TrimRight(kept, " ") + ellipsis
}

// prefix is the longest start of a text that fits a width.
func (f Font) prefix(text string, width float64) string {
	for at, char := range text {
		if width -= f.Width(string(char)); width < -1e-9 {
			return text[:at]
		}
	}
	return text
}

// Wrap breaks a text into at most limit lines of a width: at spaces or after
// hyphens and slashes, or else inside a word. The last line is shortened if the text goes on.
func (f Font) Wrap(text string, width float64, limit int) []string {
	var lines []string
	for text != "" && len(lines) < limit {
		line := f.prefix(text, width)
		if line == "" || len(lines) == limit-1 {
			return append(lines, f.Shorten(text, width))
		}
		if len(line) < len(text) && text[len(line)] != ' ' {
			if gap := strings.LastIndexAny(line, " -/_"); gap > 0 {
				line = line[:gap+1]
			}
		}
		lines = append(lines, strings.TrimRight(line, " "))
		text = strings.TrimLeft(text[len(line):], " ")
	}
	return lines
}
