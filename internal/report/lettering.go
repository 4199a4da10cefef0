package report

import (
	"slices"
	"strings"

	"cutplan/internal/report/figure"
)

// caption is what may be written on a piece. Where room is short the name is
// shortened, then dropped, and then the size: the key goes last.
type caption struct {
	key, name, size string
	grain           bool
}

// A line of lettering is a bold lead and plain words after it.
type line struct {
	lead, words string
	size        float64
}

const (
	// smallestType is the least font size that still reads on paper.
	smallestType = 5.0
	// leastOfName is the least width, in font sizes, of a name worth printing.
	leastOfName = 5
	// keyScale is the size of a key that has a line to itself.
	keyScale = 1.35
	// Text is set upright only in a box this many times as tall as it is wide.
	uprightShape = 1.3
)

var typeSizes = []float64{9, 7.5, 6.5, 5.75}

// letter fits a caption into a box, and returns no text if not even its key fits.
func (c caption) letter(box figure.Box) []figure.Text {
	box = box.Inset(min(2, box.W/12, box.H/12))
	// Within a rank, the arrangements say the same, and the largest type wins.
	for _, rank := range [][]func(size, width float64, measure string) []line{
		{c.stacked, c.paired, c.inLine}, {c.shortened}, {c.keyOverSize, c.keyBesideSize},
	} {
		for _, size := range typeSizes {
			for _, arrange := range rank {
				if lines := arrange(size, box.W, c.measure("↔")); fits(lines, box.W, box.H) {
					return set(lines, box.Centre(), false)
				}
				// Upright text turns its arrow too, which then lies along the sheet.
				if lines := arrange(size, box.H, c.measure("↕")); box.H > uprightShape*box.W && fits(lines, box.H, box.W) {
					return set(lines, box.Centre(), true)
				}
			}
		}
	}
	for _, upright := range []bool{false, true} {
		for size := typeSizes[0]; size >= smallestType; size -= 0.5 {
			lines := []line{{lead: c.key, size: size}}
			if !upright && fits(lines, box.W, box.H) || upright && fits(lines, box.H, box.W) {
				return set(lines, box.Centre(), upright)
			}
		}
	}
	return nil
}

func (c caption) measure(arrow string) string { return joined(" ", c.size, when(c.grain, arrow)) }

// stacked has the key, the whole name on up to three lines, and the size.
func (c caption) stacked(size, width float64, measure string) []line {
	name := figure.Font{Size: size}.Wrap(c.name, width, 3)
	if !brokenBetweenWords(name, c.name) {
		return nil
	}
	lines := []line{{lead: c.key, size: size * keyScale}}
	for _, words := range name {
		lines = append(lines, line{words: words, size: size})
	}
	return append(lines, line{words: measure, size: size})
}

// brokenBetweenWords reports whether some lines are all of a text, with no word split.
func brokenBetweenWords(lines []string, text string) bool {
	for _, words := range lines {
		rest, found := strings.CutPrefix(text, words)
		if !found || words == "" || rest != "" && rest[0] != ' ' && !strings.ContainsAny(words[len(words)-1:], "-/_") {
			return false
		}
		text = strings.TrimPrefix(rest, " ")
	}
	return text == ""
}

func (c caption) paired(size, _ float64, measure string) []line {
	return []line{{c.key, c.name, size}, {"", measure, size}}
}

func (c caption) inLine(size, _ float64, measure string) []line {
	return []line{{c.key, joined(" · ", c.name, measure), size}}
}

func (c caption) shortened(size, width float64, measure string) []line {
	width -= line{lead: c.key, words: " ", size: size}.width()
	if width < leastOfName*size {
		return nil
	}
	return []line{{c.key, figure.Font{Size: size}.Shorten(c.name, width), size}, {"", measure, size}}
}

func (c caption) keyOverSize(size, _ float64, measure string) []line {
	return []line{{lead: c.key, size: size}, {words: measure, size: size}}
}

