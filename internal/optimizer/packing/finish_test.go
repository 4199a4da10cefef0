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

// ragged is a valid plan that is far from good: items are served in a random
// order and up to their maximums, and then some parts and steps are left off.
func (tr trial) ragged() []problem.Step {
	d := rand.New(rand.NewPCG(uint64(len(tr.Items)), uint64(tr.job.Parts[0].Length)))
	score := perItem(tr.Problem, func(problem.Item) float64 { return d.Float64() })
	most := perItem(tr.Problem, func(it problem.Item) int64 { return it.Max })
	var steps []problem.Step
	for _, step := range newCutter(newModel(tr.Problem), score, d.IntN(2) == 0, nil).cut(most).steps {
		victim, kept := d.IntN(len(tr.Items)), int64(d.IntN(3))
		step.Pattern = tr.Capped(step.Pattern, func(item int) int64 {
			if item == victim {
				return kept
			}
			return problem.MostParts
		})
		if step.Pattern != nil && d.IntN(6) > 0 {
			steps = append(steps, step)
		}
	}
	return steps
}

// placeFits tries every short item in every place that it has a claim to.
func (tr trial) placeFits(steps []problem.Step) error {
	m := newModel(tr.Problem)
	made, _ := tr.tally(steps)
	for k, step := range steps {
		leaves := m.leavesOf(nil, step.Pattern.Blocks)
		for i, l := range leaves {
			for _, o := range m.poses {
				claim := l.item > o.item || made[l.item] > tr.Items[l.item].Min
				if made[o.item] >= tr.Items[o.item].Min || !claim || !o.size.within(l.size) {
					continue
				}
				swapped := tree{line: step.Pattern.Stock, leaves: slices.Clone(leaves)}
				swapped.leaves[i].pose = o
				other := slices.Insert(slices.Clone(steps), k, problem.Step{Pattern: swapped.pattern(), Count: 1})
				other[k+1].Count--
				if tr.verify(slices.DeleteFunc(other, func(s problem.Step) bool { return s.Count == 0 })) == nil {
					return fmt.Errorf("item %d is short, and fits the place of item %d at step %d", o.item, l.item, k)
				}
			}
		}
	}
	return nil
}

func TestCoverKeepsThePromiseOnShortParts(t *testing.T) {
	eachTrial(t, 3000, true, func(tr trial) error {
		before := tr.ragged()
		steps := Cover(tr.Problem, before)
		if err := errors.Join(tr.verify(steps), tr.unusedStockFits(steps), tr.placeFits(steps)); err != nil {
			return err
		}
		if tr.CompareMain(tr.Evaluate(steps), tr.Evaluate(before)) > 0 {
			return errors.New("the plan ranks lower than before")
		}
		return nil
	})
}

func TestCoverDisplacesTheLatestItemAndRehousesIt(t *testing.T) {
	job := plainJob(10, 10, [3]int64{6, 10, 3_000_000}, [3]int64{10, 10, 5_000_000}, [3]int64{7, 10, 3_000_000}, [3]int64{4, 10, 2_000_000})
	job.Stock[0].Quantity = new(int64(8_000_000))
	tr := newTrial(job)
	steps := Cover(tr.Problem, []problem.Step{{Pattern: tr.Alone(1, 0), Count: 5_000_000}, {Pattern: tr.Alone(2, 0), Count: 3_000_000}})
	made, _ := tr.tally(steps)
	if want := []int64{3_000_000, 5_000_000, 0, 2_000_000}; !slices.Equal(made, want) || len(steps) > 3 {
		t.Errorf("made %v in %d steps, want %v in 3", made, len(steps), want)
	}
}

func TestFillAddsOnlyWhatIsAskedToTheSameSheets(t *testing.T) {
	eachTrial(t, 3000, false, func(tr trial) error {
		before := tr.ragged()
		had, sheets := tr.tally(before)
		extra := make([]int64, len(had))
		for i := range extra {
			extra[i] = (tr.Items[i].Max - had[i]) * int64(i%3) / 2
		}
		steps := Fill(tr.Problem, before, extra)
		made, used := tr.tally(steps)
		for i := range made {
			if made[i] < had[i] || made[i] > had[i]+extra[i] {
				return fmt.Errorf("item %d went from %d to %d copies, with %d extra", i, had[i], made[i], extra[i])
			}
		}
		if !slices.Equal(used, sheets) || tr.Rules.SetupSheets > 0 && len(steps) != len(before) {
			return fmt.Errorf("%d steps on %v sheets became %d on %v", len(before), sheets, len(steps), used)
		}
		return tr.verify(steps)
	})
}

