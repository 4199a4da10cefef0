package report

import (
	"math"
	"slices"

	"cutplan/internal/report/figure"
)

var numberFont = figure.Font{Size: 6.8, Bold: true}

const numberHeight = 9.4

// drawCuts draws every cut, and numbers those that leave room for it. The
// cuts that start a row of the printed list get their places first.
func (g *drawing) drawCuts(step Step) {
	taken := occupancy{}
	for _, mark := range g.Marks {
		for _, text := range mark.Texts {
			taken.add(text.Box())
		}
	}
	frame, places := figure.Box{W: g.Width, H: g.Height}, make([]figure.Box, len(step.Cuts))
	number := func(cut Cut) {
		// A place well clear of other text is better than one that just fits.
		const tight, roomy = 0.4, 3
		try := func(candidates []figure.Box, clearance float64) {
			at := slices.IndexFunc(candidates, func(place figure.Box) bool {
				return frame.Holds(place) && taken.free(place.Inset(-clearance))
			})
			if at >= 0 && places[cut.Number-1].W == 0 {
				places[cut.Number-1] = candidates[at]
				taken.add(candidates[at])
			}
		}
		try(g.placesBeside(cut), tight)
		try(g.placesOn(cut), roomy)
		try(g.placesOn(cut), tight)
		try(g.placesAgainst(cut), tight)
	}
	for _, row := range step.CutList() {
		number(row.Cut)
	}
	for _, cut := range step.Cuts {
		// Among tiny parts, a number on every cut would hide the parts.
		if apart := g.measured(cut); apart >= 2.5*numberHeight || cut.Stage == 1 && apart > numberHeight {
			number(cut)
		}
	}

	// All lines come first, so that none is drawn over a number.
	for i, cut := range step.Cuts {
		from, to := g.ends(cut)
		if place := places[i]; place.W > 0 && !place.Overlaps(g.sheet) {
			if place.X < g.sheet.X && cut.Lengthwise {
				from = place.Centre()
			} else {
				to = place.Centre()
			}
		}
		style := figure.Style{Line: g.look.cutColour(), LineWidth: 0.5 * g.look.weight}
		if cut.Stage == 1 && cut.line.Y2 > 0 {
			style.LineWidth *= 2
		}
		g.Add(figure.Mark{Class: "cut", Data: whole(cut.Number), Shapes: []figure.Shape{figure.Segments(style, from, to)}})
	}
	for i, place := range places {
		if place.W > 0 {
			g.Add(g.look.numberMark(i+1, place))
		}
	}
}

func (l look) cutColour() figure.Colour {
	if l.colour {
		return cutRed
	}
	return figure.Black
}

func (l look) numberMark(number int, place figure.Box) figure.Mark {
	return figure.Mark{
		Class: "number", Data: whole(number),
		Shapes: []figure.Shape{figure.Pill(place, figure.Style{Filled: true, Fill: l.cutColour()})},
		Texts:  []figure.Text{{Centre: place.Centre(), String: whole(number), Font: numberFont, Colour: figure.White}},
	}
}

// ends are the left and right, or the lower and upper, ends of a cut.
func (g *drawing) ends(cut Cut) (from, to figure.Point) {
	line := cut.line
	from, to = g.point(min(line.X1, line.X2), min(line.Y1, line.Y2)), g.point(max(line.X1, line.X2), max(line.Y1, line.Y2))
	if from == to { // across a bar
		to.Y = g.sheet.Y
	}
	return from, to
}

// measured is how large the cut's measure is in the figure.
func (g *drawing) measured(cut Cut) float64 {
	if cut.Lengthwise {
		return g.scale.Y * cut.line.Measure.Float()
	}
	return g.scale.X * cut.line.Measure.Float()
}

func numberWidth(cut Cut) float64 { return max(numberHeight, numberFont.Width(whole(cut.Number))+3.5) }

// placesBeside lists the places in the margin, best first, for the number of a
// cut that crosses the whole sheet.
func (g *drawing) placesBeside(cut Cut) []figure.Box {
	if cut.Stage > 1 {
		return nil
	}
	const gap = 1.5
	_, end := g.ends(cut)
	width := numberWidth(cut)
	if cut.Lengthwise {
		return []figure.Box{
			figure.Around(figure.Point{X: g.sheet.X + g.sheet.W + gap + width/2, Y: end.Y}, width, numberHeight),
			figure.Around(figure.Point{X: g.sheet.X - gap - width/2, Y: end.Y}, width, numberHeight),
		}
	}
	above := g.sheet.Y - gap - numberHeight/2
	return []figure.Box{
		figure.Around(figure.Point{X: end.X, Y: above}, width, numberHeight),
		figure.Around(figure.Point{X: end.X, Y: above - numberHeight - gap/2}, width, numberHeight),
	}
}

// placesOn lists the places on a cut for its number, best first.
func (g *drawing) placesOn(cut Cut) []figure.Box {
	from, to := g.ends(cut)
	width, length := numberWidth(cut), math.Hypot(to.X-from.X, to.Y-from.Y)
	if length <= width {
		return nil
	}
	nearEnd := min(0.5, (width/2+4)/length)
	if !cut.Lengthwise {
		nearEnd = 1 - nearEnd // at the top, beside the key, there is most room
	}
	var places []figure.Box
	for _, share := range []float64{nearEnd, 1 - nearEnd, 0.3, 0.7, 0.5} {
		on := figure.Point{X: from.X + share*(to.X-from.X), Y: from.Y + share*(to.Y-from.Y)}
		places = append(places, figure.Around(on, width, numberHeight))
	}
	return places
}

// placesAgainst lists the places that only touch a cut, from either side.
func (g *drawing) placesAgainst(cut Cut) []figure.Box {
	const shift = 0.4 // of the number's size
	var places []figure.Box
	for _, side := range []float64{shift, -shift} {
		for _, place := range g.placesOn(cut) {
			if cut.Lengthwise {
				place.Y -= side * place.H
			} else {
				place.X += side * place.W
			}
			places = append(places, place)
		}
	}
	return places
}

// occupancy holds the boxes that text has taken, by the squares of a grid.
type occupancy map[[2]int][]figure.Box

func squares(box figure.Box) (squares [][2]int) {
	const side = 24
	for column := int(box.X / side); column <= int((box.X+box.W)/side); column++ {
		for row := int(box.Y / side); row <= int((box.Y+box.H)/side); row++ {
			squares = append(squares, [2]int{column, row})
		}
	}
	return squares
}

func (o occupancy) add(box figure.Box) {
	for _, square := range squares(box) {
		o[square] = append(o[square], box)
	}
}

func (o occupancy) free(box figure.Box) bool {
	return !slices.ContainsFunc(squares(box), func(square [2]int) bool { return slices.ContainsFunc(o[square], box.Overlaps) })
}
