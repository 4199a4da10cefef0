package onesheet

import (
	"math"
	"slices"

	"cutplan/internal/optimizer/problem"
	"cutplan/internal/optimizer/search"
)

const (
	// firstSteps is the number of subgradient steps before the first pass.
	firstSteps = 12
	// patience is the number of steps without a better bound that halve the stride.
	patience = 6
	// The stride is the share of Polyak's step that is taken. It grows by
	// strideGain with each better bound, and below leastStride there is no more to gain.
	firstStride, leastStride, mostStride = 0.1, 0.0004, 0.2
	strideGain                           = 1.3
	// inheritedStride is the least with which a finer grid starts.
	inheritedStride = firstStride / 2
	// newShare is the share of the latest subgradient in the direction.
	newShare = 0.2
	// firstReach is how far below the bound, as a share of it, the first pass looks.
	firstReach = 1.0 / 2048
)

// model is the search over one kind of pattern on one grid.
//
// A toll λᵢ ≥ 0 on each copy of a good moves its cap into the objective:
//
//	value ≤ Σ λᵢ capᵢ + (the table's best pattern at the worths valueᵢ − λᵢ)
//
// The model takes turns at lowering this bound by subgradient steps, and at
// passes that look ever further below it and then grow ever wider.
type model struct {
	task  *search.Task
	sheet *sheet
	grid  grid
	table table
	tally tally
	// found receives each better pattern. It is nil if they may break the rules.
	found func(*problem.Pattern)
	// relaxed is whether the bound holds for the real sheet.
	relaxed bool

	// best is the value to beat, and bound one that none of the model's patterns beats.
	best, bound int64
	// worths and rent = Σ λᵢ capᵢ are those of the table's last fill.
	worths []int64
	rent   int64

	tolls, bestTolls, direction []float64
	// tollBound is the bound at bestTolls.
	tollBound int64
	stride    float64
	stalled   int
	// ready is whether the table is filled and surrounded at bestTolls.
	ready bool

	reach float64
	width int
	// built is the number of builds in the last pass.
	built int
	// exhausted is set once a pass has run out of memory.
	exhausted bool
	// tolling and passing are the steps spent on each.
	tolling, passing int64
	steps, traced    int
}

func newModel(t *search.Task, s *sheet, g grid, table table) *model {
	n := len(s.goods)
	return &model{
		task: t, sheet: s, grid: g, table: table, tally: newTally(s, g),
		bound: s.areaBound() / s.step * s.step, tollBound: math.MaxInt64, worths: make([]int64, n),
		tolls: make([]float64, n), direction: make([]float64, n), stride: firstStride, reach: firstReach, width: 1,
	}
}

// inherit starts from the tolls that a model on a coarser grid has found.
func (m *model) inherit(coarser *model) {
	if coarser.bestTolls != nil {
		copy(m.tolls, coarser.bestTolls)
		m.stride, m.steps = max(coarser.stride, inheritedStride), min(coarser.steps, firstSteps-1)
	}
}

func (m *model) done() bool { return m.best >= m.bound || m.exhausted }

func (m *model) spent() int64 { return m.tolling + m.passing }

// advance takes the model one turn further.
func (m *model) advance(p *pass) {
	start := m.task.Spent()
	if m.stride >= leastStride && (m.steps < firstSteps || m.tolling < m.passing/2 || !m.ready && m.tolling < m.passing) {
		m.adjustTolls()
		m.tolling += m.task.Spent() - start
		return
	}
	m.search(p)
	m.passing += m.task.Spent() - start
}

func (m *model) improve(value int64, nodeAt func(int32) node, root int32) {
	m.best = value
	if m.found != nil {
		if pattern := m.sheet.layout(nodeAt, root); pattern != nil {
			m.found(pattern)
		}
	}
}

func (m *model) lower(bound int64) { m.bound = min(m.bound, bound/m.sheet.step*m.sheet.step) }

// fill fills the table at the given tolls, and returns the bound that they give.
func (m *model) fill(tolls []float64) (int64, bool) {
	m.rent, m.ready = 0, false
	for i, g := range m.sheet.goods {
		m.worths[i] = g.value - int64(tolls[i])
		m.rent += int64(tolls[i]) * g.cap
	}
	worth, ok := m.table.fill(m.worths)
	return worth + m.rent, ok
}

// adjustTolls takes one step from the best tolls, along a running mean of the
// subgradients (Barahona and Anbil's volume algorithm).
func (m *model) adjustTolls() {
	bound, ok := m.fill(m.tolls)
	if !ok {
		return
	}
	m.steps++
	m.lower(bound)
	k := newSketch(m.sheet)
	if root := m.table.trace(k); k.value > m.best {
		m.improve(k.value, k.node, root)
	}
	m.task.Spend(200*k.parts + 20*len(m.tolls))
	if m.stalled++; bound < m.tollBound {
		m.tollBound, m.bestTolls, m.stalled, m.stride = bound, slices.Clone(m.tolls), 0, min(mostStride, m.stride*strideGain)
	} else if m.stalled >= patience {
		m.stride, m.stalled = m.stride/2, 0
	}
	m.traced++
	share := max(newShare, 1/float64(m.traced))
	norm := 0.0
	for i, g := range m.sheet.goods {
		m.direction[i] += share * (float64(k.asked[i]-g.cap) - m.direction[i])
		if m.bestTolls[i] > 0 || m.direction[i] > 0 {
			norm += m.direction[i] * m.direction[i] * m.tally.fields[i].area
		}
	}
	if norm == 0 {
		m.stride = 0
		return
	}
	length := m.stride * min(float64(m.tollBound-m.best), float64(m.tollBound)/16) / norm
	for i, g := range m.sheet.goods {
		m.tolls[i] = min(max(0, m.bestTolls[i]+length*m.direction[i]*m.tally.fields[i].area), float64(g.value))
	}
}

// search runs one pass.
func (m *model) search(p *pass) {
	least := m.best + m.sheet.step
	if !m.ready {
		if _, ok := m.fill(m.bestTolls); !ok || !m.table.surround(least-m.rent) {
			return
		}
		m.ready = true
	}
	target := max(least, m.bound-int64(m.reach*float64(m.bound)))
	if !p.run(m, target, m.width) {
		m.exhausted = true
		return
	}
	m.lower(max(m.best, p.target-1, p.lost))
	switch {
	case p.target > m.best+m.sheet.step:
		m.reach *= 2
	case 2*len(p.builds) < 3*m.built:
		// Few cells were full, so a far wider pass costs little more.
		m.width *= 8
	default:
		m.width *= 2
	}
	m.built = len(p.builds)
}