func TestFill(t *testing.T) {
	for name, c := range map[string]struct {
		filler      [3]int64
		setupSheets float64
		want        int64
	}{
		"widens a strip to take a part": {[3]int64{400, 900, 9}, 0, 4},
		"lays thousands of small parts": {[3]int64{10, 10, 100_000}, 0, 4 * 7000},
		"splits a step":                 {[3]int64{400, 900, 3}, 0, 3},
		"splits none if setups cost":    {[3]int64{400, 900, 3}, 1, 0},
	} {
		job := plainJob(1000, 1000, [3]int64{600, 500, 4}, c.filler)
		job.Rules.FirstCut, job.Rules.SetupSheets = cutting.AlongLength, c.setupSheets
		tr := newTrial(job)
		steps := Fill(tr.Problem, []problem.Step{{Pattern: tr.Alone(0, 0), Count: 4}}, []int64{0, c.filler[2]})
		if made, _ := tr.tally(steps); made[1] != c.want || tr.verify(steps) != nil {
			t.Errorf("%s: added %d, want %d (%v)", name, made[1], c.want, tr.verify(steps))
		}
	}
}

func TestGatherCutsTheSameParts(t *testing.T) {
	eachTrial(t, 3000, false, func(tr trial) error {
		before := tr.ragged()
		steps := Gather(tr.Problem, before)
		had, sheets := tr.tally(before)
		made, used := tr.tally(steps)
		for line := range used {
			if !slices.Equal(made, had) || used[line] > sheets[line] || len(steps) > len(before) {
				return fmt.Errorf("%v from %v sheets became %v from %v", had, sheets, made, used)
			}
		}
		return tr.verify(steps)
	})
}

func TestGatherLeavesOneLargePiece(t *testing.T) {
	job := plainJob(100, 100, [3]int64{100, 70, 1}, [3]int64{100, 29, 1}, [3]int64{50, 40, 2})
	job.Rules.FirstCut = cutting.AlongLength
	tr := newTrial(job)
	one := func(item int, x, y int64) problem.Block {
		return problem.Block{Item: item, X: x, Y: y, Columns: 1, Rows: 1}
	}
	full := problem.NewPattern(0, []problem.Block{one(0, 0, 15)})
	scattered := problem.NewPattern(0, []problem.Block{one(2, 0, 0), one(1, 0, 40)})
	last := problem.NewPattern(0, []problem.Block{one(2, 30, 30)})
	for name, c := range map[string]struct {
		steps []problem.Step
		// reach is how far across each sheet is used.
		reach []int64
	}{
		"moves parts and closes gaps": {[]problem.Step{{Pattern: full, Count: 1}, {Pattern: scattered, Count: 1}}, []int64{99, 40}},
		"empties a sheet":             {[]problem.Step{{Pattern: scattered, Count: 1}, {Pattern: last, Count: 1}}, []int64{69}},
	} {
		var got []int64
		for _, step := range Gather(tr.Problem, c.steps) {
			got = append(got, reach(newModel(tr.Problem).leavesOf(nil, step.Pattern.Blocks), 1))
		}
		if !slices.Equal(got, c.reach) {
			t.Errorf("%s: the sheets are used up to %v, want %v", name, got, c.reach)
		}
	}
}

func BenchmarkFinish(b *testing.B) {
	job := cabinetJob(20_000, 60)
	tr := newTrial(job)
	steps := First(tr.Problem)
	b.Run("Fill", func(b *testing.B) {
		for b.Loop() {
			Fill(tr.Problem, steps, slices.Repeat([]int64{3}, len(tr.Items)))
		}
	})
	b.Run("Gather", func(b *testing.B) {
		for b.Loop() {
			Gather(tr.Problem, steps)
		}
	})
	// Half the sheets of a plan that ignores the order of service are the worst start.
	steps = steps[:len(steps)/2]
	_, used := tr.tally(steps)
	tr.Stock[0].Quantity = used[0]
	b.Run("Cover", func(b *testing.B) {
		for b.Loop() {
			Cover(tr.Problem, steps)
		}
	})
}
