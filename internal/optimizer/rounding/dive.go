package rounding

import (
	"math"
	"slices"

	"cutplan/internal/optimizer/master"
	"cutplan/internal/optimizer/problem"
	"cutplan/internal/optimizer/search"
)

const (
	// attemptsPerRoot spreads the cost of solving the root again.
	attemptsPerRoot = 3
	// reworks is how many dives from the best solution go with those. They are shorter.
	reworks = 8
)

// diver fixes sheets a few at a time, and solves the rest again with copies
// capped by what remains.
type diver struct {
	task      *search.Task
	generator *master.Generator
	aim       aim
	// root is the relaxed solution of the whole aim.
	root node
	// failures is how many more dead ends this dive may back out of.
	failures int
	// noise is how far choices may stray from the relaxed solution's advice.
	noise float64
	// hasty trades the last sheet or so for speed.
	hasty bool
}

// Dive dives again and again, each time by other choices, until the task ends.
// Of several such tasks, the one numbered 0 begins with a hasty dive.
func Dive(number int) func(*search.Task) {
	return func(t *search.Task) { dive(t, chooseAim, number, math.MaxInt) }
}

// DiveForWaste is Dive for the least waste among the plans that are as good as the best.
func DiveForWaste(number int) func(*search.Task) {
	return func(t *search.Task) { dive(t, wasteAim, number, math.MaxInt) }
}

// dive makes the attempts from first up to end.
func dive(t *search.Task, choose func(*search.Task) aim, first, end int) {
	d := &diver{task: t, generator: master.NewGenerator(t)}
	var relaxed *search.Relaxed
	rooted := false
	for attempt := first; attempt < end && t.Spend(10_000); attempt++ {
		if latest := t.Findings().Relaxed; latest != relaxed {
			relaxed, rooted = latest, false
			d.generator.Remember(relaxed.Patterns)
		}
		d.hasty = attempt == 0
		if a := choose(t); !rooted || attempt == 1 || a.key != d.aim.key {
			rooted = d.begin(a)
		}
		if !rooted {
			continue
		}
		if attempt <= 1 {
			d.attempt(d.root, attempt)
		} else if attempt%2 == 1 {
			for range reworks {
				d.rework()
			}
		} else if root, ok := d.vary(); ok {
			for range attemptsPerRoot {
				d.attempt(root, attempt)
			}
		}
	}
}

// begin solves the root of a new aim.
func (d *diver) begin(a aim) bool {
	r := master.Relax(d.task, a.weights, a.demand, master.Options{})
	r.AddAll(problem.Patterns(d.task.Best().Steps))
	r.AddAll(d.root.columns)
	sheets, _, _ := a.weights.Terms(d.task.Best(), a.demand)
	gap, borrowed := 0.01, 0.0
	if d.hasty && d.task.Prices() == nil {
		gap, borrowed = gap+0.003*sheets, 0.005*sheets
	}
	if a.weights.Ratio {
		gap /= max(1, sheets)
	}
	at, ok := d.generator.Optimize(r, master.Effort{Guess: a.guess(d.task), Enough: within(gap, borrowed)})
	if !ok {
		return false
	}
	d.root = node{demand: a.demand}
	if d.root.take(r, at); a.weights.Ratio {
		a.weights, d.root.value = a.weights.At(at.Value), 0
	}
	d.aim = a
	return true
}

// vary solves the root again for another of its optimal solutions. Where the
// objective does not settle the total of sheets, it mostly fixes a likely one:
// that is the rounding which costs the most, so it is best made first.
func (d *diver) vary() (node, bool) {
	rng, n := d.task.Rand, d.root
	if d.totalMatters() && rng.IntN(4) > 0 {
		n.total = max(1, int64(math.Round(n.sheets+0.2+rng.NormFloat64()*(0.5+rng.Float64()))))
	}
	r := d.relax(n, 0.03*rng.Float64()/max(1, n.sheets))
	at, ok := d.generator.Optimize(r, master.Effort{Guess: n.prices, Enough: within(0.01, 0)})
	n.take(r, at)
	return n, ok && at.Value < d.aim.cutoff(d.task)+0.02
}

// attempt is one dive from the root. The first follows the relaxation all the
// way. Later ones hold back some of its whole sheets, to leave more choice.
func (d *diver) attempt(root node, number int) {
	rng := d.task.Rand
	d.failures, d.noise = 0, 0
	holdBack := 0.0
	if number > 0 {
		d.failures, d.noise, holdBack = 6, rng.Float64()*0.6, rng.Float64()*0.7
	}
	var steps []problem.Step
	for _, share := range root.shares {
		count := int64(share.Sheets + master.Whole)
		if rng.Float64() < holdBack {
			count--
		}
		if count > 0 {
			steps = append(steps, problem.Step{Pattern: share.Pattern, Count: count})
		}
	}
	if number == 0 {
		d.pack(d.child(root, steps), 0)
	}
	if len(steps) == 0 {
		d.branch(root, nil)
	} else {
		d.descend(d.child(root, steps), nil)
	}
}

// rework dives from what is left when part of the best solution is kept. Its
// odd sheets hold what made it come out whole, so they are kept more often.
func (d *diver) rework() {
	rng, best, root := d.task.Rand, d.task.Best(), d.root
	d.failures, d.noise = 4, rng.Float64()*0.5
	freeOdd, freeAll, loosen := rng.Float64(), 0.6*rng.Float64()*rng.Float64(), rng.Float64()
	var kept []problem.Step
	for _, step := range best.Steps {
		root.total += step.Count
		switch {
		case step.Count == 1 && rng.Float64() < freeOdd, step.Count > 1 && rng.Float64() < freeAll:
			continue
		case step.Count > 1 && rng.Float64() < loosen:
			step.Count -= 1 + rng.Int64N(2)
		}
		kept = append(kept, step)
	}
	if !d.totalMatters() || rng.IntN(4) == 0 {
		root.total = 0
	}
	root.columns = slices.Concat(root.columns, problem.Patterns(best.Steps))
	d.descend(d.child(root, kept), nil)
}

// totalMatters reports whether plans of equal weight can differ in their total of sheets.
func (d *diver) totalMatters() bool {
	w := d.aim.weights
	return slices.Min(w.Cost) < slices.Max(w.Cost) || slices.Max(w.Gain) > 0
}