func (c caption) keyBesideSize(size, _ float64, measure string) []line {
	return []line{{c.key, measure, size}}
}

func (l line) fonts() (lead, words figure.Font) {
	return figure.Font{Size: l.size, Bold: true}, figure.Font{Size: l.size}
}

func (l line) width() float64 {
	bold, plain := l.fonts()
	width := bold.Width(l.lead) + plain.Width(l.words)
	if l.lead != "" && l.words != "" {
		width += l.size / 2
	}
	return width
}

func height(lines []line) (total float64) {
	for _, l := range lines {
		total += l.size * figure.Leading
	}
	return total
}

func fits(lines []line, width, room float64) bool {
	return lines != nil && height(lines) <= room && !slices.ContainsFunc(lines, func(l line) bool { return l.width() > width })
}

// set centres lines on a point.
func set(lines []line, centre figure.Point, upright bool) []figure.Text {
	var texts []figure.Text
	put := func(words string, font figure.Font, along, down float64) {
		at := figure.Point{X: centre.X + along, Y: centre.Y + down}
		if upright {
			at = figure.Point{X: centre.X + down, Y: centre.Y - along}
		}
		if words != "" {
			texts = append(texts, figure.Text{Centre: at, String: words, Font: font, Upright: upright})
		}
	}
	top := -height(lines) / 2
	for _, l := range lines {
		bold, plain := l.fonts()
		middle, half := top+plain.Height()/2, l.width()/2
		put(l.lead, bold, bold.Width(l.lead)/2-half, middle)
		put(l.words, plain, half-plain.Width(l.words)/2, middle)
		top += plain.Height()
	}
	return texts
}

// clearBox is the largest box within bounds, on a coarse grid, whose every
// cell is clear. It finds room for text in a shaped part or beside a defect.
func clearBox(bounds figure.Box, isClear func(cell figure.Box) bool) figure.Box {
	const cells = 32
	width, height := bounds.W/cells, bounds.H/cells
	var best figure.Box
	// above counts the clear cells of each column that end in the current row.
	var above [cells]int
	for row := range cells {
		for column := range cells {
			above[column]++
			if !isClear(figure.Box{X: bounds.X + float64(column)*width, Y: bounds.Y + float64(row)*height, W: width, H: height}) {
				above[column] = 0
			}
			for left, tall := column, above[column]; left >= 0 && tall > 0; left-- {
				tall = min(tall, above[left])
				box := figure.Box{
					X: bounds.X + float64(left)*width, Y: bounds.Y + float64(row+1-tall)*height,
					W: float64(column+1-left) * width, H: float64(tall) * height,
				}
				if box.W*box.H > best.W*best.H {
					best = box
				}
			}
		}
	}
	return best
}

// insidePolygon reports whether a box lies wholly within a simple polygon:
// its centre does, and no edge passes through it.
func insidePolygon(box figure.Box, corners []figure.Point) bool {
	box = box.Inset(min(box.W, box.H) / 1000) // an edge along the box's own is no obstacle
	centre, inside := box.Centre(), false
	for i, from := range corners {
		to := corners[(i+1)%len(corners)]
		if crosses(from, to, box) {
			return false
		}
		if (from.Y > centre.Y) != (to.Y > centre.Y) && centre.X < from.X+(centre.Y-from.Y)*(to.X-from.X)/(to.Y-from.Y) {
			inside = !inside
		}
	}
	return inside
}

// crosses reports whether a segment meets a box: their extents overlap, and
// the box has corners on both sides of the segment's line.
func crosses(from, to figure.Point, box figure.Box) bool {
	if max(from.X, to.X) < box.X || min(from.X, to.X) > box.X+box.W || max(from.Y, to.Y) < box.Y || min(from.Y, to.Y) > box.Y+box.H {
		return false
	}
	var left, right bool
	for _, corner := range box.Corners() {
		side := (to.X-from.X)*(corner.Y-from.Y) - (to.Y-from.Y)*(corner.X-from.X)
		left, right = left || side > 0, right || side < 0
	}
	return left && right
}
