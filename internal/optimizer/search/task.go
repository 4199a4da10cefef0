// Package search lets the optimizer's methods take turns on the threads. A
// method is a plain function that counts its work with Task.Spend, where it is
// paused while others run, and that hands in what it finds as it goes.
package search

import (
	"math"
	"math/rand/v2"

	"cutplan/internal/optimizer/problem"
)

// Millisecond is the work of about a millisecond: a step is about a nanosecond.
const Millisecond = 1_000_000

// Findings are what the methods know about a problem.
type Findings struct {
	Best *problem.Solution
	// Bound is a loss that no solution beats if it covers as much as Best and
	// takes no more fresh stock.
	Bound float64
	// FreshBound is an area of fresh stock that no solution covers everything with less of.
	FreshBound float64
	// Relaxed is the solution with fractions of sheets, or nil until it is known.
	Relaxed *Relaxed
}

// Relaxed is the outcome of column generation. It never changes once shared.
type Relaxed struct {
	// Prices are the items' dual prices, in the units of Problem.Charge.
	Prices []float64
	// Patterns are those worth starting from. They may pass the items' maximums.
	Patterns []*problem.Pattern
	// edition counts the outcomes shared, so that a later one wins.
	edition int
}

// Met reports whether the best solution's loss is down to the bound.
func (f Findings) Met() bool {
	if f.Best == nil || f.Best.Short > 0 {
		return false
	}
	// Pricing rounds its values up to 30 bits, which leaves this much of a gap.
	const slack = 4e-9
	return f.Best.Loss <= f.Bound+slack*max(1, math.Abs(f.Best.Loss))
}

// LeastFresh reports whether the best solution takes no more fresh stock than it must.
func (f Findings) LeastFresh() bool {
	return f.Best.Short == 0 && f.Best.Fresh <= f.FreshBound*(1+1e-9)
}

// merge takes over what other knows better, and reports whether that was anything.
func (f *Findings) merge(p *problem.Problem, other Findings) bool {
	news := other.Bound > f.Bound || other.FreshBound > f.FreshBound
	f.Bound, f.FreshBound = max(f.Bound, other.Bound), max(f.FreshBound, other.FreshBound)
	if f.Relaxed == nil || other.Relaxed != nil && other.Relaxed.edition > f.Relaxed.edition {
		f.Relaxed = other.Relaxed
	}
	if p.Compare(other.Best, f.Best) < 0 {
		f.Best, news = other.Best, true
	}
	return news
}

// Task is one method's view of the search. It is for one goroutine.
type Task struct {
	Problem *problem.Problem
	Rand    *rand.Rand

	found  Findings
	spent  int64
	budget int64
	over   bool
	parent *Task
	// pause ends the task's turn, and reports whether the search goes on.
	pause   func() bool
	turnEnd int64
}

// NewTask makes a task that runs by itself until its budget of steps is spent.
func NewTask(p *problem.Problem, seed uint64, budget int64) *Task {
	return &Task{
		Problem: p, Rand: rand.New(rand.NewPCG(seed, 0)),
		found: Findings{Bound: math.Inf(-1)}, budget: budget, turnEnd: math.MaxInt64,
	}
}

// Sub makes a task on another problem, with findings of its own, that ends
// when it has spent its budget or when t ends. Its work counts for t too.
func (t *Task) Sub(p *problem.Problem, budget int64) *Task {
	return &Task{
		Problem: p, Rand: t.Rand, found: Findings{Bound: math.Inf(-1)},
		budget: budget, over: t.over, parent: t, turnEnd: math.MaxInt64,
	}
}

// Spend counts steps of work and reports whether to go on. A method calls it at
// least once a millisecond, and returns promptly once it says no.
func (t *Task) Spend(steps int) bool {
	t.spent += int64(steps)
	if t.spent >= t.budget || t.parent != nil && !t.parent.Spend(steps) {
		t.over = true
	}
	if t.spent >= t.turnEnd && !t.over && !t.pause() {
		t.over = true
	}
	return !t.over
}

// Live reports whether the task may go on.
func (t *Task) Live() bool { return !t.over }

// Spent is the work done so far, in steps.
func (t *Task) Spent() int64 { return t.spent }

// Best is the best solution known, or nil. It may change at any Spend.
func (t *Task) Best() *problem.Solution { return t.found.Best }

// Bound is the best bound known on the loss.
func (t *Task) Bound() float64 { return t.found.Bound }

// Findings are all that is known. They may change at any Spend.
func (t *Task) Findings() Findings { return t.found }

// Prices are the items' dual prices, or nil. They are read only.
func (t *Task) Prices() []float64 {
	if t.found.Relaxed == nil {
		return nil
	}
	return t.found.Relaxed.Prices
}

// Share hands in the outcome of column generation, in place of any before.
func (t *Task) Share(r *Relaxed) {
	if t.found.Relaxed != nil {
		r.edition = t.found.Relaxed.edition + 1
	}
	t.found.Relaxed = r
	t.hurry()
}

// Offer hands in steps, and reports whether they are the new best solution.
func (t *Task) Offer(steps []problem.Step) bool {
	t.spent += int64(100*len(steps) + 10*len(t.Problem.Items))
	return t.Adopt(t.Problem.Evaluate(steps))
}

// Adopt is Offer for a solution that is already evaluated.
func (t *Task) Adopt(s *problem.Solution) bool {
	if t.Problem.Compare(s, t.found.Best) >= 0 {
		return false
	}
	t.found.Best = s
	t.hurry()
	return true
}

// Prove hands in a bound on the loss.
func (t *Task) Prove(bound float64) {
	if bound > t.found.Bound {
		t.found.Bound = bound
		t.hurry()
	}
}

// ProveFresh hands in a bound on the area of fresh stock.
func (t *Task) ProveFresh(area float64) { t.found.FreshBound = max(t.found.FreshBound, area) }

// hurry ends the turn at the next Spend, so that the others hear the news.
func (t *Task) hurry() {
	if t.pause != nil {
		t.turnEnd = t.spent
	}
}
