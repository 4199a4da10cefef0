package rounding

import (
	"container/heap"
	"math"

	"cutplan/internal/optimizer/master"
	"cutplan/internal/optimizer/problem"
	"cutplan/internal/optimizer/search"
	"cutplan/internal/optimizer/simplex"
)

const (
	cutRounds, cutsPerRound = 10, 6
	// widest is how many times more patterns the root may begin with than a tree branches over.
	widest = 12
	// hair is the least fraction that the simplex method can be made to branch on.
	hair = 2e-8
)

// tree is branch and bound over the patterns of one program. It takes up the
// open node of least value and plunges from it. It branches on the counts of
// sheets first, and then on the pattern whose branches have cost the most.
type tree struct {
	task       *search.Task
	relaxation *master.Relaxation
	// cutoff is the most that a node may weigh.
	cutoff float64
	// patterns is how many it branches over at most.
	patterns int
	open     branches
	// changed has the bounds to put back before another node is taken up.
	changed []change
	// costs are, by column and direction, what branching has added to the value.
	costs   map[int]*[2]mean
	overall mean
	// lost is set if a pattern or a node had to be left out.
	lost bool
}

type change struct {
	column int
	bounds simplex.Bounds
}

// branch is a node: its parent's bounds, and one more.
type branch struct {
	parent *branch
	change
	// value is the parent's. up and distance say how the column had to move from there.
	value, distance float64
	up              int
}

type mean struct {
	sum, count float64
}

func newTree(t *search.Task, r *master.Relaxation, cutoff float64, patterns int) *tree {
	value := r.Value()
	r.Seal()
	return &tree{task: t, relaxation: r, cutoff: cutoff, patterns: patterns, open: branches{{value: value}}, costs: map[int]*[2]mean{}, overall: mean{1e-6, 1}}
}

// least is the value that no node still open is below.
func (tr *tree) least() float64 {
	if len(tr.open) == 0 {
		return math.Inf(1)
	}
	return tr.open[0].value
}

// exhausted reports whether no node that is left can reach the cutoff.
func (tr *tree) exhausted() bool { return tr.least() > tr.cutoff }

// plunge takes up the best open node, and follows one child after another.
func (tr *tree) plunge() {
	program := tr.relaxation.Program
	for k := len(tr.changed) - 1; k >= 0; k-- {
		program.SetBounds(tr.changed[k].column, tr.changed[k].bounds)
	}
	tr.changed = tr.changed[:0]
	node, _ := heap.Pop(&tr.open).(*branch)
	if node.parent == nil && !tr.strengthen() {
		return
	}
	for b := node; b.parent != nil; b = b.parent {
		tr.tighten(b.change)
	}
	for {
		if !tr.solve() {
			return
		}
		value := tr.relaxation.Value()
		tr.learn(node, value)
		room := tr.cutoff - value
		if room < 0 {
			return
		}
		column, found := tr.choose(master.Whole)
		if !found && tr.offer() {
			return
		}
		// A cut's margin lets a plan that only ties slip under the cutoff, a hair off its whole numbers.
		if !found {
			column, found = tr.choose(hair)
		}
		if !found {
			tr.lost = tr.lost || room > 10*hair
			return
		}
		tr.fix(room)
		x := program.Value(column)
		floor := math.Floor(x)
		down := &branch{node, change{column, simplex.Bounds{Upper: floor}}, value, x - floor, 0}
		up := &branch{node, change{column, simplex.Bounds{Lower: floor + 1, Upper: math.Inf(1)}}, value, floor + 1 - x, 1}
		if x-floor < 0.3 {
			up, down = down, up
		}
		heap.Push(&tr.open, down)
		node = up
		tr.tighten(node.change)
	}
}

// solve reports whether the node at hand has a solution.
func (tr *tree) solve() bool {
	status := tr.relaxation.Program.Solve(tr.task.Spend)
	tr.lost = tr.lost || status != simplex.Optimal && status != simplex.Infeasible
	return status == simplex.Optimal
}

