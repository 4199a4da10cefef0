package report

import (
	"slices"
	"strings"

	"cutplan/internal/cutting"
)

// Cut is one pass of the saw, with what the operator holds and gets.
type Cut struct {
	// Number counts from 1 in sawing order. Stage 0 is a trim.
	Number, Stage int
	// Lengthwise cuts run along the sheet's length, the others across it.
	Lengthwise bool
	// Measure is what the fence is set to.
	Measure string
	// From is the piece in hand: "sheet", "strip 2" or "piece 5".
	From string
	// Gives is what comes off: a part's key, a strip, an offcut or waste.
	Gives string

	line cutting.Cut
	held *piece
	// yields are the finished or newly named pieces on the two sides.
	yields []*piece
}

// piece is a part of the sheet at some moment of the sawing.
type piece struct {
	// next is the first cut through it, and nil if it is finished.
	next *cutting.Cut
	// Parallel cuts at the rising positions of at divide it into children.
	at       []cutting.Length
	children []*piece
	// noun and number name a piece that is cut further, as "strip 2".
	noun   string
	number int
	// parts and offcut are what a finished piece holds. Several parts share
	// a piece only as shapes on one blank.
	parts  []*part
	offcut *Offcut
}

func lengthwise(cut cutting.Cut) bool { return cut.Y1 == cut.Y2 && cut.X1 != cut.X2 }

// across is a point's coordinate at right angles to a cut.
func across(cut cutting.Cut, x, y cutting.Length) cutting.Length {
	if lengthwise(cut) {
		return y
	}
	return x
}

// find returns the uncut piece at a point, and the piece that it is child
// number index of.
func (p *piece) find(x, y cutting.Length) (found, parent *piece, index int) {
	for found = p; found.children != nil; found = parent.children[index] {
		parent = found
		index, _ = slices.BinarySearch(parent.at, across(*parent.next, x, y)+1)
	}
	return found, parent, index
}

func (p *piece) under(rect cutting.Rect) *piece {
	found, _, _ := p.find(rect.X+rect.Length/2, rect.Y+rect.Width/2)
	return found
}

// split makes a cut in whichever piece it runs through.
func (p *piece) split(cut *cutting.Cut) split {
	x, y := (cut.X1+cut.X2)/2, (cut.Y1+cut.Y2)/2
	held, parent, index := p.find(x, y)
	low, high := &piece{}, &piece{}
	held.next = cut
	if parent != nil && lengthwise(*parent.next) == lengthwise(*cut) {
		parent.at = slices.Insert(parent.at, index, across(*cut, x, y))
		parent.children = slices.Replace(parent.children, index, index+1, low, high)
	} else {
		held.at, held.children = []cutting.Length{across(*cut, x, y)}, []*piece{low, high}
	}
	return split{held, low, high}
}

// A split is what one cut makes of the piece in hand.
type split struct{ held, low, high *piece }

// sawUp makes all the cuts of a pattern, and puts its parts in their pieces.
func (d *Document) sawUp(pattern *cutting.Pattern) (sheet *piece, splits []split) {
	sheet, splits = &piece{noun: d.sheet()}, make([]split, len(pattern.Cuts))
	for i := range pattern.Cuts {
		splits[i] = sheet.split(&pattern.Cuts[i])
	}
	for _, placed := range pattern.Parts {
		p := d.partByID[placed.ID]
		holder := sheet.under(p.Box(placed))
		holder.parts = append(holder.parts, p)
	}
	return sheet, splits
}

// finished lists the pieces that are cut no further, as they come off the saw.
func finished(sheet *piece, splits []split) []*piece {
	pieces := []*piece{sheet}
	for _, made := range splits {
		pieces = append(pieces, made.low, made.high)
	}
	return slices.DeleteFunc(pieces, func(p *piece) bool { return p.next != nil })
}

// replay saws a step's sheet on paper, to say of each cut which piece it is
// made in and what falls off. It returns the finished pieces too.
func (d *Document) replay(step Step) ([]Cut, []*piece) {
	sheet, splits := d.sawUp(step.pattern)
	for i, offcut := range step.Offcuts {
		sheet.under(offcut.rect).offcut = &step.Offcuts[i]
	}
	lines := step.pattern.Cuts
	cuts := make([]Cut, len(lines))
	named := map[string]int{}
	for i, line := range lines {
		held := splits[i].held
		cut := Cut{Number: i + 1, Stage: line.Stage, Lengthwise: lengthwise(line), Measure: d.length(line.Measure), From: held.name(), line: line, held: held}
		kept := stillInHand(line, splits[i].low, splits[i].high)
		for _, side := range []*piece{splits[i].low, splits[i].high} {
			switch {
			case side == kept:
				side.noun, side.number = held.noun, held.number
			case side.next != nil:
				side.noun = "piece"
				if line.Stage == 1 && !d.linear() {
					side.noun = "strip"
				}
				named[side.noun]++
				side.number = named[side.noun]
				fallthrough
			case side.parts != nil || side.offcut != nil:
				cut.yields = append(cut.yields, side)
			}
		}
		cut.Gives = cut.describe(splits[i].low) + fenceSide(line)
		cuts[i] = cut
	}
	return cuts, finished(sheet, splits)
}

// stillInHand is the side of a cut that keeps the name of the piece, because
// it was only trimmed or is cut the same way again. It is nil if neither does.
func stillInHand(cut cutting.Cut, low, high *piece) *piece {
	switch {
	case high.next != nil && (cut.Stage == 0 || lengthwise(*high.next) == lengthwise(cut)):
		return high
	case low.next != nil && cut.Stage == 0:
		return low
	}
	return nil
}

// fenceSide warns of a cut that is measured from the far edge.
func fenceSide(cut cutting.Cut) string {
	if lengthwise(cut) {
		return when(cut.Reversed, " (fence at top)")
	}
	return when(cut.Reversed, " (fence at right)")
}

// describe lists what a cut gives, from the side of the fence outwards.
func (c Cut) describe(low *piece) string {
	var names []string
	if len(c.yields) == 0 || c.yields[0] != low && !c.line.Reversed {
		names = append(names, "waste")
		if c.Stage == 0 {
			names[0] = "trim"
		}
	}
	for _, given := range c.yields {
		names = append(names, given.name())
	}
	return strings.Join(names, " + ")
}

func (p *piece) name() string {
	if p.next != nil {
		return joined(" ", p.noun, when(p.number > 0, whole(p.number)))
	}
	return p.kind()
}

// kind is the name without the number of a strip, which differs between
// strips that are cut alike.
func (p *piece) kind() string {
	switch {
	case p.next != nil:
		return p.noun
	case p.offcut != nil:
		return "offcut " + whole(p.offcut.Number)
	case p.parts[0].Outline != nil:
		keys := make([]string, len(p.parts))
		for i, shaped := range p.parts {
			keys[i] = shaped.key
		}
		return "blank for " + strings.Join(keys, ", ")
	}
	return p.parts[0].key
}
