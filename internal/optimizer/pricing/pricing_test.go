package pricing

import (
	"math"
	"slices"
	"testing"

	"cutplan/internal/cutting"
	"cutplan/internal/optimizer/optimizertest"
	"cutplan/internal/optimizer/problem"
	"cutplan/internal/optimizer/search"
)

// sample is a request for the first stock line of a job, at random prices.
type sample struct {
	*Pricer
	Request
	job      *cutting.Job
	prepared *problem.Prepared
}

func newSample(job *cutting.Job, seed int) (sample, bool) {
	prepared := problem.Prepare(job)
	t := search.NewTask(prepared.Problem, uint64(seed), math.MaxInt64)
	r := Request{Caps: prepared.Demand().Max, Asks: []Ask{{}}, Most: 4, Thorough: true, Prove: true}
	for _, item := range prepared.Items {
		r.Prices = append(r.Prices, item.Area*(0.5+t.Rand.Float64()))
	}
	return sample{New(t), r, job, prepared}, len(prepared.Items) > 0
}

// check holds a pattern to the job, by its geometry.
func (tr sample) check(t *testing.T, seed int, pattern *problem.Pattern) {
	t.Helper()
	steps := []problem.Step{{Pattern: pattern, Count: 1}}
	plan := &cutting.Plan{Patterns: tr.prepared.Patterns(steps), Short: tr.prepared.Shortages(steps)}
	err := cutting.Complete(tr.job, plan)
	if err == nil {
		err = cutting.Verify(tr.job, plan)
	}
	if err != nil {
		t.Fatalf("seed %d: %v", seed, err)
	}
}

func (tr sample) bruteBest() (best float64) {
	for c := range optimizertest.Patterns(tr.problem, 0) {
		best = max(best, c.Worth(tr.Prices))
	}
	return best
}

func (tr sample) best(result Result) (best float64) {
	for _, pattern := range result.Patterns {
		best = max(best, pattern.Worth(tr.Prices))
	}
	return best
}

func TestWithNoCapsPricingIsExact(t *testing.T) {
	for seed := range 400 {
		job := optimizertest.TinyJob(seed)
		job.Rules.MaxPartTypes, job.Rules.MaxParts = 0, 0
		for i := range job.Parts {
			job.Parts[i].Max = 100
		}
		tr, ok := newSample(job, seed)
		if !ok {
			continue
		}
		result, want := tr.Price(tr.Request), tr.bruteBest()
		if got := tr.best(result); math.Abs(got-want) > 1e-6*want || math.Abs(result.Ceilings[0]-want) > 1e-6*want {
			t.Fatalf("seed %d: found %g under a ceiling of %g, the best is %g", seed, got, result.Ceilings[0], want)
		}
	}
}

func TestWithCapsTheCeilingHoldsAndIsMostlyReached(t *testing.T) {
	trials, reached := 0, 0
	for seed := range 600 {
		tr, ok := newSample(optimizertest.TinyJob(seed), seed)
		if !ok {
			continue
		}
		result, want := tr.Price(tr.Request), tr.bruteBest()
		if result.Ceilings[0] < want*(1-1e-12) {
			t.Fatalf("seed %d: the ceiling is %g, and a pattern is worth %g", seed, result.Ceilings[0], want)
		}
		if trials++; tr.best(result) >= want*(1-1e-9) {
			reached++
		}
	}
	if reached < trials*9/10 {
		t.Fatalf("the best pattern was found in only %d of %d trials", reached, trials)
	}
}

func TestEveryPatternCanBeCut(t *testing.T) {
	for seed := range 1000 {
		tr, ok := newSample(optimizertest.RandomJob(seed, false), seed)
		if !ok {
			continue
		}
		for _, pattern := range tr.Price(tr.Request).Patterns {
			tr.check(t, seed, pattern)
		}
	}
}

func TestListMissesNoPattern(t *testing.T) {
	for seed := range 600 {
		tr, ok := newSample(optimizertest.TinyJob(seed), seed)
		if !ok {
			continue
		}
		floor := tr.bruteBest() * float64(seed%10) / 10
		listed, all := tr.List(tr.Prices, tr.Caps, []Ask{{Floor: floor}}, math.MaxInt)
		if !all {
			t.Fatalf("seed %d: the list is not complete", seed)
		}
		for _, pattern := range listed {
			tr.check(t, seed, pattern)
		}
		for c := range optimizertest.Patterns(tr.problem, 0) {
			holds := func(pattern *problem.Pattern) bool {
				for i, copies := range c {
					if pattern.Copies(i) < int(copies) {
						return false
					}
				}
				return true
			}
			if c.Worth(tr.Prices) > floor && !slices.ContainsFunc(listed, holds) {
				t.Fatalf("seed %d: no pattern listed holds %v", seed, c)
			}
		}
	}
}
