package shapes_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"testing"

	"cutplan/internal/cutting"
	"cutplan/internal/optimizer"
)

const (
	triangle  = `"length": 600, "width": 300, "outline": [[0, 0], [600, 0], [0, 300]]`
	ell       = `"length": 400, "width": 400, "outline": [[0, 0], [400, 0], [400, 200], [200, 200], [200, 400], [0, 400]]`
	trapezoid = `"length": 700, "width": 300, "outline": [[0, 0], [700, 0], [400, 300], [0, 300]]`
	gable     = `"length": 600, "width": 300, "outline": [[0, 0], [600, 0], [300, 300]]`
	board     = `{"id": "s", "length": 2400, "width": 1200}`
)

func solve(t *testing.T, job *cutting.Job) *cutting.Plan {
	t.Helper()
	plan, err := optimizer.Solve(t.Context(), job, optimizer.Options{Threads: 1, WorkLimit: 2000})
	if err == nil {
		err = cutting.Verify(job, plan)
	}
	if err != nil {
		text, _ := job.MarshalJSON()
		t.Fatalf("%v, for %s", err, text)
	}
	return plan
}

func TestShapesAreNested(t *testing.T) {
	for name, c := range map[string]struct {
		rules, stock, part string
		sheets, short      int64
		optimal            bool
	}{
		"triangles fill a sheet":       {``, board, triangle + `, "quantity": 32`, 1, 0, true},
		"an odd quantity":              {``, board, triangle + `, "quantity": 63`, 2, 0, true},
		"a single copy":                {``, board, triangle + `, "quantity": 1`, 1, 0, true},
		"a kerf between triangles":     {`"kerf": 4`, board, triangle + `, "quantity": 18`, 1, 0, true},
		"L shapes interlock":           {``, board, ell + `, "quantity": 24`, 1, 0, true},
		"L shapes with a kerf":         {`"kerf": 4`, `{"id": "s", "length": 2440, "width": 1230}`, ell + `, "quantity": 24`, 1, 0, true},
		"trapezoids":                   {``, board, trapezoid + `, "quantity": 16`, 1, 0, true},
		"three gables":                 {``, `{"id": "s", "length": 1200, "width": 300}`, gable + `, "quantity": 3`, 1, 0, true},
		"turned blanks":                {``, `{"id": "s", "length": 300, "width": 1200}`, triangle + `, "quantity": 4, "can_rotate": true`, 1, 0, true},
		"a pair fits no stock":         {``, `{"id": "s", "length": 500, "width": 500}`, ell + `, "quantity": 4`, 4, 0, false},
		"knives count copies":          {`"max_parts": 20`, board, triangle + `, "quantity": 40`, 2, 0, true},
		"one kind, an odd quantity":    {`"max_part_types": 1, "max_open_stacks": 1`, board, ell + `, "quantity": 23`, 1, 0, true},
		"stock runs out":               {``, `{"id": "s", "length": 2400, "width": 1200, "quantity": 1}`, triangle + `, "quantity": 35`, 1, 3, false},
		"too large":                    {``, `{"id": "s", "length": 500, "width": 500}`, triangle + `, "quantity": 5`, 0, 5, false},
		"the rest fits only as single": {``, `{"id": "s", "length": 600, "width": 400, "quantity": 1}, {"id": "t", "length": 400, "width": 400}`, ell + `, "quantity": 6`, 5, 0, false},
	} {
		t.Run(name, func(t *testing.T) {
			job, err := cutting.ReadJob(strings.NewReader(fmt.Sprintf(`{"rules": {%s}, "stock": [%s], "parts": [{"id": "a", %s}]}`, c.rules, c.stock, c.part)))
			if err != nil {
				t.Fatal(err)
			}
			plan := solve(t, job)
			if plan.Sheets != c.sheets || plan.ShortParts() != c.short || plan.Optimal != c.optimal {
				t.Errorf("%d sheets, %d short, optimal %t; want %d, %d, %t", plan.Sheets, plan.ShortParts(), plan.Optimal, c.sheets, c.short, c.optimal)
			}
			if last := plan.Progress[len(plan.Progress)-1]; last.Value != plan.Value {
				t.Errorf("progress ends at %v, and the value is %v", last.Value, plan.Value)
			}
		})
	}
}

