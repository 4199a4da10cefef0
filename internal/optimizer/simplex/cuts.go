package simplex

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

const (
	// A value nearer than leastFraction to a whole number gives a cut of huge
	// coefficients, which rounding errors could make false.
	leastFraction = 0.02
	// cutMargin is given away on each cut, to keep it true despite such errors.
	cutMargin = 1e-6
	// mostAlike is the cosine above which a cut only repeats a stronger one.
	mostAlike = 0.9
)

// cut is the row Σ coefficients·columns ≥ least.
type cut struct {
	coefficients []float64
	least        float64
	// norm is that of the coefficients. The solution is 1/norm away from the cut.
	norm float64
}

// Cut adds up to so many of Gomory's mixed-integer cuts to a solved program in
// which every column and every stated row must be whole. They exclude the last
// solution and no whole one. Earlier cuts that no longer bind are dropped. It
// reports whether it found any, and then the program has to be solved again.
// Columns added afterwards would not be in the cuts.
func (p *Program) Cut(most int, spend Meter) bool {
	if p.tolerance > 100*primalTolerance {
		return false
	}
	var found, chosen []cut
	for place, j := range p.basis {
		if f := p.values[place] - math.Floor(p.values[place]); p.whole(j) && f > leastFraction && f < 1-leastFraction {
			if c := p.gomory(place, f); c.norm > 0 {
				found = append(found, c)
			}
		}
	}
	slices.SortStableFunc(found, func(a, b cut) int { return cmp.Compare(a.norm, b.norm) })
	for _, c := range found {
		alike := func(other cut) bool {
			return floats.Dot(c.coefficients, other.coefficients) > mostAlike*c.norm*other.norm
		}
		if len(chosen) < most && !slices.ContainsFunc(chosen, alike) {
			chosen = append(chosen, c)
		}
	}
	if len(chosen) > 0 {
		p.replaceCuts(chosen)
	}
	return spend((3*len(found)+10)*p.entries+p.rows*p.rows*p.rows) && len(chosen) > 0
}

func (p *Program) whole(j int) bool { return j < p.stated || j >= p.rows }

// gomory derives the cut from one row of the tableau, x + Σ a_j t_j = value,
// where t_j is a variable's distance from its bound and f the value's fraction.
func (p *Program) gomory(place int, f float64) cut {
	p.pivotRow(place)
	c, onRows := cut{coefficients: make([]float64, len(p.vars)-p.rows), least: 1}, p.alpha
	clear(onRows)
	for _, j := range p.moving {
		sign := -float64(p.states[j])
		a := sign * p.tableau[j]
		weight := max(a/f, -a/(1-f))
		if p.whole(j) {
			a -= math.Floor(a)
			weight = min(a/f, (1-a)/(1-f))
		}
		c.least += sign * weight * p.value(j)
		if j < p.rows {
			onRows[j] = sign * weight
		} else {
			c.coefficients[j-p.rows] = sign * weight
		}
	}
	// A slack is the sum of its row.
	for k := range c.coefficients {
		v := &p.vars[p.rows+k]
		for _, e := range v.Entries {
			c.coefficients[k] += onRows[e.Row] * e.Value
		}
		if math.Abs(c.coefficients[k]) < 1e-11 || v.Upper == 0 {
			c.coefficients[k] = 0
		}
	}
	c.least -= cutMargin + 1e-10*math.Abs(c.least)
	c.norm = floats.Norm(c.coefficients, 2)
	return c
}

// replaceCuts restates the program with the cuts that bind and the new ones,
// whose slacks enter the basis.
func (p *Program) replaceCuts(cuts []cut) {
	oldRows, oldVars, oldStates := p.rows, p.vars, p.states
	p.vars, p.states, p.reduced, p.devex, p.tableau, p.entries = nil, nil, nil, nil, nil, 0
	add := func(c Column, s state) {
		p.Add(c)
		p.states[len(p.states)-1] = s
	}
	addSlack := func(bounds Bounds, s state) { add(Column{Bounds: bounds, Entries: []Entry{{len(p.vars), -1}}}, s) }
	newRow := make([]int, oldRows)
	for row := range newRow {
		if newRow[row] = -1; row < p.stated || oldStates[row] != basic {
			newRow[row] = len(p.vars)
			addSlack(oldVars[row].Bounds, oldStates[row])
		}
	}
	firstCut := len(p.vars)
	for _, c := range cuts {
		addSlack(Bounds{c.least, math.Inf(1)}, basic)
	}
	p.resize(len(p.vars))
	for k, v := range oldVars[oldRows:] {
		entries := make([]Entry, 0, len(v.Entries)+len(cuts))
		for _, e := range v.Entries {
			if row := newRow[e.Row]; row >= 0 {
				entries = append(entries, Entry{row, e.Value})
			}
		}
		for n, c := range cuts {
			if c.coefficients[k] != 0 {
				entries = append(entries, Entry{firstCut + n, c.coefficients[k]})
			}
		}
		v.Entries = entries
		add(v.Column, oldStates[oldRows+k])
	}
	place := 0
	for j, s := range p.states {
		if s == basic {
			p.basis[place], p.vars[j].place = j, place
			place++
		}
	}
	if !p.factor.Reset(p.basisColumns()) {
		p.slackBasis()
	}
}
