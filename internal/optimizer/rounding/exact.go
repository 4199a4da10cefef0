package rounding

import (
	"math"
	"slices"

	"cutplan/internal/optimizer/master"
	"cutplan/internal/optimizer/problem"
	"cutplan/internal/optimizer/search"
	"cutplan/internal/optimizer/simplex"
)

const (
	// mostTotals is how many totals of sheets are searched, each by a tree of its own.
	mostTotals = 12
	// mostNodes bounds the memory of one tree.
	mostNodes = 400_000
	// A round's work grows from firstWork to mostWork, and the patterns listed with it.
	firstWork = 30 * search.Millisecond
	mostWork  = 4000 * search.Millisecond
)

// Finish searches for the optimum, and proves it where it can.
//
// It splits the problem by the total of sheets, which the relaxation is worst
// at. For each total it lists every pattern whose reduced cost is within the gap
// to the best solution, since no better plan can use another, and branches over
// those. Where they are too many it takes the most promising, and proves nothing.
// Each round allows more patterns and more work than the last.
func Finish(t *search.Task) {
	f := &finisher{task: t, generator: master.NewGenerator(t), work: firstWork}
	if relaxed := t.Findings().Relaxed; relaxed != nil {
		f.generator.Remember(relaxed.Patterns)
	}
	for t.Spend(10_000) {
		before := t.Best()
		proven := f.round()
		if t.Problem.CompareMain(t.Best(), before) == 0 {
			if proven {
				return
			}
			f.work = min(2*f.work, mostWork)
		}
	}
}

type finisher struct {
	task      *search.Task
	generator *master.Generator
	// work is what a round may spend on branching.
	work int64

	aim     aim
	start   *problem.Solution
	cutoff  float64
	columns []*problem.Pattern
	// complete is whether the round has left out nothing so far.
	complete bool
}

// round searches once, and reports whether there is nothing better to find.
func (f *finisher) round() bool {
	t, p := f.task, f.task.Problem
	f.aim, f.start, f.complete = chooseAim(t), t.Best(), true
	if f.aim.key.rank == byCoverage {
		return false
	}
	if cost, gain, _ := f.aim.weights.Terms(f.start, f.aim.demand); gain > 0 {
		f.aim.weights = f.aim.weights.At(cost / gain)
	}
	f.aim.weights = f.aim.weights.Strict(p)
	f.cutoff = f.aim.weights.Cutoff(f.start, f.aim.demand)
	trees := f.plant()
	for limit := t.Spent() + f.work; t.Live(); {
		trees = slices.DeleteFunc(trees, func(tr *tree) bool {
			f.complete = f.complete && !tr.lost && len(tr.open) < mostNodes
			return tr.exhausted() || len(tr.open) >= mostNodes
		})
		if len(trees) == 0 {
			break
		}
		if t.Spent() > limit && !f.complete || f.stale() {
			return false
		}
		slices.MinFunc(trees, func(a, b *tree) int { return problem.CompareFigures(a.least(), b.least()) }).plunge()
	}
	if !f.complete || !t.Live() || f.stale() {
		return false
	}
	if f.aim.key.rank == byObjective && f.start.Short == 0 && p.Rules.SetupSheets == 0 {
		t.Prove(t.Best().Loss)
		return true
	}
	return false
}

// stale reports whether a better solution has come, for which fewer patterns will do.
func (f *finisher) stale() bool { return f.task.Problem.CompareMain(f.task.Best(), f.start) != 0 }

// plant makes a tree for each total of sheets that might do. The relaxed value
// is convex in the total, so it goes outwards until that passes the cutoff.
func (f *finisher) plant() (trees []*tree) {
	r := f.relax(simplex.Bounds{Upper: math.Inf(1)})
	if r == nil {
		return nil
	}
	// While the best solution is far off, diving gains more. So only very good ones are looked for.
	if near := r.Value() + float64(f.work)/firstWork; f.cutoff > near {
		f.cutoff, f.complete = near, false
	}
	middle := math.Ceil(r.Sheets() - master.Whole)
	for _, direction := range []float64{1, -1} {
		for k := range mostTotals / 2 {
			total := middle + min(0, direction) + direction*float64(k)
			if total < 0 {
				break
			}
			// The last one takes all the totals beyond it, so that passing the cutoff rules those out.
			onwards := simplex.Bounds{Lower: total, Upper: math.Inf(1)}
			if direction < 0 {
				onwards = simplex.Bounds{Upper: total}
			}
			if k < mostTotals/2-1 {
				if r = f.relax(onwards); r == nil || r.Value() > f.cutoff && f.widen(r) == nil {
					break
				}
				onwards = simplex.Bounds{Lower: total, Upper: total}
			}
			if tr := f.widen(f.relax(onwards)); tr != nil {
				trees = append(trees, tr)
			}
		}
	}
	return trees
}

// relax solves the program with the total of sheets within bounds, or is nil if it failed.
func (f *finisher) relax(total simplex.Bounds) *master.Relaxation {
	r := master.Relax(f.task, f.aim.weights, f.aim.demand, master.Options{Total: &total, Counted: true})
	r.AddAll(problem.Patterns(f.start.Steps))
	r.AddAll(f.columns)
	if _, ok := f.generator.Optimize(r, master.Effort{Guess: f.aim.guess(f.task), Enough: within(1e-4, 0)}); !ok {
		f.complete = false
		return nil
	}
	f.columns = r.Promising()
	return r
}

// widen gives a program the patterns within the gap. It is nil if the program
// does not reach the cutoff.
func (f *finisher) widen(r *master.Relaxation) *tree {
	if r == nil {
		return nil
	}
	// Listing and pivots both take longer with more patterns, so those grow slower than the work.
	most := int(200 * math.Sqrt(float64(f.work)/firstWork))
	for share, settled := 1.0, false; !settled; {
		// Reduced costs are right to about 1e-8, and each sheet of a plan may add that much.
		gap := max(0, f.cutoff-r.Value()) + 1e-6 + 3e-8*r.Sheets()
		all, optimal := f.generator.Widen(r, share*gap, 10*widest*most)
		switch {
		case !optimal:
		case all || share*gap < 1e-3:
			f.complete = f.complete && all && share == 1
			if settled = true; r.Value() > f.cutoff {
				return nil
			}
			if !all {
				r.AddAll(f.generator.Pool())
			}
		default:
			share /= 4
			continue
		}
		if !r.Solve() {
			f.complete = false
			return nil
		}
	}
	// A tree may wait long for its turn, so it does not hold more than it will begin with.
	if !r.Narrow(math.Inf(1), widest*most) {
		f.complete = false
	}
	return newTree(f.task, r, f.cutoff, most)
}
