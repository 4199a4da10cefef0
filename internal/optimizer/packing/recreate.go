package packing

import (
	"math"
	"slices"

	"cutplan/internal/cutting"
	"cutplan/internal/optimizer/problem"
	"cutplan/internal/optimizer/search"
)

const (
	// recreateMostSheets is where saving one sheet at a time leads nowhere.
	recreateMostSheets = 200_000
	// firstRound is the work of the first round at each aim. Rounds then double.
	firstRound = 4 * search.Millisecond
	// stride is how many moves pass between looks at the task and the bench.
	stride = 16
	// benchSize is how many sheets are worked on at a time, and shelfDraws among how
	// many others the next one is chosen.
	benchSize  = 32
	shelfDraws = 3
	// A part's fine is its area to the power 1 + sizeBias.
	sizeBias = 0.1
)

// aim is a way to a better plan.
type aim int

const (
	// coverMore is one more copy of a short item, at the expense of later ones.
	coverMore aim = iota
	// spendLess is the same minimums from less stock.
	spendLess
	// yieldMore is more area or value from no more stock.
	yieldMore
)

// Recreate improves the task's best plan by goal-driven ruin and recreate on cut
// trees (Gardeyn and Wauters 2022): it sets a goal just past that plan, such as
// one sheet fewer, and works off the parts that are then left over.
//
// It returns when the task ends or area alone rules out every goal, and at once
// if there is no plan yet, a limit on open stacks or too many sheets.
func Recreate(t *search.Task) {
	if t.Best() == nil || orderMatters(t.Problem) || len(t.Problem.Stock) == 0 || len(t.Problem.Items) == 0 {
		return
	}
	r := newRecreator(t)
	for work := int64(firstRound); t.Live() && !unbeatable(t); work = min(2*work, math.MaxInt64/4) {
		aims := r.aims(t.Best())
		if len(aims) == 0 {
			return
		}
		for _, aim := range aims {
			until := t.Spent() + work
			if len(aims) == 1 && aim != coverMore {
				until = math.MaxInt64
			}
			worked := r.round(aim, until)
			if !r.spend() || !worked && len(aims) == 1 {
				return
			}
		}
	}
}

type recreator struct {
	annealer
	task *search.Task
	aim  aim
	// base is the best plan when it was last looked at.
	base *problem.Solution
	// target is the short item that coverMore is at.
	target int
	// record is the yield, or loss, that the next offer must beat.
	record float64
	// offered is the task's work at the last offer.
	offered int64
}

func newRecreator(t *search.Task) *recreator {
	p := t.Problem
	r := &recreator{task: t, target: -1}
	r.surveyor, r.rand = newSurveyor(newModel(p)), t.Rand
	r.wishes, r.lacking, r.welcome = make([]wish, len(p.Items)), newItemSet(len(p.Items)), newItemSet(len(p.Items))
	r.worths = perItem(p, func(it problem.Item) float64 {
		switch p.Objective {
		case cutting.Value:
			return it.Value
		case cutting.Waste, cutting.RelativeWaste:
			return it.Area
		default:
			return 0
		}
	})
	r.charges = charges(p)
	for _, stock := range p.Stock {
		r.room = max(r.room, stock.Room())
	}
	return r
}

// spend reports the work done, and whether to go on.
func (r *recreator) spend() bool {
	work := r.work
	r.work = 0
	return r.task.Spend(work)
}

// aims are the ways in which a plan might be bettered.
func (r *recreator) aims(best *problem.Solution) []aim {
	var aims []aim
	var sheets int64
	for _, used := range best.Used {
		sheets += used
	}
	if sheets > recreateMostSheets {
		return nil
	}
	if best.Short > 0 {
		aims = append(aims, coverMore)
	}
	if r.Objective != cutting.Value && couldSpendLess(r.Problem, best) {
		aims = append(aims, spendLess)
	}
	for i := range r.Items {
		if r.worths[i] > 0 && best.Made[i] < r.Items[i].Max {
			return append(aims, yieldMore)
		}
	}
	return aims
}

// round pursues one aim until the task has done the given work or another
// method finds a better plan. It reports whether there was anything to work on.
func (r *recreator) round(aim aim, until int64) bool {
	t := r.task
	if !r.begin(aim) {
		return false
	}
	for moves := 1; ; moves++ {
		if r.move(); len(r.lacking.items) == 0 && !r.reached() {
			return true
		}
		if r.work < search.Millisecond/20 && moves%stride != 0 {
			continue
		}
		if moves%stride == 0 {
			r.rotate()
		}
		if !r.spend() || t.Spent() >= until {
			return true
		}
		if best := t.Best(); best != r.base {
			if r.CompareMain(best, r.base) < 0 {
				return true
			}
			r.base = best
		}
	}
}

// begin lays the best plan on the bench and sets the goal.
func (r *recreator) begin(aim aim) bool {
	r.aim, r.base = aim, r.task.Best()
	r.reset(r.base)
	r.budget = r.charge * (1 + 1e-9)
	if aim == coverMore || r.Objective == cutting.Value {
		r.budget = math.Inf(1)
	}
	if aim == coverMore {
		r.nextTarget(r.target + 1)
	}
	r.record = r.loss()
	r.wish()
	for tries := 4 * benchSize; tries > 0 && len(r.shelved) > 0 && len(r.bench) < benchSize; tries-- {
		r.unshelve(r.wasteful(len(r.bench) < 4), true)
	}
	r.commit()
	if aim == spendLess && !r.tighten() {
		return false
	}
	r.relist()
	return len(r.base.Steps) == 0 || aim == spendLess || slices.ContainsFunc(r.bench, func(l *layout) bool { return len(l.leaves) > 0 })
}

