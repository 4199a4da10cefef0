package fit_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"cutplan/internal/cutting"
	"cutplan/internal/optimizer/fit"
	"cutplan/internal/optimizer/problem"
	"cutplan/internal/optimizer/search"
)

const barLength = 150

func randomJob(rng *rand.Rand, lines int, most int64) *cutting.Job {
	job := &cutting.Job{
		Kind: cutting.Linear, Objective: cutting.Sheets, Rules: cutting.DefaultRules(),
		Stock: []cutting.Stock{{ID: "bar", Length: barLength * cutting.Unit}},
	}
	for i := range lines {
		quantity := 1 + rng.Int64N(most)
		job.Parts = append(job.Parts, cutting.Part{
			ID: fmt.Sprint(i), Length: cutting.Length(10+rng.IntN(90)) * cutting.Unit, Min: quantity, Max: quantity, Quantity: quantity,
		})
	}
	return job
}

func solve(t *testing.T, job *cutting.Job) (*cutting.Plan, *search.Task) {
	t.Helper()
	p := problem.Prepare(job)
	task := search.NewTask(p.Problem, 1, math.MaxInt64)
	fit.Bars(task)
	plan := &cutting.Plan{Patterns: p.Patterns(task.Best().Steps), Short: p.Shortages(task.Best().Steps)}
	if err := cutting.Complete(job, plan); err != nil {
		t.Fatalf("%+v: %v", job, err)
	}
	if err := cutting.Verify(job, plan); err != nil {
		t.Fatalf("%+v: %v", job, err)
	}
	return plan, task
}

// textbook is the number of bars when parts are placed one at a time.
func textbook(lengths []cutting.Length, first bool) int64 {
	var rooms []cutting.Length
	for _, length := range lengths {
		chosen := -1
		for bar, room := range rooms {
			if room >= length && (chosen < 0 || !first && room < rooms[chosen]) {
				chosen = bar
			}
		}
		if chosen < 0 {
			chosen, rooms = len(rooms), append(rooms, barLength*cutting.Unit)
		}
		rooms[chosen] -= length
	}
	return int64(len(rooms))
}

func TestBundlesGiveWhatSinglePartsWould(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 300 {
		job := randomJob(rng, 1+rng.IntN(12), 20)
		var given []cutting.Length
		for _, part := range job.Parts {
			given = append(given, slices.Repeat([]cutting.Length{part.Length}, int(part.Min))...)
		}
		decreasing := slices.Sorted(slices.Values(given))
		slices.Reverse(decreasing)
		want := min(textbook(given, true), textbook(given, false), textbook(decreasing, true), textbook(decreasing, false))
		if plan, _ := solve(t, job); plan.Sheets != want || len(plan.Short) > 0 {
			t.Fatalf("%+v: %d bars and %v short, want %d bars", job.Parts, plan.Sheets, plan.Short, want)
		}
	}
}

func TestPlansKeepTheRules(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for range 300 {
		job := randomJob(rng, 1+rng.IntN(8), 30)
		job.Objective = []cutting.Objective{cutting.RelativeWaste, cutting.Cost, cutting.Value}[rng.IntN(3)]
		job.Rules.Kerf, job.Rules.MaxParts, job.Rules.MaxPartTypes = cutting.Length(rng.IntN(3))*cutting.Unit, rng.IntN(5), rng.IntN(3)
		job.Stock = append(job.Stock, cutting.Stock{
			ID: "knotty", Length: 130 * cutting.Unit, Quantity: new(rng.Int64N(9)), UseFirst: rng.IntN(2) == 0,
			Defects: []cutting.Rect{{X: cutting.Length(rng.IntN(120)) * cutting.Unit, Length: cutting.Unit}},
		})
		for i := range job.Parts {
			job.Parts[i].Max += rng.Int64N(4)
		}
		if plan, _ := solve(t, job); len(plan.Short) > 0 {
			t.Fatalf("%+v: %v short", job, plan.Short)
		}
	}
}

func TestWorkDoesNotGrowWithQuantities(t *testing.T) {
	plan, task := solve(t, randomJob(rand.New(rand.NewPCG(5, 6)), 80, 1e9))
	if len(plan.Short) > 0 || task.Spent() > 2*search.Millisecond {
		t.Errorf("%v short after %d steps", plan.Short, task.Spent())
	}
}

func BenchmarkBars(b *testing.B) {
	p := problem.Prepare(randomJob(rand.New(rand.NewPCG(1, 2)), 80, 25))
	for b.Loop() {
		fit.Bars(search.NewTask(p.Problem, 1, math.MaxInt64))
	}
}
