package packing

import (
	"errors"
	"fmt"
	"reflect"
	"testing"

	"cutplan/internal/cutting"
	"cutplan/internal/optimizer/problem"
	"cutplan/internal/optimizer/search"
)

var methods = map[string]func(*search.Task){"Beam": Beam, "Recreate": Recreate}

// improve runs a method from the given steps.
func (tr trial) improve(method func(*search.Task), steps []problem.Step, budget int64) *search.Task {
	task := search.NewTask(tr.Problem, 1, budget)
	task.Offer(steps)
	method(task)
	return task
}

func TestBeamKeepsEveryRule(t *testing.T) {
	eachTrial(t, 1200, false, func(tr trial) error {
		// From no plan at all, whatever the beam finds is the best.
		return tr.verify(tr.improve(Beam, nil, search.Millisecond/4).Best().Steps)
	})
}

func TestRecreateKeepsEveryRule(t *testing.T) {
	eachTrial(t, 1200, false, func(tr trial) error {
		return errors.Join(
			tr.verify(tr.improve(Recreate, tr.ragged(), search.Millisecond/4).Best().Steps),
			tr.verify(tr.improve(Recreate, First(tr.Problem), search.Millisecond/4).Best().Steps))
	})
}

func TestMethodsPutAJigsawTogether(t *testing.T) {
	const sheets = 5
	for name, method := range methods {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			improved := 0
			for seed := range 5 {
				tr := newTrial(jigsaw(seed, sheets, 0.04))
				first := First(tr.Problem)
				if len(first) > sheets {
					improved++
				}
				best := tr.improve(method, first, 2000*search.Millisecond).Best()
				if err := tr.verify(best.Steps); err != nil || best.Loss != sheets {
					t.Errorf("seed %d: %v sheets, want %d (%v)", seed, best.Loss, sheets, err)
				}
			}
			if improved == 0 {
				t.Error("the first plans leave nothing to find")
			}
		})
	}
}

func TestMethodsRepeatExactlyAndStopOnTime(t *testing.T) {
	const budget = 20 * search.Millisecond
	for name, method := range methods {
		tr := newTrial(cabinetJob(60, 20))
		one, other := tr.improve(method, First(tr.Problem), budget), tr.improve(method, First(tr.Problem), budget)
		if !reflect.DeepEqual(one.Best(), other.Best()) || one.Spent() > budget+search.Millisecond {
			t.Errorf("%s: two runs differ, or %d steps are well past the budget", name, one.Spent())
		}
	}
}

func TestRecreatePursuesEachAim(t *testing.T) {
	for name, change := range map[string]func(*cutting.Job){
		"fewer sheets of many": func(*cutting.Job) {},
		"cheaper stock": func(job *cutting.Job) {
			job.Objective = cutting.Cost
			job.Stock = append(job.Stock, cutting.Stock{ID: "half", Length: 1400 * cutting.Unit, Width: 2070 * cutting.Unit})
		},
		"fewer short": func(job *cutting.Job) { job.Stock[0].Quantity = new(int64(30)) },
		"a fuller band": func(job *cutting.Job) {
			job.Objective = cutting.RelativeWaste
			for i := range job.Parts {
				job.Parts[i].Max += 2
			}
		},
		"more value": func(job *cutting.Job) {
			job.Objective, job.Stock[0].Quantity = cutting.Value, new(int64(3))
			for i := range job.Parts {
				job.Parts[i].Min = 0
			}
		},
	} {
		job := cabinetJob(30, 200)
		change(job)
		tr := newTrial(job)
		first := First(tr.Problem)
		best := tr.improve(Recreate, first, 40*search.Millisecond).Best()
		if err := tr.verify(best.Steps); err != nil || tr.CompareMain(best, tr.Evaluate(first)) >= 0 {
			t.Errorf("%s: no better plan than the first (%v)", name, err)
		}
	}
}

// BenchmarkSearch shows what a step of work costs, and the sheets it buys.
func BenchmarkSearch(b *testing.B) {
	for _, lines := range []int{40, 200} {
		tr := newTrial(cabinetJob(lines, 8))
		first := First(tr.Problem)
		for name, method := range methods {
			b.Run(fmt.Sprint(name, " ", lines, " lines"), func(b *testing.B) {
				var task *search.Task
				for b.Loop() {
					task = tr.improve(method, first, 200*search.Millisecond)
				}
				b.ReportMetric(float64(b.Elapsed())/float64(b.N)/float64(task.Spent()), "ns/step")
				b.ReportMetric(task.Best().Loss, "sheets")
			})
		}
	}
}
