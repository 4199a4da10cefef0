package optimizer

import (
	"context"
	"encoding/json"
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"cutplan/internal/cutting"
	"cutplan/internal/optimizer/optimizertest"
	"cutplan/internal/optimizer/problem"
)

var thoroughness = flag.Int("thoroughness", 1, "try so many times as many random jobs")

func solveAndVerify(t testing.TB, job *cutting.Job, options Options) *cutting.Plan {
	t.Helper()
	plan, err := Solve(t.Context(), job, options)
	if err == nil {
		err = cutting.Verify(job, plan)
	}
	if err != nil {
		fail(t, job, err)
	}
	return plan
}

func fail(t testing.TB, job *cutting.Job, err error) {
	t.Helper()
	text, _ := json.Marshal(job)
	t.Fatalf("%v\n%s", err, text)
}

func eachSeed(t *testing.T, seeds int, check func(t *testing.T, seed int)) {
	t.Helper()
	for seed := range seeds * *thoroughness {
		t.Run(fmt.Sprint(seed), func(t *testing.T) {
			t.Parallel()
			check(t, seed)
		})
	}
}

// awkwardJob is a random job with what RandomJob leaves out: trims, fillers,
// sizes of six decimals, and very large quantities.
func awkwardJob(seed int) *cutting.Job {
	job, rng := optimizertest.RandomJob(seed, seed%4 == 0), rand.New(rand.NewPCG(uint64(seed), 9))
	fine, many := rng.IntN(4) == 0, rng.IntN(6) == 0
	for s := range job.Stock {
		stock := &job.Stock[s]
		if stock.Trim.Left = cutting.Length(rng.IntN(3)) * cutting.Unit / 2; job.Kind == cutting.Sheet {
			stock.Trim.Top = stock.Trim.Left
		}
	}
	for i := range job.Parts {
		part := &job.Parts[i]
		if fine {
			part.Length += cutting.Length(rng.Int64N(int64(cutting.Unit)))
		}
		if many {
			part.Min, part.Quantity, part.Max = part.Min*19_000_001, part.Min*19_000_001, part.Max*19_000_001
		}
		part.Filler = part.Min == 0 && rng.IntN(2) == 0
	}
	return job
}

func TestRandomJobsGetValidPlansAndTrueBounds(t *testing.T) {
	// These have each found a fault.
	first := []int{2020, 131}
	eachSeed(t, 250, func(t *testing.T, seed int) {
		if seed -= len(first); seed < 0 {
			seed = first[len(first)+seed]
		}
		job := awkwardJob(seed)
		plans := []*cutting.Plan{
			solveAndVerify(t, job, Options{Threads: 1, WorkLimit: 20_000}),
			solveAndVerify(t, job, Options{Threads: 2, Seed: 1, WorkLimit: 3000}),
		}
		for k, plan := range plans {
			if err := shortPartFits(job, plan); err != nil {
				fail(t, job, err)
			}
			// Verify holds a plan to its own bound. Without stock to use first, it binds every plan.
			other := plans[1-k]
			if plan.Bound != nil && other.Bound != nil && !slices.ContainsFunc(job.Stock, func(s cutting.Stock) bool { return s.UseFirst }) &&
				loss(job, other.Value) < loss(job, *plan.Bound)-1e-8*max(1, other.Value) {
				fail(t, job, fmt.Errorf("a plan of %g beats the bound %g", other.Value, *plan.Bound))
			}
		}
	})
}

func loss(job *cutting.Job, value float64) float64 {
	if job.Objective == cutting.Value {
		return -value
	}
	return value
}

// shortPartFits tries each short part on unused stock, and in the place of
// every part that is of lower priority or above its minimum.
func shortPartFits(job *cutting.Job, plan *cutting.Plan) error {
	made, used, parts := map[string]int64{}, map[string]int64{}, map[string]cutting.Part{}
	for _, part := range job.Parts {
		parts[part.ID] = part
	}
	for _, pattern := range plan.Patterns {
		used[pattern.Stock] += pattern.Count
		for _, placed := range pattern.Parts {
			made[placed.ID] += pattern.Count
		}
	}
	for _, short := range plan.Short {
		for _, stock := range job.Stock {
			alone := cutting.Job{Kind: job.Kind, Rules: job.Rules, Stock: []cutting.Stock{stock}, Parts: []cutting.Part{parts[short.ID]}}
			if (stock.Quantity == nil || used[stock.ID] < *stock.Quantity) && len(problem.Prepare(&alone).Items) > 0 {
				return fmt.Errorf("%s is short, and fits unused stock %s", short.ID, stock.ID)
			}
		}
		for k, pattern := range plan.Patterns {
			for place, placed := range pattern.Parts {
				part, other := parts[short.ID], parts[placed.ID]
				if (other.Priority < part.Priority || made[other.ID] > other.Min) && part.Length <= other.Length && part.Width <= other.Width &&
					(part.CanRotate || !placed.Rotated) && canReplace(job, plan, k, place, part.ID) {
					return fmt.Errorf("%s is short, and fits the place of %s in step %d", part.ID, other.ID, k+1)
				}
			}
		}
	}
	return nil
}

