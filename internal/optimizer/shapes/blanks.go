package shapes

import (
	"math"
	"slices"
	"strconv"

	"cutplan/internal/cutting"
)

// mostParts is the most parts in a pattern, whatever the rules allow.
const mostParts = 100_000

// blanks is a job restated in rectangles. A rectangle's id is its index.
type blanks struct {
	job, rectangles *cutting.Job
	lines           []line
}

// A line is what a rectangle stands for. A rectangular part has an empty nest.
type line struct {
	part int
	nest
}

// newBlanks puts up to largest copies in a blank. If limits is not nil, it
// holds the most copies of each part that may be nested.
func newBlanks(job *cutting.Job, choices []choice, largest int, limits []int64) *blanks {
	b := &blanks{job: job, rectangles: &cutting.Job{Kind: job.Kind, Objective: job.Objective, Rules: job.Rules, Stock: job.Stock}}
	for i, p := range job.Parts {
		switch c := &choices[i]; {
		case p.Outline == nil:
			b.add(i, nest{}, p.Min, p.Max, p.Quantity)
		case limits == nil || limits[i] >= p.Min:
			b.addShape(i, c, largest, p.Min, p.Max, p.Quantity)
		case limits[i] == 0 || b.oneLineEach():
			b.addShape(i, c, 1, p.Min, p.Max, p.Quantity)
		default:
			b.addShape(i, c, largest, limits[i], limits[i], limits[i])
			b.addShape(i, c, 1, p.Min-limits[i], p.Max-limits[i], p.Quantity-limits[i])
		}
	}
	if limit, most := partLimit(job), b.mostInABlank(); limit > 0 && most > 1 {
		b.rectangles.Rules.MaxParts = limit / most
	}
	return b
}

// oneLineEach reports whether a rule counts kinds of part, so that a part must
// not become two kinds of rectangle.
func (b *blanks) oneLineEach() bool {
	r := b.job.Rules
	return r.MaxOpenStacks > 0 || r.MaxPartTypes > 0 || r.UniformStrips
}

// addShape splits a band between lines so that every choice within their bands
// lands in it. Only a last nest may hold too many; restore leaves those off.
func (b *blanks) addShape(part int, c *choice, largest int, least, most, ordered int64) {
	wanted := ordered
	if wanted == 0 {
		wanted = most
	}
	size := c.bestSize(wanted, largest, b.oneLineEach())
	n := int64(size)
	rest, spare := least%n, (most-least)%n
	if odd := max(rest, spare); odd == 0 || b.oneLineEach() || c.cost(odd, c.bestSize(odd, size-1, false), false) >= c[size].cost {
		whole := (least + n - 1) / n
		b.add(part, c[size].nest, whole, max(whole, most/n), (ordered+n/2)/n)
		return
	}
	if whole := least/n + (most-least)/n; whole > 0 {
		b.add(part, c[size].nest, least/n, whole, (ordered-rest)/n)
	}
	b.addShape(part, c, size-1, rest, rest+spare, min(rest+(ordered-rest)%n, rest+spare))
}

func (b *blanks) add(part int, c nest, least, most, ordered int64) {
	p := b.job.Parts[part]
	if c.copies != nil {
		copies := float64(len(c.copies))
		if most > 0 {
			// Copies that will be left off count for nothing.
			copies = min(copies, float64(p.Max)/float64(most))
		}
		if p.Value != nil {
			p.Value = new(*p.Value * copies)
		}
		p.Length, p.Width, p.NetArea, p.Outline = c.length, c.width, p.Area()*copies, nil
	}
	p.ID, p.Min, p.Max, p.Quantity = strconv.Itoa(len(b.lines)), least, most, min(max(ordered, least), most)
	b.rectangles.Parts, b.lines = append(b.rectangles.Parts, p), append(b.lines, line{part, c})
}

func (b *blanks) mostInABlank() int {
	most := 1
	for _, l := range b.lines {
		most = max(most, len(l.copies))
	}
	return most
}

// partLimit is the most parts in a pattern, or 0 if no sheet could hold more.
func partLimit(job *cutting.Job) int {
	limit := mostParts
	if job.Rules.MaxParts > 0 {
		limit = min(limit, job.Rules.MaxParts)
	}
	smallest, copies := math.Inf(1), int64(0)
	for _, p := range job.Parts {
		smallest, copies = min(smallest, p.Area()), copies+p.Max
	}
	if copies <= int64(limit) || largestRoom(job)/smallest < float64(limit+1) {
		return 0
	}
	return limit
}