// randomOutline is a star of 3 to 8 points, moved to fit its box tightly.
func randomOutline(random *rand.Rand, part *cutting.Part) {
	for part.Outline == nil || part.Outline.Check(part.Length, part.Width) != nil {
		part.Outline = make(cutting.Polygon, 3+random.IntN(6))
		step := []cutting.Length{50 * cutting.Unit, cutting.Unit, 1}[random.IntN(3)]
		var low, high cutting.Point
		for i := range part.Outline {
			y, x := math.Sincos(2 * math.Pi * (float64(i) + random.Float64()) / float64(len(part.Outline)))
			radius := float64(cutting.Unit) * (40 + 260*random.Float64())
			part.Outline[i] = cutting.Point{cutting.Length(x*radius) / step * step, cutting.Length(y*radius) / step * step}
			for axis, at := range part.Outline[i] {
				low[axis], high[axis] = min(low[axis], at), max(high[axis], at)
			}
		}
		for i, p := range part.Outline {
			part.Outline[i] = cutting.Point{p[0] - low[0], p[1] - low[1]}
		}
		part.Length, part.Width = high[0]-low[0], high[1]-low[1]
	}
}

func randomJob(random *rand.Rand) *cutting.Job {
	sometimes := func(n int) int { return random.IntN(4) / 3 * (1 + random.IntN(n)) }
	objectives := []cutting.Objective{cutting.RelativeWaste, cutting.Waste, cutting.Sheets, cutting.Cost, cutting.Value}
	job := &cutting.Job{Kind: cutting.Sheet, Objective: objectives[random.IntN(5)], Rules: cutting.DefaultRules()}
	r := &job.Rules
	r.Kerf, r.SetupSheets = cutting.Length(random.IntN(3))*1_600_000, float64(sometimes(3))/2
	r.MaxParts, r.MaxPartTypes, r.MaxOpenStacks = sometimes(9), sometimes(2), sometimes(3)
	if sometimes(1) > 0 {
		r.Stages, r.UniformStrips = 2, true
	}
	size := func(least, spread int) cutting.Length {
		return cutting.Length(least+random.IntN(spread)) * cutting.Unit
	}
	for i := range 1 + random.IntN(2) {
		s := cutting.Stock{ID: fmt.Sprint("s", i), Length: size(500, 1200), Width: size(400, 800), Trim: cutting.Trim{Left: size(0, 9)}}
		if sometimes(1) > 0 {
			s.Quantity = new(random.Int64N(4))
		}
		if sometimes(1) > 0 {
			s.Defects = []cutting.Rect{{X: size(0, 400), Y: size(0, 300), Length: size(1, 50), Width: size(1, 50)}}
		}
		job.Stock = append(job.Stock, s)
	}
	for i := range 1 + random.IntN(3) {
		p := cutting.Part{ID: fmt.Sprint("p", i), Length: size(50, 400), Width: size(50, 300), Min: random.Int64N(14), CanRotate: random.IntN(2) == 0}
		if p.Filler = i > 0 && sometimes(1) > 0; p.Filler {
			p.Min = 0
		}
		p.Max = p.Min + random.Int64N(2)*random.Int64N(6)
		p.Quantity = p.Min + random.Int64N(p.Max-p.Min+1)
		if i == 0 || sometimes(1) == 0 {
			randomOutline(random, &p)
		}
		job.Parts = append(job.Parts, p)
	}
	return job
}

// Verify holds each plan to the bands, the rules, the kerf between outlines and the bound.
func TestRandomShapesGiveValidPlans(t *testing.T) {
	nested := 0
	for seed := range uint64(150) {
		job := randomJob(rand.New(rand.NewPCG(seed, 1)))
		if err := job.Validate(); err != nil {
			t.Fatal(err)
		}
		plan := solve(t, job)
		for _, s := range plan.Short {
			if s.Reason == "" {
				t.Errorf("seed %d: %s is short for no reason", seed, s.ID)
			}
		}
		for _, pattern := range plan.Patterns {
			if p := pattern.Parts; len(p) > 1 && p[0].Blank != nil && p[1].Blank != nil && *p[0].Blank == *p[1].Blank {
				nested++
				break
			}
		}
	}
	if nested < 50 {
		t.Errorf("only %d plans nest anything", nested)
	}
}
