package packing

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"cutplan/internal/cutting"
	"cutplan/internal/optimizer/problem"
)

func TestFirstKeepsEveryRuleAndUsesTheStock(t *testing.T) {
	eachTrial(t, 4000, false, func(tr trial) error {
		steps := First(tr.Problem)
		return errors.Join(tr.verify(steps), tr.unusedStockFits(steps))
	})
}

func TestFirstTakesFewStepsForHugeFigures(t *testing.T) {
	job := plainJob(10_000_000, 9_000_000, [3]int64{3_000_001, 70_003, 1e9}, [3]int64{40_007, 30_011, 1e9 - 1}, [3]int64{1_200_000, 999_999, 987_654_321})
	job.Rules.Kerf = 1
	tr := newTrial(job)
	steps := First(tr.Problem)
	if made, _ := tr.tally(steps); !slices.Equal(made, []int64{1e9, 1e9 - 1, 987_654_321}) || len(steps) > 12 {
		t.Errorf("made %v in %d steps", made, len(steps))
	}
	if err := tr.verify(steps); err != nil {
		t.Error(err)
	}
}

func TestFirstChoosesByTheRanking(t *testing.T) {
	for name, c := range map[string]struct {
		change     func(*cutting.Job)
		made, used []int64
	}{
		"scarce stock serves the first line": {
			func(job *cutting.Job) { job.Stock[0].Quantity = new(int64(1)) },
			[]int64{4, 0}, []int64{1},
		},
		"value takes the densest": {
			func(job *cutting.Job) {
				job.Stock[0].Quantity, job.Objective = new(int64(1)), cutting.Value
				job.Parts[0].Min, job.Parts[0].Value = 0, new(2.0)
				job.Parts[1].Min, job.Parts[1].Value = 0, new(9.0)
			},
			[]int64{0, 1}, []int64{1},
		},
		"the rack goes first": {
			func(job *cutting.Job) {
				job.Stock = append(job.Stock, cutting.Stock{ID: "rack", Length: 6 * cutting.Unit, Width: 11 * cutting.Unit, Quantity: new(int64(5)), UseFirst: true})
			},
			[]int64{4, 1}, []int64{1, 2},
		},
	} {
		job := plainJob(10, 10, [3]int64{5, 5, 4}, [3]int64{10, 10, 1})
		c.change(job)
		tr := newTrial(job)
		if made, used := tr.tally(First(tr.Problem)); !slices.Equal(made, c.made) || !slices.Equal(used, c.used) {
			t.Errorf("%s: made %v from %v, want %v from %v", name, made, used, c.made, c.used)
		}
	}
}

func TestFirstPacksWellWhenStockJustRunsOut(t *testing.T) {
	job := cabinetJob(300, 20)
	tr := newTrial(job)
	_, used := tr.tally(First(tr.Problem))
	job.Stock[0].Quantity = new(used[0] * 9 / 10)
	tr = newTrial(job)
	steps := First(tr.Problem)
	made, _ := tr.tally(steps)
	for i, item := range tr.Items[:255] {
		if made[i] != item.Min {
			t.Fatalf("item %d is short, though 90%% of the sheets should serve 85%% of the lines", i)
		}
	}
	if err := errors.Join(tr.verify(steps), tr.unusedStockFits(steps)); err != nil {
		t.Error(err)
	}
}

func TestIndexFindsWhatAScanFinds(t *testing.T) {
	d := rand.New(rand.NewPCG(1, 2))
	for range 200 {
		poses, shown := make([]pose, between(d, 1, 40)), make([]bool, 40)
		for i := range poses {
			poses[i].size = pair{between(d, 1, 9), between(d, 1, 9)}
		}
		x := newIndex(poses, func(pose) (float64, float64) { return d.Float64(), 0 })
		for range 200 {
			id := d.IntN(len(poses))
			shown[id] = d.IntN(3) > 0
			x.show(int32(id), shown[id])
			room, from := pair{between(d, 0, 9), between(d, 0, 9)}, d.IntN(len(poses)+1)
			want := slices.IndexFunc(x.order[from:], func(id int32) bool { return shown[id] && poses[id].size.within(room) })
			if got, ok := x.find(room, int32(from)); ok != (want >= 0) || ok && got != x.order[from+want] {
				t.Fatalf("found pose %d (%v) for %v from rank %d, want the one %d ranks on", got, ok, room, from, want)
			}
		}
	}
}

func BenchmarkFirst(b *testing.B) {
	for _, lines := range []int{100, 20_000} {
		p := problem.Prepare(cabinetJob(lines, 60)).Problem
		b.Run(fmt.Sprint(lines, " lines"), func(b *testing.B) {
			for b.Loop() {
				First(p)
			}
		})
	}
}
