package shapes

import (
	"cmp"
	"context"
	"encoding/binary"
	"math"
	"slices"
	"strconv"

	"cutplan/internal/cutting"
)

// nestingWork is the pairs of edges that one job may spend on nesting: about
// half a second. The shapes that waste most alone are served first.
const nestingWork = 100_000_000

// A choice is a part's best nest for each number of copies, or no copies where
// none is worth having. Index 0 is unused, and index 1 is the part alone.
type choice [mostCopies + 1]pricedNest

type pricedNest struct {
	nest
	// cost is the sheet area that the nest is expected to use up.
	cost float64
}

// choose finds the nests of every shaped part.
func choose(ctx context.Context, job *cutting.Job) []choice {
	var shaped []int
	var total float64
	for i := range job.Parts {
		p := &job.Parts[i]
		total += float64(expected(p)) * footprint(p.Length, p.Width, job.Rules.Kerf)
		if p.Outline != nil {
			shaped = append(shaped, i)
		}
	}
	lost := make([]float64, len(job.Parts))
	for _, i := range shaped {
		p := &job.Parts[i]
		lost[i] = float64(expected(p)) * (footprint(p.Length, p.Width, 0) - p.Area())
	}
	slices.SortStableFunc(shaped, func(a, b int) int { return cmp.Compare(lost[b], lost[a]) })

	choices, known := make([]choice, len(job.Parts)), map[string][]nest{}
	grain, work, sheets := commonDivisor(job), nestingWork, sheetSizes(job)
	for rank, i := range shaped {
		p := &job.Parts[i]
		key := shapeKey(p)
		nests, ok := known[key]
		if !ok && work > 0 && ctx.Err() == nil {
			fairShare := work / (len(shaped) - rank) / (3 * len(p.Outline) * len(p.Outline))
			n := nester{part: p, kerf: job.Rules.Kerf, step: offsetStep(grain, p), lifts: min(mostLifts, mostLifts*fairShare/triesPerShape)}
			nests = n.nests(ctx)
			known[key], work = nests, work-n.work
		}
		share := float64(expected(p)) * footprint(p.Length, p.Width, job.Rules.Kerf) / max(total, math.SmallestNonzeroFloat64)
		choices[i][1] = pricedNest{alone(p), price(alone(p), p, sheets, job.Rules.Kerf, share)}
		for _, c := range nests {
			cost, best := price(c, p, sheets, job.Rules.Kerf, share), &choices[i][len(c.copies)]
			if !math.IsInf(cost, 1) && (best.copies == nil || cost < best.cost) {
				*best = pricedNest{c, cost}
			}
		}
	}
	return choices
}

// shapeKey is the same for parts that have the same nests.
func shapeKey(p *cutting.Part) string {
	key := strconv.AppendBool([]byte{byte(min(p.Max, mostCopies))}, p.CanRotate)
	for _, point := range append(cutting.Polygon{{p.Length, p.Width}}, p.Outline...) {
		key = binary.AppendVarint(binary.AppendVarint(key, int64(point[0])), int64(point[1]))
	}
	return string(key)
}

// expected is how many copies of a part a plan is likely to hold.
func expected(p *cutting.Part) int64 {
	if p.Quantity > 0 {
		return p.Quantity
	}
	return p.Max
}

// sheetSizes are the usable sizes of the largest stock on hand.
func sheetSizes(job *cutting.Job) []cutting.Rect {
	const most = 32
	var sizes []cutting.Rect
	for _, s := range job.Stock {
		if usable := s.Usable(); s.Quantity == nil || *s.Quantity > 0 {
			sizes = append(sizes, cutting.Rect{Length: usable.Length, Width: usable.Width})
		}
	}
	slices.SortStableFunc(sizes, func(a, b cutting.Rect) int {
		return cmp.Compare(footprint(b.Length, b.Width, 0), footprint(a.Length, a.Width, 0))
	})
	sizes = slices.Compact(sizes)
	return sizes[:min(len(sizes), most)]
}

// price is a nest's own area, plus what a sheet of such nests leaves over for
// each, as far as the job has no other parts to fill that. It is infinite for a
// nest that fits no sheet.
func price(c nest, p *cutting.Part, sheets []cutting.Rect, kerf cutting.Length, share float64) float64 {
	grid := func(length, width, a, b cutting.Length) float64 {
		return float64((length+kerf)/(a+kerf)) * float64((width+kerf)/(b+kerf))
	}
	each := math.Inf(1)
	for _, s := range sheets {
		count := grid(s.Length, s.Width, c.length, c.width)
		if p.CanRotate {
			count = max(count, grid(s.Length, s.Width, c.width, c.length))
		}
		if count > 0 {
			each = min(each, footprint(s.Length, s.Width, kerf)/count)
		}
	}
	if math.IsInf(each, 1) {
		return each
	}
	// Some weight stays on the area, to part nests that tile a sheet equally well.
	own := footprint(c.length, c.width, kerf)
	return own + min(share, 0.9)*(each-own)
}

// commonDivisor is the largest length, up to one unit, that divides the kerf and every part's size.
func commonDivisor(job *cutting.Job) cutting.Length {
	divisor := cutting.Unit
	for _, p := range job.Parts {
		for _, size := range []cutting.Length{p.Length, p.Width, job.Rules.Kerf} {
			for size != 0 {
				divisor, size = size, divisor%size
			}
		}
	}
	return divisor
}

// offsetStep refines the job's own precision until rounding to it wastes under 1% of a part.
func offsetStep(step cutting.Length, p *cutting.Part) cutting.Length {
	for step*100 > min(p.Length, p.Width) && step%2 == 0 {
		step /= 2
	}
	return step
}

// cost is the area for a number of copies in nests of a size. What does not
// fill a nest takes a smaller one, or with wholeNests one more of the same.
func (c *choice) cost(copies int64, size int, wholeNests bool) float64 {
	if c[size].copies == nil {
		return math.Inf(1)
	}
	cost, rest := float64(copies/int64(size))*c[size].cost, copies%int64(size)
	switch {
	case rest == 0:
		return cost
	case wholeNests:
		return cost + c[size].cost
	}
	return cost + min(c[size].cost, c.cost(rest, c.bestSize(rest, size-1, false), false))
}

// bestSize is the number of copies in the nest that suits a quantity best.
func (c *choice) bestSize(copies int64, largest int, wholeNests bool) int {
	best := 1
	for size := 2; size <= largest; size++ {
		if c.cost(copies, size, wholeNests) < c.cost(copies, best, wholeNests) {
			best = size
		}
	}
	return best
}