// nextTarget aims at the first short item from the given one on, round the end.
func (r *recreator) nextTarget(from int) bool {
	for k := range r.Items {
		if i := (from + k) % len(r.Items); r.made[i] < r.Items[i].Min {
			r.target = i
			return true
		}
	}
	return false
}

// wish states the aim as wishes, from the plan as it stands.
func (r *recreator) wish() {
	var area, copies, density float64
	for i := range r.Items {
		item := &r.Items[i]
		area, copies = area+item.Footprint()*float64(r.made[i]), copies+float64(r.made[i])
		density = max(density, r.worths[i]/item.Footprint())
	}
	r.grain = max(area, 1) / max(copies, 1) / r.room
	for i := range r.Items {
		item := &r.Items[i]
		size := item.Footprint() / r.room
		w := wish{need: min(item.Min, r.made[i]), fine: size * math.Pow(size/r.grain, sizeBias)}
		w.most = w.need
		switch {
		case r.aim == coverMore && i == r.target:
			w.need, w.most, w.gain = w.need+1, item.Min, size
		case r.aim == coverMore && i > r.target:
			w.need, w.most, w.gain = 0, item.Min, size/4*(1+1/float64(i-r.target))
		case r.aim != coverMore && r.worths[i] > 0:
			w.most, w.gain = item.Max, r.worths[i]/density/r.room
			if r.aim == spendLess {
				w.gain /= 4
			}
		}
		r.wishes[i] = w
	}
	r.work += 60 * len(r.Items)
}

// relist files every item after changes outside a move.
func (r *recreator) relist() {
	for i := range r.wishes {
		r.wishes[i].surcharge = 0
		r.list(int32(i))
	}
	r.work += 5 * len(r.wishes)
}

// loss is the objective, setups aside.
func (r *recreator) loss() float64 {
	switch r.Objective {
	case cutting.Waste:
		return r.cut - r.yield
	case cutting.RelativeWaste:
		return -r.yield / max(r.cut, math.SmallestNonzeroFloat64)
	case cutting.Value:
		return -r.yield
	default:
		return r.charge
	}
}

// reached offers the plan, which has all that is needed, if it sets a record,
// and moves the goal on. It reports whether there is a further goal.
func (r *recreator) reached() bool {
	if r.aim != coverMore {
		// Where records come thick and fast, offers must not take all the time.
		if r.aim == yieldMore && r.task.Spent()-r.offered < int64(2000*len(r.shelved)) {
			return true
		}
		loss := r.loss()
		if problem.CompareFigures(loss, r.record) >= 0 {
			return len(r.welcome.items) > 0
		}
		r.record = loss
	}
	if r.task.Offer(r.steps()) {
		r.base = r.task.Best()
	}
	r.offered = r.task.Spent()
	switch r.aim {
	case coverMore:
		if !r.nextTarget(r.target) {
			return false
		}
		r.wish()
	case spendLess:
		if !couldSpendLess(r.Problem, r.base) || !r.tighten() {
			return false
		}
	case yieldMore:
		return len(r.welcome.items) > 0
	}
	r.relist()
	return true
}

// tighten sets the budget below the plan's charge, and clears the sheet that
// holds least for its charge.
func (r *recreator) tighten() bool {
	worst, least := -1, math.Inf(1)
	for place, l := range r.bench {
		if charge := r.charges[l.line]; len(l.leaves) > 0 && charge > 0 && l.area()/charge < least {
			worst, least = place, l.area()/charge
		}
	}
	if worst < 0 {
		return false
	}
	r.budget = r.charge * (1 - 1e-9)
	l := r.touch(worst)
	r.take(l, 0, len(l.leaves))
	r.tidy(l)
	r.commit()
	return true
}

// rotate swaps a sheet on the bench for a shelved one.
func (r *recreator) rotate() {
	if len(r.shelved) == 0 || len(r.bench) == 0 {
		return
	}
	place := r.rand.IntN(len(r.bench))
	if other := r.rand.IntN(len(r.bench)); r.bench[other].loose < r.bench[place].loose {
		place = other
	}
	sheets := 0
	for _, l := range r.bench {
		sheets += min(1, len(l.leaves))
	}
	if r.unshelve(r.wasteful(false), false) && sheets >= benchSize {
		r.shelve(place)
	}
}

// wasteful is a shelved step that wastes much: the worst of all, or of a few.
// With prices, waste is what a sheet costs beyond the price of its parts.
func (r *recreator) wasteful(ofAll bool) int {
	prices, draws := r.task.Prices(), shelfDraws
	if ofAll {
		draws = len(r.shelved)
	}
	worst, least := 0, math.Inf(1)
	for k := range draws {
		if !ofAll {
			k = r.rand.IntN(len(r.shelved))
		}
		pattern := r.shelved[k].Pattern
		yield := r.PartArea(pattern) / r.Stock[pattern.Stock].Area
		if prices != nil && r.Charge(pattern.Stock) > 0 {
			yield += pattern.Worth(prices) / r.Charge(pattern.Stock)
		}
		if r.work += 20 + 4*len(pattern.Uses); yield < least {
			worst, least = k, yield
		}
	}
	return worst
}
