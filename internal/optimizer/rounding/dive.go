package rounding

import (
	"cmp"
	"math"
	"slices"

	"cutplan/internal/optimizer/master"
	"cutplan/internal/optimizer/packing"
	"cutplan/internal/optimizer/problem"
	"cutplan/internal/optimizer/search"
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
}

// node is a point of a dive.
type node struct {
	demand problem.Demand
	fixed  []problem.Step
	// weight is that of the fixed steps, and value that of the relaxed rest.
	weight, value float64
	shares        []master.Share
	columns       []*problem.Pattern
}

// Dive dives again and again, each time by other choices, until the task ends.
func Dive(t *search.Task) { dive(t, math.MaxInt) }

func dive(t *search.Task, attempts int) {
	d := &diver{task: t, generator: master.NewGenerator(t)}
	if relaxed := t.Findings().Relaxed; relaxed != nil {
		d.generator.Remember(relaxed.Patterns)
	}
	for attempt := 0; attempt < attempts && t.Spend(10_000); attempt++ {
		if a := chooseAim(t); attempt == 0 || a.key != d.aim.key {
			if !d.begin(a) {
				d.aim.key.best = &problem.Solution{}
				continue
			}
		}
		d.attempt(attempt)
	}
}

// begin solves the root of a new aim.
func (d *diver) begin(a aim) bool {
	r := master.Relax(d.task, a.weights, a.demand, master.Options{})
	r.AddAll(problem.Patterns(d.task.Best().Steps))
	r.AddAll(d.root.columns)
	if !d.generator.Optimize(r, master.Effort{Enough: tailingOff(1e-6, 0)}) {
		return false
	}
	d.root = node{demand: a.demand, value: r.Value(), shares: r.Shares(), columns: r.Promising()}
	if a.weights.Ratio {
		a.weights, d.root.value = a.weights.At(r.Value()), 0
	}
	d.aim = a
	return true
}

// tailingOff stops column generation when a few rounds have gained less than a
// share of the value, or than a fixed amount.
func tailingOff(relative, absolute float64) func(round int, value float64) bool {
	var values []float64
	return func(round int, value float64) bool {
		const window = 3
		values = append(values[:min(round, len(values))], value)
		return round >= window && values[round-window]-value < max(absolute, relative*math.Abs(value))
	}
}

// attempt is one dive from the root. The first follows the relaxation all the
// way. Later ones hold back some of its whole sheets, to leave more choice.
func (d *diver) attempt(number int) {
	rng := d.task.Rand
	d.failures, d.noise = 2, 0
	holdBack := 0.0
	if number > 0 {
		d.failures, d.noise, holdBack = 6, rng.Float64()*0.6, rng.Float64()*0.7
	}
	var steps []problem.Step
	for _, share := range d.root.shares {
		count := int64(share.Sheets + master.Whole)
		if rng.Float64() < holdBack {
			count--
		}
		if count > 0 {
			steps = append(steps, problem.Step{Pattern: share.Pattern, Count: count})
		}
	}
	if number == 0 {
		d.complete(d.child(d.root, steps))
	}
	if len(steps) == 0 {
		d.branch(d.root, nil)
	} else {
		d.descend(d.child(d.root, steps), nil)
	}
}

// child fixes more steps, as far as the stock goes.
func (d *diver) child(parent node, steps []problem.Step) node {
	n := node{demand: parent.demand.Clone(), fixed: slices.Clip(parent.fixed), weight: parent.weight, value: parent.weight + parent.value, columns: parent.columns}
	for _, step := range steps {
		if step.Count = min(step.Count, n.demand.Stock[step.Pattern.Stock]); step.Count > 0 {
			n.weight += d.aim.weights.Take(n.demand, step)
			n.fixed = append(n.fixed, step)
		}
	}
	n.value -= n.weight
	return n
}

// complete offers the fixed steps with a quick plan for the rest.
func (d *diver) complete(n node) {
	rest := d.task.Problem.Part(n.demand)
	d.task.Spend(5000 * len(rest.Items))
	d.task.Offer(slices.Concat(n.fixed, rest.Lift(packing.First(rest.Problem))))
}

// descend solves a node and goes on from it, unless it cannot beat the best solution.
func (d *diver) descend(n node, tabu []uint64) {
	if n.demand.Covered() {
		d.task.Offer(n.fixed)
	}
	r := master.Relax(d.task, d.aim.weights, n.demand, master.Options{})
	r.AddAll(n.columns)
	room := d.aim.cutoff(d.task) - n.weight
	// Pricing stops once it has won back what fixing lost, or gains little beside the room left.
	slack := min(1, max(0, room-n.value))
	tail := tailingOff(0, 1e-4+0.02*slack)
	enough := func(round int, value float64) bool {
		return value <= min(room, n.value+0.01*slack+1e-7) || tail(round, value)
	}
	if !d.generator.Optimize(r, master.Effort{Enough: enough}) || r.Value() > room {
		d.failures--
		return
	}
	n.value, n.shares, n.columns = r.Value(), r.Shares(), r.Promising()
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
	if len(whole) > 0 && (d.noise == 0 || sheets > float64(2*len(n.shares)) || len(whole) == len(n.shares)) {
		d.descend(d.child(n, whole), tabu)
		return
	}
	ranked := d.rank(n, tabu)
	for try := 0; try < 2 && len(ranked) > 0 && d.task.Live(); try++ {
		if try > 0 && (d.failures <= 0 || n.weight+n.value > d.aim.cutoff(d.task)) {
			return
		}
		d.descend(d.child(n, d.compatible(n, ranked, 1+int(sheets/12))), tabu)
		tabu, ranked = append(slices.Clip(tabu), ranked[0].Pattern.Key), ranked[1:]
	}
	// Something that is covered already may be better off with no more sheets.
	if !n.demand.Covered() && sheets < 3 {
		d.complete(n)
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
