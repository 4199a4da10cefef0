package onesheet_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"cutplan/internal/cutting"
	"cutplan/internal/optimizer/onesheet"
	"cutplan/internal/optimizer/problem"
	"cutplan/internal/optimizer/search"
)

func sheetJob(length, width cutting.Length) *cutting.Job {
	return &cutting.Job{
		Kind: cutting.Sheet, Objective: cutting.Value, Rules: cutting.DefaultRules(),
		Stock: []cutting.Stock{{ID: "sheet", Length: length, Width: width, Quantity: new(int64(1))}},
	}
}

func addPart(job *cutting.Job, part cutting.Part) {
	part.ID = fmt.Sprint("part", len(job.Parts))
	job.Parts = append(job.Parts, part)
}

func between(rng *rand.Rand, least, most int) cutting.Length {
	return cutting.Length(least+rng.IntN(most-least+1)) * cutting.Unit
}

// smallJob is small enough for brute force, under any of the rules that Solve is exact for.
func smallJob(rng *rand.Rand) *cutting.Job {
	job := sheetJob(between(rng, 7, 13), between(rng, 7, 12))
	job.Rules.Stages = []int{0, 0, 2, 3, 4, 5, 12}[rng.IntN(7)]
	job.Rules.FirstCut = []cutting.FirstCut{cutting.AlongLength, cutting.AlongWidth, cutting.AnyWay}[rng.IntN(3)]
	job.Rules.TrimCut = rng.IntN(2) == 0
	if rng.IntN(4) == 0 {
		job.Rules.MaxParts, job.Rules.MaxPartTypes = rng.IntN(7), rng.IntN(4)
	}
	whole := rng.IntN(2) == 0
	for range 2 + rng.IntN(mostItems-1) {
		part := cutting.Part{Length: between(rng, 1, 7), Width: between(rng, 2, 7), Max: 1 + rng.Int64N(3), CanRotate: rng.IntN(3) == 0}
		if part.Value = new(part.Area() * (1 + rng.Float64())); whole {
			*part.Value = math.Round(*part.Value)
		}
		addPart(job, part)
	}
	return job
}

// panelJob has thirty parts in millimetres on a 2800 × 2070 board.
func panelJob(rng *rand.Rand, stages int, most int64) *cutting.Job {
	job := sheetJob(2800*cutting.Unit, 2070*cutting.Unit)
	job.Rules.Stages, job.Rules.Kerf = stages, 4*cutting.Unit
	for range 30 {
		addPart(job, cutting.Part{Length: between(rng, 300, 1200), Width: between(rng, 200, 600), Max: 1 + rng.Int64N(most)})
	}
	return job
}

func verify(t *testing.T, job *cutting.Job, p *problem.Prepared, pattern *problem.Pattern) {
	t.Helper()
	plan := &cutting.Plan{Patterns: p.Patterns([]problem.Step{{Pattern: pattern, Count: 1}})}
	if err := cutting.Complete(job, plan); err != nil {
		t.Fatalf("%+v: %v", p.Problem, err)
	}
	if err := cutting.Verify(job, plan); err != nil {
		t.Fatalf("%+v: %v", p.Problem, err)
	}
}

// solve returns the value of a verified pattern, and the bound.
func solve(t *testing.T, job *cutting.Job, milliseconds int64) (value, bound float64) {
	t.Helper()
	p := problem.Prepare(job)
	task := search.NewTask(p.Problem, 1, milliseconds*search.Millisecond)
	onesheet.Solve(task)
	if task.Best() == nil {
		t.Fatalf("%+v: no pattern", p.Problem)
	}
	verify(t, job, p, task.Best().Steps[0].Pattern)
	return -task.Best().Loss, -task.Bound()
}

func deep(p *problem.Problem, budget int64) (patterns []*problem.Pattern, prices []float64, ceiling float64) {
	var caps []int64
	for _, item := range p.Items {
		prices, caps = append(prices, item.Value), append(caps, item.Max)
	}
	patterns, ceiling = onesheet.Deep(search.NewTask(p, 1, budget), 0, prices, caps)
	return patterns, prices, ceiling
}

func same(a, b float64) bool { return problem.CompareFigures(a, b) == 0 }

func TestSolveAndDeepAgreeWithBruteForce(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 400 {
		job := smallJob(rng)
		p := problem.Prepare(job)
		want := bruteBest(p.Problem)
		if value, bound := solve(t, job, 10_000); !same(value, want) || !same(bound, want) {
			t.Fatalf("%+v: value %v and bound %v, want %v", p.Problem, value, bound, want)
		}
		patterns, prices, ceiling := deep(p.Problem, math.MaxInt64)
		if got := patterns[0].Worth(prices); !same(got, want) || !same(ceiling, want) {
			t.Fatalf("%+v: Deep gives %v under a ceiling of %v, want %v", p.Problem, got, ceiling, want)
		}
		for _, pattern := range patterns {
			verify(t, job, p, pattern)
		}
	}
}

