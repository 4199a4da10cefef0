package rounding

import (
	"cmp"
	"slices"

	"cutplan/internal/optimizer/master"
	"cutplan/internal/optimizer/packing"
	"cutplan/internal/optimizer/problem"
	"cutplan/internal/optimizer/search"
	"cutplan/internal/optimizer/simplex"
)

// lastSheets is how many a hasty dive leaves to direct packing.
const lastSheets = 8

// node is a point of a dive.
type node struct {
	demand problem.Demand
	fixed  []problem.Step
	// weight is that of the fixed steps, and value that of the relaxed rest.
	weight, value float64
	// sheets is about how many the rest takes.
	sheets float64
	// total, if above zero, is exactly how many it must.
	total   int64
	shares  []master.Share
	columns []*problem.Pattern
	prices  []float64
}

func (d *diver) relax(n node, jitter float64) *master.Relaxation {
	options := master.Options{Jitter: jitter}
	if n.total > 0 {
		options.Total = &simplex.Bounds{Lower: float64(n.total), Upper: float64(n.total)}
	}
	r := master.Relax(d.task, d.aim.weights, n.demand, options)
	r.AddAll(n.columns)
	return r
}

// take records a node's solution.
func (n *node) take(r *master.Relaxation, at master.Progress) {
	n.value, n.sheets = at.Value, r.Sheets()+at.Borrowed
	n.shares, n.columns, n.prices = r.Shares(), r.Promising(), r.Prices()
}

// within stops column generation when the value is so near to what can be hoped
// for, or has hardly moved for some rounds. A degenerate program may stand still
// far from its optimum, so the further off it seems, the longer that takes.
func within(gap, borrowed float64) func(master.Progress) bool {
	var values []float64
	return func(at master.Progress) bool {
		if at.Borrowed > borrowed {
			return false
		}
		values = append(values, at.Value)
		window := 3
		if at.Value-at.Hope > 10*gap {
			window = 12
		}
		return at.Value-at.Hope <= gap || len(values) > window && values[len(values)-1-window]-at.Value < gap/2
	}
}

// child fixes more steps, as far as the stock goes.
func (d *diver) child(parent node, steps []problem.Step) node {
	n := node{demand: parent.demand.Clone(), fixed: slices.Clip(parent.fixed), weight: parent.weight, value: parent.weight + parent.value, columns: parent.columns, prices: parent.prices}
	n.sheets, n.total = parent.sheets, parent.total
	for _, step := range steps {
		if step.Count = min(step.Count, n.demand.Stock[step.Pattern.Stock]); step.Count > 0 {
			n.weight += d.aim.weights.Take(n.demand, step)
			n.fixed, n.sheets = append(n.fixed, step), n.sheets-float64(step.Count)
			n.total -= step.Count
		}
	}
	n.value -= n.weight
	return n
}

// pack offers the fixed steps with the rest packed directly, in so much work.
func (d *diver) pack(n node, work int64) {
	rest := d.task.Problem.Part(n.demand)
	sub := d.task.Sub(rest.Problem, work)
	sub.Offer(packing.First(rest.Problem))
	if d.task.Spend(5000*len(rest.Items)) && work > 0 && len(rest.Items) > 0 {
		sub.Prove(master.AreaBound(rest.Problem))
		if !sub.Findings().Met() {
			packing.Beam(sub)
		}
	}
	d.task.Offer(slices.Concat(n.fixed, rest.Lift(sub.Best().Steps)))
}

// descend solves a node and goes on from it, unless it cannot beat the best solution.
func (d *diver) descend(n node, tabu []uint64) {
	if n.demand.Covered() {
		d.task.Offer(n.fixed)
	}
	if d.hasty && n.sheets < lastSheets && !d.task.Problem.Linear {
		d.pack(n, int64(n.sheets*search.Millisecond))
		return
	}
	r := d.relax(n, 0)
	room := d.aim.cutoff(d.task) - n.weight
	// Pricing stops once it has won back what fixing lost, or gains little beside the room left.
	slack := min(1, max(0, room-n.value))
	borrowed := 0.02 * max(0, n.sheets-4)
	if d.hasty {
		slack, borrowed = 4*slack, 5*borrowed
	}
	near := within(1e-4+0.02*slack, borrowed)
	enough := func(at master.Progress) bool {
		if at.Borrowed <= borrowed && at.Round > 0 && (d.hasty && at.Round > 1 || at.Value <= min(room, n.value+0.01*slack+1e-7)) {
			return true
		}
		return at.Borrowed == 0 && at.Value <= min(room, n.value+1e-7) || at.Hope > room+0.02 || near(at)
	}
	at, ok := d.generator.Optimize(r, master.Effort{Guess: n.prices, Enough: enough})
	if !ok || at.Value > room || at.Hope > room+0.02 {
		d.failures--
		return
	}
	n.take(r, at)
	if len(n.shares) == 0 {
		d.task.Offer(n.fixed)
		d.failures--
		return
	}
	d.branch(n, tabu)
}

// branch fixes the whole sheets of a solved node or, if it has none, rounds up
// the patterns nearest to one. Where that fails it tries the next nearest.
func (d *diver) branch(n node, tabu []uint64) {
	var whole []problem.Step
	sheets := 0.0
	for _, share := range n.shares {
		sheets += share.Sheets
		if count := int64(share.Sheets + master.Whole); count > 0 && !slices.Contains(tabu, share.Pattern.Key) {
			whole = append(whole, problem.Step{Pattern: share.Pattern, Count: count})
		}
	}
	if len(whole) > 0 && (d.hasty && float64(len(whole)) > sheets/5 || sheets > float64(2*len(n.shares)) || len(whole) == len(n.shares)) {
		d.descend(d.child(n, whole), tabu)
		return
	}
	ranked, batch := d.rank(n, tabu), 1+int(sheets/12)
	if d.hasty {
		batch = 1 + int(sheets/5)
	}
	for try := 0; try < 2 && len(ranked) > 0 && d.task.Live(); try++ {
		if try > 0 && (d.failures <= 0 || n.weight+n.value > d.aim.cutoff(d.task)) {
			return
		}
		d.descend(d.child(n, d.compatible(n, ranked, batch)), tabu)
		tabu, ranked = append(slices.Clip(tabu), ranked[0].Pattern.Key), ranked[1:]
	}
	if sheets < 3 {
		d.pack(n, 0)
	}
}

// rank orders the patterns by how little rounding them up would disturb.
func (d *diver) rank(n node, tabu []uint64) []master.Share {
	ranked := slices.DeleteFunc(slices.Clone(n.shares), func(s master.Share) bool { return slices.Contains(tabu, s.Pattern.Key) })
	for k := range ranked {
		ranked[k].Sheets = min(1, ranked[k].Sheets) + d.noise*d.task.Rand.Float64()
	}
	slices.SortStableFunc(ranked, func(a, b master.Share) int { return cmp.Compare(b.Sheets, a.Sheets) })
	return ranked
}

// compatible is one sheet each of the first pattern and of up to most − 1 of the
// next, which together pass no maximum.
func (d *diver) compatible(n node, ranked []master.Share, most int) []problem.Step {
	steps := []problem.Step{{Pattern: ranked[0].Pattern, Count: 1}}
	if most == 1 {
		return steps
	}
	left := n.demand.Clone()
	left.Take(steps[0])
	for _, share := range ranked[1:min(len(ranked), 2*most)] {
		if len(steps) < most && left.Times(share.Pattern) > 0 {
			steps = append(steps, problem.Step{Pattern: share.Pattern, Count: 1})
			left.Take(steps[len(steps)-1])
		}
	}
	return steps
}
