package simplex

import "math"

// primal lowers the objective from a feasible basis. It chooses the entering
// variable by Devex weights, and the leaving one by Harris's two passes.
func (p *Program) primal(spend Meter) Status {
	for j := range p.devex {
		p.devex[j] = 1
	}
	stalled := 0
	for range refreshEvery + p.rows {
		entering := p.steepest()
		if entering < 0 {
			return Optimal
		}
		if !spend(p.pivotWork()) {
			return Stopped
		}
		v, direction := &p.vars[entering], -float64(p.states[entering])
		p.factor.Solve(p.alpha, v.Entries)
		place, step := p.blocking(direction, stalled > 20)
		if span := v.Upper - v.Lower; span <= step {
			if math.IsInf(span, 1) {
				return Unbounded
			}
			p.move(direction * span)
			p.states[entering] = -p.states[entering]
			continue
		}
		if stalled++; step > p.tolerance {
			stalled = 0
		}
		p.pivotRow(place)
		pivot := p.alpha[place]
		weight := p.devex[entering] / (pivot * pivot)
		for _, j := range p.moving {
			if w := weight * p.tableau[j] * p.tableau[j]; w > p.devex[j] {
				p.devex[j] = w
			}
		}
		p.devex[p.basis[place]] = max(1, weight)
		leavesTo := atLower
		if direction*pivot < 0 {
			leavesTo = atUpper
		}
		p.pivot(entering, place, direction*step, leavesTo)
	}
	return again
}

// steepest is the variable that improves most for its weight, or -1.
func (p *Program) steepest() int {
	best, bestScore := -1, 0.0
	for j, d := range p.reduced {
		if d*float64(p.states[j]) > dualTolerance && d*d > bestScore*p.devex[j] && p.vars[j].Lower < p.vars[j].Upper {
			best, bestScore = j, d*d/p.devex[j]
		}
	}
	return best
}

// blocking finds the basic variable that stops the entering one, and how far
// that has moved by then. Of those that stop it within the tolerance it takes
// the largest pivot, or one at random to leave a degenerate vertex.
func (p *Program) blocking(direction float64, shuffle bool) (place int, step float64) {
	room := func(place int, a float64) float64 {
		v := &p.vars[p.basis[place]]
		if a*direction > 0 {
			return p.values[place] - v.Lower
		}
		return v.Upper - p.values[place]
	}
	limit := math.Inf(1)
	for i, a := range p.alpha {
		if size := math.Abs(a); size > pivotTolerance {
			if reach := max(0, room(i, a)+p.tolerance/2); reach < limit*size {
				limit = reach / size
			}
		}
	}
	place, step = -1, math.Inf(1)
	if math.IsInf(limit, 1) {
		return place, step
	}
	bestScore := 0.0
	for i, a := range p.alpha {
		size := math.Abs(a)
		if size <= pivotTolerance || room(i, a)/size > limit {
			continue
		}
		score := size
		if shuffle {
			score *= 0.01 + p.random()
		}
		if score > bestScore {
			place, step, bestScore = i, max(0, room(i, a))/size, score
		}
	}
	return place, step
}