// Parts a few millionths short of whole sizes fit just as the whole sizes do,
// but need a coarse grid.
func TestFineSizesKeepPatternsLegalAndBoundsTrue(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	met := 0
	const trials = 40
	for range trials {
		job := smallJob(rng)
		job.Rules.TrimCut = true
		want := bruteBest(problem.Prepare(job).Problem)
		for i := range job.Parts {
			job.Parts[i].Length -= cutting.Length(1 + rng.IntN(9))
			job.Parts[i].Width -= cutting.Length(1 + rng.IntN(9))
		}
		value, bound := solve(t, job, 200)
		_, _, ceiling := deep(problem.Prepare(job).Problem, math.MaxInt64)
		if problem.CompareFigures(min(bound, ceiling), want) < 0 {
			t.Fatalf("%+v: bound %v or ceiling %v is below %v", job, bound, ceiling, want)
		}
		if same(value, want) && same(bound, want) {
			met++
		}
	}
	if met < trials*9/10 {
		t.Errorf("only %d of %d were solved and proven", met, trials)
	}
}

func TestPartsStayOffDefects(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 6))
	for range 100 {
		job := smallJob(rng)
		job.Stock[0].Length += 8 * cutting.Unit
		job.Stock[0].Defects = []cutting.Rect{{X: between(rng, 8, 12), Y: between(rng, 0, 5), Length: cutting.Unit, Width: cutting.Unit}}
		if value, bound := solve(t, job, 50); problem.CompareFigures(value, bound) > 0 {
			t.Fatalf("value %v beats bound %v", value, bound)
		}
	}
}

func TestMixesTurnedAndUnturnedCopies(t *testing.T) {
	job := sheetJob(120*cutting.Unit, 114*cutting.Unit)
	addPart(job, cutting.Part{Length: 24 * cutting.Unit, Width: 18 * cutting.Unit, Max: 40, CanRotate: true, Value: new(1.0)})
	if value, bound := solve(t, job, 1000); value != 31 || !same(bound, 31) {
		t.Errorf("value %v and bound %v, want 31", value, bound)
	}
}

func TestMoreStagesNeverGiveLess(t *testing.T) {
	before := 0.0
	for _, stages := range []int{2, 3, 4, 0} {
		rng := rand.New(rand.NewPCG(7, 8))
		job := sheetJob(130*cutting.Unit, 100*cutting.Unit)
		job.Rules.Stages = stages
		for range 25 {
			addPart(job, cutting.Part{Length: between(rng, 12, 60), Width: between(rng, 12, 50), Max: 1 + rng.Int64N(3)})
		}
		value, bound := solve(t, job, 5000)
		if !same(value, bound) || value < before {
			t.Errorf("%d stages: value %v and bound %v, after %v with fewer", stages, value, bound, before)
		}
		before = value
	}
}

func TestCeilingHoldsWheneverTheTaskEnds(t *testing.T) {
	job := panelJob(rand.New(rand.NewPCG(9, 10)), 4, 6)
	p := problem.Prepare(job)
	patterns, prices, _ := deep(p.Problem, math.MaxInt64)
	verify(t, job, p, patterns[0])
	for budget := int64(1); budget < 100*search.Millisecond; budget *= 7 {
		if _, _, ceiling := deep(p.Problem, budget); ceiling < patterns[0].Worth(prices) {
			t.Errorf("after %d steps the ceiling is %v, below a pattern of %v", budget, ceiling, patterns[0].Worth(prices))
		}
	}
}

func TestLeavesOtherProblemsAlone(t *testing.T) {
	for name, change := range map[string]func(*cutting.Job){
		"two sheets":     func(job *cutting.Job) { *job.Stock[0].Quantity = 2 },
		"least waste":    func(job *cutting.Job) { job.Objective = cutting.Waste },
		"uniform strips": func(job *cutting.Job) { job.Rules.UniformStrips = true },
	} {
		job := panelJob(rand.New(rand.NewPCG(1, 1)), 2, 3)
		change(job)
		task := search.NewTask(problem.Prepare(job).Problem, 1, search.Millisecond)
		if onesheet.Solve(task); task.Spent() > 0 || !math.IsInf(task.Bound(), -1) {
			t.Errorf("%s: spent %d steps and proved %v", name, task.Spent(), task.Bound())
		}
	}
}

func BenchmarkDeep(b *testing.B) {
	for _, stages := range []int{0, 4} {
		for _, most := range []int64{2, 1000} {
			b.Run(fmt.Sprintf("stages=%d/copies=%d", stages, most), func(b *testing.B) {
				p := problem.Prepare(panelJob(rand.New(rand.NewPCG(1, 2)), stages, most))
				for b.Loop() {
					patterns, prices, ceiling := deep(p.Problem, math.MaxInt64)
					b.ReportMetric(100*(1-patterns[0].Worth(prices)/ceiling), "%gap")
				}
			})
		}
	}
}

func BenchmarkSolve(b *testing.B) {
	p := problem.Prepare(panelJob(rand.New(rand.NewPCG(1, 2)), 3, 6))
	for b.Loop() {
		task := search.NewTask(p.Problem, 1, math.MaxInt64)
		onesheet.Solve(task)
		b.ReportMetric(float64(task.Spent()), "steps")
	}
}