// strengthen adds rounds of cuts to the root, and reports whether it still
// reaches the cutoff. Large parts pair up in ways that leave half sheets, which
// branching on single patterns only moves about.
func (tr *tree) strengthen() bool {
	var gaps []float64
	for round := 0; ; round++ {
		if !tr.solve() || tr.relaxation.Value() > tr.cutoff {
			return false
		}
		// Three rounds that close next to nothing of the gap are the last.
		if gaps = append(gaps, tr.cutoff-tr.relaxation.Value()); round >= 3 && gaps[len(gaps)-1] > 0.97*gaps[max(0, len(gaps)-4)] {
			round = cutRounds
		}
		// Cuts show which poor patterns are needed to round, so the fewer are kept the more cuts there are.
		most := tr.patterns + tr.patterns*(widest-1)*(cutRounds-round)*(cutRounds-round)/(cutRounds*cutRounds)
		if !tr.relaxation.Narrow(gaps[len(gaps)-1]+1e-6, most) {
			tr.lost = true
		}
		if round == cutRounds {
			return true
		}
		if !tr.relaxation.Program.Cut(cutsPerRound, tr.task.Spend) {
			round = cutRounds - 1
		}
	}
}

func (tr *tree) tighten(c change) {
	program := tr.relaxation.Program
	old := program.Bounds(c.column)
	tr.changed = append(tr.changed, change{c.column, old})
	program.SetBounds(c.column, simplex.Bounds{Lower: max(old.Lower, c.bounds.Lower), Upper: min(old.Upper, c.bounds.Upper)})
}

// fix holds at zero the patterns of which one sheet would pass the cutoff.
func (tr *tree) fix(room float64) {
	r := tr.relaxation
	for column := r.First; column < r.First+len(r.Patterns); column++ {
		if r.Program.ReducedCost(column) > room+1e-9 && r.Program.Idle(column) && r.Program.Bounds(column).Upper > 0 {
			tr.tighten(change{column: column})
		}
	}
	tr.task.Spend(500 + 10*len(r.Patterns))
}

func (tr *tree) learn(b *branch, value float64) {
	if b.parent == nil {
		return
	}
	if tr.costs[b.column] == nil {
		tr.costs[b.column] = &[2]mean{}
	}
	cost := max(0, value-b.value) / max(b.distance, 0.05)
	for _, m := range []*mean{&tr.costs[b.column][b.up], &tr.overall} {
		m.sum, m.count = m.sum+cost, m.count+1
	}
}

// choose is a column to branch on, unless all are so near to whole.
func (tr *tree) choose(near float64) (best int, found bool) {
	r, bestScore := tr.relaxation, 0.0
	typical := tr.overall.sum / tr.overall.count
	consider := func(column int) {
		x := r.Program.Value(column)
		down := x - math.Floor(x)
		if whole := near + 1e-11*x; down < whole || down > 1-whole {
			return
		}
		score := 1.0
		for up, distance := range [2]float64{down, 1 - down} {
			cost := typical
			if costs := tr.costs[column]; costs != nil {
				cost = (costs[up].sum + typical) / (costs[up].count + 1)
			}
			score *= max(cost*distance, 1e-12)
		}
		if score > bestScore {
			best, bestScore, found = column, score, true
		}
	}
	for _, column := range r.Counts {
		consider(column)
	}
	if !found {
		for k := range r.Patterns {
			consider(r.First + k)
		}
	}
	return best, found
}

// offer hands in the rounded solution, and reports whether it is the new best.
func (tr *tree) offer() bool {
	var steps []problem.Step
	for _, share := range tr.relaxation.Shares() {
		if count := int64(math.Round(share.Sheets)); count > 0 {
			steps = append(steps, problem.Step{Pattern: share.Pattern, Count: count})
		}
	}
	return tr.task.Offer(steps)
}

// branches is a heap, the least value first.
type branches []*branch

func (h branches) Len() int           { return len(h) }
func (h branches) Less(i, j int) bool { return h[i].value < h[j].value }
func (h branches) Swap(i, j int)      { h[i], h[j] = h[j], h[i] }

func (h *branches) Push(x any) {
	b, _ := x.(*branch)
	*h = append(*h, b)
}

func (h *branches) Pop() any {
	last := len(*h) - 1
	b := (*h)[last]
	*h = (*h)[:last]
	return b
}
