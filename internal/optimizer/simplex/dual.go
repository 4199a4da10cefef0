package simplex

import "math"

// dual makes the basis feasible while no reduced cost has the wrong sign. Those
// that have it at the start are shifted, which the caller must then undo.
func (p *Program) dual(spend Meter) (status Status, shifted bool) {
	shifted = p.rightSigns()
	for i := range p.rowWeights {
		p.rowWeights[i] = 1
	}
	stalled := 0
	// It runs longer than the primal between refreshes, which undo the shifts.
	for range refreshEvery + 10*p.rows {
		place := p.worstRow()
		if place < 0 {
			return Optimal, shifted
		}
		if !spend(p.pivotWork()) {
			return Stopped, shifted
		}
		v := &p.vars[p.basis[place]]
		leavesTo, excess := atLower, p.values[place]-v.Lower
		if excess > 0 {
			leavesTo, excess = atUpper, p.values[place]-v.Upper
		}
		p.pivotRow(place)
		entering := p.cheapest(float64(leavesTo))
		if entering < 0 {
			return Infeasible, shifted
		}
		p.factor.Solve(p.alpha, p.vars[entering].Entries)
		pivot := p.alpha[place]
		if stalled++; math.Abs(p.reduced[entering]) > dualTolerance {
			stalled = 0
		} else if p.reduced[entering]*float64(p.states[entering]) > 0 {
			p.reduced[entering] = 0
		}
		weight := p.rowWeights[place] / (pivot * pivot)
		for i, a := range p.alpha {
			if w := weight * a * a; w > p.rowWeights[i] {
				p.rowWeights[i] = w
			}
		}
		p.rowWeights[place] = max(1, weight)
		p.pivot(entering, place, excess/pivot, leavesTo)
		if stalled > 20 {
			p.perturb()
			stalled, shifted = 0, true
		}
	}
	return again, shifted
}

// rightSigns sends variables to the bound that their reduced cost asks for, and
// reports whether it had to shift the cost of one that has no such bound.
func (p *Program) rightSigns() (shifted bool) {
	flipped := false
	for j, d := range p.reduced {
		v := &p.vars[j]
		if d*float64(p.states[j]) <= dualTolerance || v.Lower == v.Upper {
			continue
		}
		if math.IsInf(v.Upper, 1) {
			p.reduced[j], shifted = 1e-6*(1+p.random()), true
		} else {
			p.states[j], flipped = -p.states[j], true
		}
	}
	if flipped {
		p.computeValues()
	}
	return shifted
}

// perturb moves reduced costs a little further from zero, to break their ties.
func (p *Program) perturb() {
	for j, s := range p.states {
		p.reduced[j] -= float64(s) * 1e-7 * (1 + p.random())
	}
}

// worstRow is the place whose variable is furthest out of bounds for its weight, or -1.
func (p *Program) worstRow() int {
	best, bestScore := -1, 0.0
	for place, x := range p.values {
		v := &p.vars[p.basis[place]]
		excess := v.Lower - x
		if excess <= p.tolerance {
			if excess = x - v.Upper; excess <= p.tolerance {
				continue
			}
		}
		if score := excess * excess / max(1, p.rowWeights[place]); score > bestScore || best < 0 {
			best, bestScore = place, score
		}
	}
	return best
}

// cheapest is the variable whose reduced cost first reaches zero as the pivot
// row's variable is brought back, down if side is 1 and up if it is -1.
func (p *Program) cheapest(side float64) int {
	limit := math.Inf(1)
	for _, j := range p.moving {
		sign := -float64(p.states[j])
		if a := side * sign * p.tableau[j]; a > pivotTolerance {
			if reach := max(0, sign*p.reduced[j]+dualTolerance/2); reach < limit*a {
				limit = reach / a
			}
		}
	}
	best, largest := -1, pivotTolerance
	for _, j := range p.moving {
		sign := -float64(p.states[j])
		if a := side * sign * p.tableau[j]; a > largest && sign*p.reduced[j]/a <= limit {
			best, largest = j, a
		}
	}
	return best
}
