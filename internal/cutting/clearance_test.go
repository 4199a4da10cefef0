package cutting

import (
	"math"
	"math/rand/v2"
	"strings"
	"testing"
)

// gridPolygon has its corners on a coarse grid, so that two of them often touch.
func gridPolygon(random *rand.Rand, step Length) Polygon {
	for {
		p, shift := make(Polygon, 3+random.IntN(4)), Point{Length(random.IntN(4)), Length(random.IntN(3))}
		for i := range p {
			p[i] = Point{(shift[0] + Length(random.IntN(4))) * step, (shift[1] + Length(random.IntN(4))) * step}
		}
		if p.Check(MaxLength, MaxLength) == nil {
			return p.Corners()
		}
	}
}

// sharedArea is the area of two polygons' intersection: each is a signed sum of
// the trapezoids under its edges, and those are intersected in thin slices.
func sharedArea(p, q Polygon, step Length) float64 {
	const slices = 720
	heights := func(p Polygon, x float64) (found [][2]float64) {
		for i := range p {
			a, b := p.edge(i)
			if x1, x2 := float64(a[0]/step), float64(b[0]/step); (x1 < x) != (x2 < x) {
				found = append(found, [2]float64{float64(a[1]/step) + float64((b[1]-a[1])/step)*(x-x1)/(x2-x1), math.Copysign(1, x1-x2)})
			}
		}
		return found
	}
	var total float64
	for i := range slices {
		x := (float64(i) + 0.5) * 6 / slices
		for _, a := range heights(p, x) {
			for _, b := range heights(q, x) {
				total += a[1] * b[1] * min(a[0], b[0]) * 6 / slices
			}
		}
	}
	return math.Abs(total)
}

func distance(p, q Polygon) float64 {
	least := math.Inf(1)
	for range 2 {
		for i := range p {
			a, b := p.edge(i)
			for _, c := range q {
				dx, dy, x, y := float64(b[0]-a[0]), float64(b[1]-a[1]), float64(c[0]-a[0]), float64(c[1]-a[1])
				along := min(1, max(0, (x*dx+y*dy)/(dx*dx+dy*dy)))
				least = min(least, math.Hypot(x-along*dx, y-along*dy))
			}
		}
		p, q = q, p
	}
	return least
}

func TestApartAgreesWithAreaAndDistance(t *testing.T) {
	const step = 1_000_000 * Unit // Large enough to overflow 64-bit products.
	touching := 0
	for seed := range uint64(4000) {
		random := rand.New(rand.NewPCG(seed, 3))
		p, q := gridPolygon(random, step), gridPolygon(random, step)
		disjoint, gap := sharedArea(p, q, step) < 1e-9, distance(p, q)
		if p.Apart(q, 0) != disjoint {
			t.Fatalf("%v and %v: disjoint is %t", p, q, disjoint)
		}
		if disjoint && (!p.Apart(q, Length(gap-0.01)) || p.Apart(q, Length(gap+1.01))) {
			t.Fatalf("%v and %v are %v apart", p, q, gap)
		}
		if !disjoint && p.Apart(q, 1) {
			t.Fatalf("%v and %v overlap", p, q)
		}
		if disjoint && gap == 0 {
			touching++
		}
	}
	if touching < 200 {
		t.Errorf("only %d pairs touch", touching)
	}
}

func TestVerifyChecksOutlines(t *testing.T) {
	// The long sides are 6 · 0.6 apart, and the defect lies between them.
	const job = `{"rules": {"kerf": 3.6},
		"stock": [{"id": "s", "length": 1000, "width": 300, "defects": [{"x": 202, "y": 150, "length": 1, "width": 1}]}],
		"parts": [{"id": "a", "length": 400, "width": 300, "quantity": 2, "outline": [[0, 0], [400, 0], [0, 300], [0, 0]]}]}`
	for want, spoil := range map[string]func(*Job, []Placement){
		"":                       func(*Job, []Placement) {},
		"overlap or lack a kerf": func(_ *Job, p []Placement) { p[1].X-- },
		"the outlines of":        func(j *Job, p []Placement) { j.Stock[0].Defects, p[1].Angle, p[1].X = nil, new(0), 0 },
		"leaves its blank":       func(_ *Job, p []Placement) { p[1].X++ },
		`needs an "angle"`:       func(_ *Job, p []Placement) { p[1].Blank = nil },
		"has the angle 45":       func(_ *Job, p []Placement) { p[1].Angle = new(45) },
		"may not rotate":         func(_ *Job, p []Placement) { p[1].Angle = new(90) },
		"lies on a defect":       func(j *Job, _ []Placement) { j.Stock[0].Defects[0].X = 199 * Unit },
		"[6, 0] overlap":         func(_ *Job, p []Placement) { p[1].Blank = new(rect(6, 0, 400, 300)) },
		"more than max_parts":    func(j *Job, _ []Placement) { j.Rules.MaxParts = 1 },
	} {
		job, blank := mustJob(t, job), new(rect(0, 0, 406, 300))
		plan := completed(t, job, Pattern{Stock: "s", Count: 1, Parts: []Placement{
			{ID: "a", Angle: new(0), Blank: blank}, {ID: "a", X: 6 * Unit, Angle: new(180), Blank: blank},
		}})
		if plan.RelativeWaste != 0.6 {
			t.Fatalf("the waste is %v", plan.RelativeWaste)
		}
		spoil(job, plan.Patterns[0].Parts)
		if err := Verify(job, plan); (err == nil) != (want == "") || err != nil && !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