// canReplace reports whether the rules allow one sheet of a step with another part in a place.
func canReplace(job *cutting.Job, plan *cutting.Plan, step, place int, id string) bool {
	open := *job
	open.Parts = slices.Clone(job.Parts)
	for i := range open.Parts {
		open.Parts[i].Min, open.Parts[i].Quantity = 0, 0
	}
	changed := plan.Patterns[step]
	changed.Count, changed.Parts = 1, slices.Clone(changed.Parts)
	changed.Parts[place].ID = id
	patterns := slices.Insert(slices.Clone(plan.Patterns), step+1, changed)
	patterns[step].Count--
	trial := &cutting.Plan{Patterns: slices.DeleteFunc(patterns, func(p cutting.Pattern) bool { return p.Count == 0 })}
	return cutting.Complete(&open, trial) == nil && cutting.Verify(&open, trial) == nil
}

// bruteLoss is the least loss of any plan that covers every minimum, or +Inf.
func bruteLoss(p *problem.Problem) float64 {
	type state struct {
		made optimizertest.Counts
		used [2]int64
	}
	if len(p.Items) == 0 {
		return 0
	}
	var patterns []map[optimizertest.Counts]bool
	for stock := range p.Stock {
		patterns = append(patterns, optimizertest.Patterns(p, stock))
	}
	least, seen := math.Inf(1), map[state]bool{}
	var visit func(s state)
	visit = func(s state) {
		covered, area, charge, partArea, value := true, 0.0, 0.0, 0.0, 0.0
		for i, item := range p.Items {
			if int64(s.made[i]) > item.Max {
				return
			}
			covered = covered && int64(s.made[i]) >= item.Min
			partArea, value = partArea+item.Area*float64(s.made[i]), value+item.Value*float64(s.made[i])
		}
		if seen[s] {
			return
		}
		seen[s] = true
		for stock, line := range p.Stock {
			area, charge = area+line.Area*float64(s.used[stock]), charge+p.Charge(stock)*float64(s.used[stock])
			for c := range patterns[stock] {
				next := s
				for i := range c {
					next.made[i] += c[i]
				}
				if next.used[stock]++; next.made != s.made && next.used[stock] <= line.Quantity {
					visit(next)
				}
			}
		}
		if covered {
			least = min(least, map[cutting.Objective]float64{
				cutting.Sheets: charge, cutting.Cost: charge, cutting.Value: -value,
				cutting.Waste: area - partArea, cutting.RelativeWaste: (area - partArea) / max(area, 1),
			}[p.Objective])
		}
	}
	visit(state{})
	return least
}

func TestTinyJobsReachTheOptimumAndNeverPassIt(t *testing.T) {
	eachSeed(t, 300, func(t *testing.T, seed int) {
		job := optimizertest.TinyJob(seed)
		want := bruteLoss(problem.Prepare(job).Problem)
		if math.IsInf(want, 1) {
			return
		}
		plan := solveAndVerify(t, job, Options{Threads: 1, WorkLimit: 200_000})
		if plan.Bound == nil || loss(job, *plan.Bound) > want+1e-9 || math.Abs(loss(job, plan.Value)-want) > 1e-9 || !plan.Optimal {
			fail(t, job, fmt.Errorf("value %g, optimal %t, short %v; the least loss is %g", plan.Value, plan.Optimal, plan.Short, want))
		}
	})
}

func TestAWorkLimitRepeatsExactly(t *testing.T) {
	for _, name := range []string{"rules/defects", "rules/setup1"} {
		job, options := readJob(t, name), Options{Threads: 3, Seed: 5, WorkLimit: 100_000}
		first, second := solveAndVerify(t, job, options), solveAndVerify(t, job, options)
		if !reflect.DeepEqual(first.Patterns, second.Patterns) {
			t.Errorf("%s: two runs gave different plans", name)
		}
	}
}

func TestAnInterruptLeavesTheBestPlanSoFar(t *testing.T) {
	job := readJob(t, "rules/setup1")
	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	var values []float64
	plan, err := Solve(ctx, job, Options{Threads: 2, Progress: func(s Status) {
		if values = append(values, s.Value); s.Value < values[0] {
			interrupt()
		}
	}})
	if err != nil {
		t.Fatal(err)
	}
	if err := cutting.Verify(job, plan); err != nil || plan.Value != slices.Min(values) {
		t.Fatalf("value %g after %v: %v", plan.Value, values, err)
	}
}

func TestFillersCostNoSheet(t *testing.T) {
	job, options := readJob(t, "rules/fillers"), Options{Threads: 1, WorkLimit: 200_000}
	with := solveAndVerify(t, job, options)
	job.Parts = slices.DeleteFunc(job.Parts, func(p cutting.Part) bool { return p.Filler })
	without := solveAndVerify(t, job, options)
	if with.Sheets != without.Sheets || with.RelativeWaste >= without.RelativeWaste {
		t.Errorf("%d sheets at %g with fillers, %d at %g without", with.Sheets, with.RelativeWaste, without.Sheets, without.RelativeWaste)
	}
}
