package fewbars_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"cutplan/internal/cutting"
	"cutplan/internal/optimizer/fewbars"
	"cutplan/internal/optimizer/problem"
	"cutplan/internal/optimizer/search"
)

func randomJob(rng *rand.Rand, stocks, lines int, grain cutting.Length) *cutting.Job {
	job := &cutting.Job{Kind: cutting.Linear, Objective: cutting.Value, Rules: cutting.DefaultRules()}
	length := func(least, most cutting.Length) cutting.Length {
		return (least*cutting.Unit + cutting.Length(rng.Int64N(int64((most-least)*cutting.Unit)))) / grain * grain
	}
	for i := range stocks {
		job.Stock = append(job.Stock, cutting.Stock{ID: fmt.Sprint(i), Length: length(60, 120), Quantity: new(1 + rng.Int64N(2))})
	}
	for i := range lines {
		part := cutting.Part{ID: fmt.Sprint(i), Length: length(12, 60), Max: 1 + rng.Int64N(2)}
		part.Value = new(math.Round(part.Area() * (1 + rng.Float64())))
		job.Parts = append(job.Parts, part)
	}
	return job
}

type bruteBar struct {
	room  int64
	parts int
	types map[int]int
}

// brute puts each copy on each bar or on none. It is −∞ if no plan covers the minimums.
func brute(p *problem.Problem, bars []bruteBar, i int, made int64) float64 {
	if i == len(p.Items) {
		return 0
	}
	item, best := p.Items[i], math.Inf(-1)
	if made >= item.Min {
		best = brute(p, bars, i+1, 0)
	}
	for n := range bars {
		b := &bars[n]
		if made == item.Max || b.room < item.Length || b.parts == p.PartLimit() || b.types[i] == 0 && len(b.types) == p.TypeLimit() {
			continue
		}
		b.room, b.parts, b.types[i] = b.room-item.Length, b.parts+1, b.types[i]+1
		best = max(best, item.Value+brute(p, bars, i, made+1))
		if b.room, b.parts, b.types[i] = b.room+item.Length, b.parts-1, b.types[i]-1; b.types[i] == 0 {
			delete(b.types, i)
		}
	}
	return best
}

func TestAgreesWithBruteForce(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for trial := range 400 {
		job := randomJob(rng, 1+rng.IntN(2), 3+rng.IntN(4), []cutting.Length{1, cutting.Unit}[trial%2])
		if trial%3 == 0 {
			job.Rules.MaxParts, job.Rules.MaxPartTypes = rng.IntN(4), rng.IntN(3)
			job.Parts[0].Min, job.Parts[0].Quantity = job.Parts[0].Max, job.Parts[0].Max
		}
		p := problem.Prepare(job)
		var bars []bruteBar
		for _, stock := range p.Stock {
			for range stock.Quantity {
				bars = append(bars, bruteBar{room: stock.Length, types: map[int]int{}})
			}
		}
		want := brute(p.Problem, bars, 0, 0)
		task := search.NewTask(p.Problem, 1, math.MaxInt64)
		fewbars.Solve(task)
		if task.Best() == nil {
			if want >= 0 {
				t.Fatalf("%+v: no plan, want %v", p.Problem, want)
			}
			continue
		}
		if -task.Best().Loss != want || -task.Bound() != want {
			t.Fatalf("%+v: value %v and bound %v, want %v", p.Problem, -task.Best().Loss, -task.Bound(), want)
		}
		plan := &cutting.Plan{Patterns: p.Patterns(task.Best().Steps)}
		if err := cutting.Complete(job, plan); err != nil {
			t.Fatal(err)
		}
		if err := cutting.Verify(job, plan); err != nil {
			t.Fatal(err)
		}
	}
}

func TestProvesJobsBeyondBruteForce(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for range 20 {
		p := problem.Prepare(randomJob(rng, 2, 80, cutting.Unit))
		task := search.NewTask(p.Problem, 1, 1000*search.Millisecond)
		if fewbars.Solve(task); task.Best().Loss != task.Bound() {
			t.Errorf("value %v, bound %v", -task.Best().Loss, -task.Bound())
		}
	}
}

func TestLeavesUnlimitedStockAlone(t *testing.T) {
	job := randomJob(rand.New(rand.NewPCG(5, 6)), 9, 5, cutting.Unit)
	for i := range job.Stock {
		job.Stock[i].Quantity = nil
	}
	if fewbars.Applies(problem.Prepare(job).Problem) {
		t.Error("it applies")
	}
}
