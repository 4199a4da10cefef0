package simplex

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// Status is how a solve ended.
type Status int

// The ends of a solve. After Stopped the solution may break its bounds.
const (
	Optimal Status = iota
	Infeasible
	Unbounded
	Stopped
)

// Meter is told the steps of work done, and says whether to go on.
type Meter func(steps int) bool

const (
	// refreshEvery is the pivots after which the running values are computed anew.
	refreshEvery = 200
	// driftLimit is the error in the dual equations that calls for a new factor.
	driftLimit = 1e-8
)

// Solve minimises c·x.
func (p *Program) Solve(spend Meter) Status {
	p.ratio = 0
	return p.solve(spend)
}

// SolveRatio minimises (c·x) / (w·x + offset), whose denominator must be
// positive, and returns that ratio λ. A vertex is optimal for the ratio exactly
// when it is for the linear costs c − λw, so the method follows those costs and
// lowers λ each time they are exhausted (Isbell and Marlow; Dinkelbach).
func (p *Program) SolveRatio(offset float64, spend Meter) (float64, Status) {
	for {
		before := p.pivots
		if status := p.solve(spend); status != Optimal {
			return p.ratio, status
		}
		denominator := offset
		for j := range p.vars {
			denominator += p.vars[j].Weight * p.value(j)
		}
		ratio := p.Objective() / denominator
		settled := math.Abs(ratio-p.ratio) <= 1e-12*math.Abs(ratio) || p.pivots == before && math.Abs(ratio-p.ratio) <= 1e-9*math.Abs(ratio)
		p.ratio = ratio
		if settled {
			return ratio, Optimal
		}
	}
}

// solve reaches a feasible basis by the dual method, and an optimal one by the primal.
func (p *Program) solve(spend Meter) Status {
	// A round ends at the optimum or after refreshEvery pivots. This many rounds
	// mean that rounding errors have the method going in circles.
	mostRounds := 50 + p.rows
	for range mostRounds {
		p.refresh()
		if !spend(200 + 3*p.entries + p.rows*p.rows) {
			return Stopped
		}
		status := Optimal
		if p.worstRow() >= 0 {
			var shifted bool
			if status, shifted = p.dual(spend); status == Optimal && shifted {
				continue
			}
		}
		if status == Optimal {
			status = p.primal(spend)
		}
		if status != again {
			return status
		}
	}
	return Stopped
}

// again asks for a refresh and another round.
const again Status = -1

// refresh computes the duals, reduced costs and basic values from the factor,
// and the factor from the basis if it has drifted.
func (p *Program) refresh() {
	for j := range p.vars {
		v := &p.vars[j]
		v.price = v.Cost - p.ratio*v.Weight
	}
	if p.computeDuals() > driftLimit {
		if !p.factor.Reset(p.basisColumns()) {
			p.slackBasis()
		}
		p.computeDuals()
	}
	p.computeValues()
}

// computeDuals returns the relative error of the basic columns' reduced costs.
func (p *Program) computeDuals() (drift float64) {
	costs, largest := p.scratch[:0], 1.0
	for place, j := range p.basis {
		if price := p.vars[j].price; price != 0 {
			costs = append(costs, Entry{place, price})
			largest = max(largest, math.Abs(price))
		}
	}
	p.scratch = costs
	p.factor.SolveTransposed(p.duals, costs)
	for j := range p.vars {
		d := p.vars[j].price
		for _, e := range p.vars[j].Entries {
			d -= p.duals[e.Row] * e.Value
		}
		if p.states[j] == basic {
			drift, d = max(drift, math.Abs(d)), 0
		}
		p.reduced[j] = d
	}
	if math.IsNaN(drift) {
		return math.Inf(1)
	}
	return drift / largest
}

func (p *Program) computeValues() {
	sums := p.rho
	clear(sums)
	for j := range p.vars {
		if p.states[j] == basic {
			continue
		}
		if x := p.value(j); x != 0 {
			for _, e := range p.vars[j].Entries {
				sums[e.Row] -= e.Value * x
			}
		}
	}
	right := p.scratch[:0]
	for row, sum := range sums {
		if sum != 0 {
			right = append(right, Entry{row, sum})
		}
	}
	p.scratch = right
	p.factor.Solve(p.values, right)
}

func (p *Program) basisColumns() [][]Entry {
	columns := make([][]Entry, p.rows)
	for place, j := range p.basis {
		columns[place] = p.vars[j].Entries
	}
	return columns
}

func (p *Program) slackBasis() {
	for j := range p.states {
		p.states[j] = atLower
	}
	for i := range p.basis {
		p.basis[i], p.states[i], p.vars[i].place = i, basic, i
	}
	p.factor.Reset(p.basisColumns())
}

// pivotRow computes one row of B⁻¹A for the variables out of the basis.
func (p *Program) pivotRow(place int) {
	p.scratch = append(p.scratch[:0], Entry{place, 1})
	p.factor.SolveTransposed(p.rho, p.scratch)
	p.moving = p.moving[:0]
	rho := p.rho
	for j := range p.vars {
		v := &p.vars[j]
		// A fixed variable cannot enter. Its reduced cost waits for the next refresh.
		if p.states[j] == basic || v.Lower == v.Upper {
			continue
		}
		sum := 0.0
		for _, e := range v.Entries {
			sum += rho[e.Row] * e.Value
		}
		if sum > 1e-13 || sum < -1e-13 {
			p.tableau[j] = sum
			p.moving = append(p.moving, j)
		}
	}
}

// move changes a variable that is out of the basis by step. Its column is in alpha.
func (p *Program) move(step float64) {
	for place, a := range p.alpha {
		p.values[place] -= step * a
	}
}

// pivot swaps a variable into a place, given its column and that place's row.
func (p *Program) pivot(entering, place int, step float64, leavesTo state) {
	leaving, pivot := p.basis[place], p.alpha[place]
	value := p.value(entering) + step
	p.move(step)
	p.values[place] = value
	share := p.reduced[entering] / pivot
	for _, j := range p.moving {
		p.reduced[j] -= share * p.tableau[j]
	}
	floats.AddScaled(p.duals, share, p.rho)
	p.reduced[entering], p.reduced[leaving] = 0, -share
	p.states[entering], p.states[leaving] = basic, leavesTo
	p.basis[place], p.vars[entering].place = entering, place
	p.factor.Replace(place, p.vars[entering].Entries, p.alpha)
	p.pivots++
}

// pivotWork is the steps that one pivot takes.
func (p *Program) pivotWork() int { return 100 + p.entries + 4*len(p.vars) + p.rows*p.rows/4 }

// random is a fixed sequence in [0, 1), for breaking out of degenerate vertices.
func (p *Program) random() float64 {
	p.noise = p.noise*6364136223846793005 + 1442695040888963407
	return float64(p.noise>>11) / (1 << 53)
}
