package shapes

import (
	"cmp"
	"context"
	"math"
	"slices"

	"cutplan/internal/cutting"
)

const (
	// mostCopies is the most copies that share a blank.
	mostCopies = 3
	// mostLifts bounds the heights tried for one copy from one side.
	mostLifts = 48
	// seeds is how many of the best pairs get a third copy.
	seeds = 4
	// triesPerShape is about how many slides a full search of one shape takes.
	triesPerShape = (1 + 2*seeds) * 8 * mostLifts
)

// A nest is copies of one part, a kerf apart, in a rectangle.
type nest struct {
	length, width cutting.Length
	copies        []spot
}

// A spot is where a copy's box lies in its nest.
type spot struct {
	x, y  cutting.Length
	angle int
}

func (s spot) placement() cutting.Placement {
	return cutting.Placement{X: s.x, Y: s.y, Rotated: s.angle%180 != 0, Angle: &s.angle}
}

func alone(part *cutting.Part) nest { return nest{part.Length, part.Width, []spot{{}}} }

// footprint is the area that a rectangle takes, with its kerf.
func footprint(length, width, kerf cutting.Length) float64 {
	return (length + kerf).Float() * (width + kerf).Float()
}

// A nester combines copies of one part by sliding one more against those that
// are in place: at every angle, from every side, at the heights where corners
// line up, and then at heights ever closer to the best.
type nester struct {
	part *cutting.Part
	kerf cutting.Length
	// step divides every offset, so that blanks have sizes that a fence can be set to.
	step cutting.Length
	// lifts is how many heights to try, and work counts the pairs of edges met.
	lifts, work int
}

// nests gives the nests of two and three that take less area than their copies would alone.
func (n *nester) nests(ctx context.Context) []nest {
	var all []nest
	level := []nest{alone(n.part)}
	for copies := 2; copies <= mostCopies && int64(copies) <= n.part.Max; copies++ {
		var next []nest
		for _, base := range level[:min(len(level), seeds)] {
			next = append(next, n.extend(ctx, base)...)
		}
		slices.SortStableFunc(next, func(a, b nest) int {
			return cmp.Or(cmp.Compare(footprint(a.length, a.width, n.kerf), footprint(b.length, b.width, n.kerf)), cmp.Compare(a.length, b.length))
		})
		level = slices.CompactFunc(next, func(a, b nest) bool { return a.length == b.length && a.width == b.width })
		all = append(all, level...)
	}
	each := footprint(n.part.Length, n.part.Width, n.kerf)
	return slices.DeleteFunc(all, func(c nest) bool {
		return footprint(c.length, c.width, n.kerf) >= float64(len(c.copies))*each*(1-1e-9)
	})
}

func (n *nester) outlines(c nest) []cutting.Polygon {
	outlines := make([]cutting.Polygon, len(c.copies))
	for i, s := range c.copies {
		outlines[i] = n.part.Shape(s.placement())
	}
	return outlines
}

// extend gives the best ways to add a copy, one for each angle and side.
func (n *nester) extend(ctx context.Context, base nest) []nest {
	angles := []int{180, 0}
	if n.part.CanRotate {
		angles = append(angles, 90, 270)
	}
	var found []nest
	inPlace := n.outlines(base)
	for _, from := range sides {
		if ctx.Err() != nil {
			break
		}
		fixed := newFigure(inPlace, base.length, base.width, from)
		for _, angle := range angles {
			turned := spot{angle: angle}.placement()
			box := n.part.Box(turned)
			moving := newFigure([]cutting.Polygon{n.part.Shape(turned)}, box.Length, box.Width, from)
			offset := n.bestOffset(&fixed, &moving)
			// Rounding can leave a contact a hair too close.
			for range 2 {
				at := from.fromView(offset)
				if added := (spot{at[0], at[1], angle}); n.clear(inPlace, added) {
					found = append(found, base.with(added, box))
					break
				}
				offset[0] += n.step
			}
		}
	}
	return found
}

func (n *nester) clear(inPlace []cutting.Polygon, added spot) bool {
	shape := n.part.Shape(added.placement())
	n.work += len(inPlace) * len(shape) * (len(shape) + 64)
	return !slices.ContainsFunc(inPlace, func(p cutting.Polygon) bool { return !p.Apart(shape, n.kerf) })
}

func (c nest) with(added spot, box cutting.Rect) nest {
	left, bottom := min(0, added.x), min(0, added.y)
	grown := nest{
		length: max(c.length, added.x+box.Length) - left,
		width:  max(c.width, added.y+box.Width) - bottom,
		copies: append(slices.Clone(c.copies), added),
	}
	for i := range grown.copies {
		grown.copies[i].x -= left
		grown.copies[i].y -= bottom
	}
	return grown
}

// bestOffset finds where the moving figure makes the least rectangle with the fixed one.
func (n *nester) bestOffset(fixed, moving *figure) cutting.Point {
	var best cutting.Point
	least := math.Inf(1)
	try := func(lift cutting.Length) {
		n.work += 3 * len(fixed.corners) * len(moving.corners)
		// Sliding on past the fixed figure's far end would only widen the box.
		shift := min(fixed.low[0]-moving.low[0], fixed.high[0]-moving.high[0])
		const rounding = 0.01 // of a millionth
		if contact := slide(fixed, moving, lift, n.kerf) - rounding; contact > float64(shift) {
			shift = cutting.Length(math.Ceil(contact/float64(n.step))) * n.step
		}
		length := max(fixed.high[0], moving.high[0]+shift) - min(fixed.low[0], moving.low[0]+shift)
		width := max(fixed.high[1], moving.high[1]+lift) - min(0, lift)
		if area := footprint(length, width, n.kerf); area < least {
			best, least = cutting.Point{shift, lift}, area
		}
	}
	lifts := n.heights(fixed, moving)
	for _, lift := range lifts {
		try(lift)
	}
	if len(lifts) > 2 {
		for reach := moving.high[1] / 8 / n.step; reach > 0; reach /= 2 {
			centre := best[1]
			try(centre - reach*n.step)
			try(centre + reach*n.step)
		}
	}
	return best
}

// heights are the lifts that line up the two boxes, and then those that put a
// corner level with another, or a kerf above or below it.
func (n *nester) heights(fixed, moving *figure) []cutting.Length {
	aligned := slices.Compact([]cutting.Length{0, fixed.high[1] - moving.high[1]})
	if n.lifts <= len(aligned) {
		return aligned
	}
	var lifts []cutting.Length
	theirs := levels(moving, n.lifts)
	for _, a := range levels(fixed, n.lifts) {
		for _, b := range theirs {
			lifts = append(lifts, a-b, a-b-n.kerf, a-b+n.kerf)
		}
	}
	return append(aligned, thin(lifts, n.lifts)...)
}

func levels(f *figure, most int) []cutting.Length {
	ys := make([]cutting.Length, len(f.corners))
	for i, corner := range f.corners {
		ys[i] = corner[1]
	}
	return thin(ys, most)
}

// thin keeps an even sample of the distinct values.
func thin(values []cutting.Length, most int) []cutting.Length {
	slices.Sort(values)
	if values = slices.Compact(values); len(values) <= most {
		return values
	}
	for i := range most {
		values[i] = values[i*len(values)/most]
	}
	return values[:most]
}