func largestRoom(job *cutting.Job) float64 {
	var largest float64
	for _, s := range job.Stock {
		largest = max(largest, room(s, job.Rules.Kerf))
	}
	return largest
}

// bestBlanks restates a job. Under a limit on parts, every rectangle has to
// count as the fullest blank, which may cost more than nesting saves.
func bestBlanks(job *cutting.Job, choices []choice, limits []int64) *blanks {
	limit := partLimit(job)
	if limit == 0 {
		return newBlanks(job, choices, mostCopies, limits)
	}
	var best *blanks
	fewest := math.Inf(1)
	for largest := 1; largest <= min(limit, mostCopies); largest++ {
		b := newBlanks(job, choices, largest, limits)
		var area, count float64
		for i := range b.rectangles.Parts {
			p := &b.rectangles.Parts[i]
			count += float64(expected(p))
			area += float64(expected(p)) * footprint(p.Length, p.Width, job.Rules.Kerf)
		}
		if sheets := max(area/largestRoom(job), count/float64(limit/b.mostInABlank())); best == nil || sheets < fewest {
			best, fewest = b, sheets
		}
	}
	return best
}

func (b *blanks) line(id string) line {
	index, _ := strconv.Atoi(id) // The ids are those that add gave.
	return b.lines[index]
}

// restore turns a plan for the rectangles into one for the job, and gives the
// number of copies that it makes of each part.
func (b *blanks) restore(inner *cutting.Plan) (*cutting.Plan, []int64) {
	plan := *inner
	plan.Patterns, plan.Short = make([]cutting.Pattern, len(inner.Patterns)), nil
	made := make([]int64, len(b.job.Parts))
	for i, pattern := range inner.Patterns {
		plan.Patterns[i] = cutting.Pattern{Stock: pattern.Stock, Count: pattern.Count}
		for _, placed := range pattern.Parts {
			l := b.line(placed.ID)
			plan.Patterns[i].Parts = l.place(plan.Patterns[i].Parts, &b.job.Parts[l.part], placed)
			made[l.part] += pattern.Count * int64(max(1, len(l.copies)))
		}
	}
	reasons := make([]cutting.Reason, len(b.job.Parts))
	for _, s := range inner.Short {
		reasons[b.line(s.ID).part] = s.Reason
	}
	for i, p := range b.job.Parts {
		if made[i] > p.Max {
			plan.Patterns, made[i] = leaveOff(plan.Patterns, p.ID, int(made[i]-p.Max)), p.Max
		} else if made[i] < p.Min {
			plan.Short = append(plan.Short, cutting.Shortage{ID: p.ID, Quantity: p.Min - made[i], Reason: reasons[i]})
		}
	}
	return &plan, made
}

// place appends the copies that a placed rectangle stands for.
func (l line) place(parts []cutting.Placement, part *cutting.Part, at cutting.Placement) []cutting.Placement {
	if l.copies == nil {
		at.ID = part.ID
		return append(parts, at)
	}
	blank := cutting.Part{Length: l.length, Width: l.width}.Box(at)
	for _, s := range l.copies {
		if at.Rotated {
			s = spot{x: l.width - s.y - part.Box(s.placement()).Width, y: s.x, angle: (s.angle + 90) % 360}
		}
		placed := spot{at.X + s.x, at.Y + s.y, s.angle}.placement()
		placed.ID, placed.Blank = part.ID, &blank
		parts = append(parts, placed)
	}
	return parts
}

// leaveOff takes fewer copies than a blank holds off one sheet, of the pattern
// that is cut least often.
func leaveOff(patterns []cutting.Pattern, id string, copies int) []cutting.Pattern {
	isPart := func(p cutting.Placement) bool { return p.ID == id }
	at := -1
	for i, pattern := range patterns {
		if (at < 0 || pattern.Count <= patterns[at].Count) && slices.ContainsFunc(pattern.Parts, isPart) {
			at = i
		}
	}
	if patterns[at].Count > 1 {
		patterns[at].Count--
		one := cutting.Pattern{Stock: patterns[at].Stock, Count: 1, Parts: slices.Clone(patterns[at].Parts)}
		at++
		patterns = slices.Insert(patterns, at, one)
	}
	parts := patterns[at].Parts
	for i := len(parts) - 1; copies > 0; i-- {
		if isPart(parts[i]) {
			parts, copies = slices.Delete(parts, i, i+1), copies-1
		}
	}
	patterns[at].Parts = parts
	return patterns
}
