// Package simplex is a revised simplex method with bounded variables:
//
//	minimise  c·x, or (c·x) / (w·x + w₀)
//	subject to  A x − s = 0,  with lower and upper bounds on x and on s
//
// A band on a row is the pair of bounds on its slack s, so it adds no row.
// Columns, bounds and costs may change between solves, and each solve starts
// from the basis of the last.
package simplex

import "math"

const (
	// dualTolerance is the reduced cost that counts as none. Costs should be
	// scaled to about 1.
	dualTolerance = 1e-9
	// pivotTolerance is the least entry to pivot on. Less is rounding noise.
	pivotTolerance = 1e-8
	// primalTolerance is how far a variable may pass a bound. It grows with the
	// bounds, by primalRelative, since float64 has only 16 digits.
	primalTolerance = 1e-8
	primalRelative  = 1e-12
)

// Entry is a coefficient of a column.
type Entry struct {
	Row   int
	Value float64
}

// Bounds are the least and the most of a variable or a row. Lower is finite.
type Bounds struct {
	Lower, Upper float64
}

// Column is a variable.
type Column struct {
	Cost float64
	// Weight is the column's term in the denominator of a ratio objective.
	Weight float64
	Bounds
	Entries []Entry
}

type state int8

const (
	atLower state = -1
	basic   state = 0
	atUpper state = 1
)

// variable is a slack or a column.
type variable struct {
	Column
	// price is the cost in force: Cost, less the ratio times Weight.
	price float64
	// place is the position in the basis of a basic variable.
	place int
}

// Program is a linear program and its current basis.
type Program struct {
	// The rows past the first stated are cuts.
	rows, stated int
	// vars are the slacks, then the columns. The next four are indexed alike.
	vars    []variable
	states  []state
	reduced []float64
	devex   []float64
	tableau []float64

	factor Factor
	basis  []int
	// values are those of the basic variables, by place.
	values                 []float64
	duals                  []float64
	alpha, rho, rowWeights []float64
	// moving lists the variables with an entry in the tableau's pivot row.
	moving  []int
	scratch []Entry

	tolerance float64
	ratio     float64
	pivots    int
	entries   int
	noise     uint64
}

// New makes a program with the given rows and no columns.
func New(rows []Bounds, factor Factor) *Program {
	m := len(rows)
	p := &Program{stated: m, factor: factor, tolerance: primalTolerance, noise: 1}
	p.resize(m)
	slacks := make([]Entry, m)
	for i, bounds := range rows {
		slacks[i] = Entry{i, -1}
		p.Add(Column{Bounds: bounds, Entries: slacks[i : i+1]})
		p.tolerance = max(p.tolerance, primalRelative*math.Abs(bounds.Lower))
	}
	p.slackBasis()
	return p
}

// resize makes room for so many rows.
func (p *Program) resize(m int) {
	space := make([]float64, 5*m)
	p.rows, p.basis = m, make([]int, m)
	p.values, p.duals, p.alpha, p.rho, p.rowWeights = space[:m], space[m:2*m], space[2*m:3*m], space[3*m:4*m], space[4*m:]
}

// Add appends a column, whose entries must not change, and returns its index.
func (p *Program) Add(c Column) int {
	p.vars = append(p.vars, variable{Column: c})
	p.states = append(p.states, atLower)
	p.reduced = append(p.reduced, 0)
	p.devex = append(p.devex, 1)
	p.tableau = append(p.tableau, 0)
	p.entries += len(c.Entries)
	return len(p.vars) - 1 - p.rows
}

// Retain drops the columns that keep refuses, and closes the gaps. It is asked
// about every column in order, and may refuse only those that are Idle.
func (p *Program) Retain(keep func(column int) bool) {
	n := p.rows
	for j := p.rows; j < len(p.vars); j++ {
		if !keep(j - p.rows) {
			p.entries -= len(p.vars[j].Entries)
			continue
		}
		p.vars[n], p.states[n], p.reduced[n] = p.vars[j], p.states[j], p.reduced[j]
		if p.states[n] == basic {
			p.basis[p.vars[n].place] = n
		}
		n++
	}
	p.vars, p.states, p.reduced, p.devex, p.tableau = p.vars[:n], p.states[:n], p.reduced[:n], p.devex[:n], p.tableau[:n]
}

// Slack is the column index that stands for a row's own value, so that it can
// be read and bounded like a variable.
func (p *Program) Slack(row int) int { return -1 - row }

// index is a column's place among the variables.
func (p *Program) index(column int) int {
	if column < 0 {
		return -1 - column
	}
	return p.rows + column
}

// Bounds are a column's bounds.
func (p *Program) Bounds(column int) Bounds { return p.vars[p.index(column)].Bounds }

// SetBounds changes a column's bounds.
func (p *Program) SetBounds(column int, bounds Bounds) {
	j := p.index(column)
	p.vars[j].Bounds = bounds
	if p.states[j] == atUpper && math.IsInf(bounds.Upper, 1) {
		p.states[j] = atLower
	}
}

// SetCost changes a column's cost.
func (p *Program) SetCost(column int, cost float64) { p.vars[p.index(column)].Cost = cost }

// Idle reports whether a column is out of the basis and at zero.
func (p *Program) Idle(column int) bool {
	return p.states[p.index(column)] == atLower && p.vars[p.index(column)].Lower == 0
}

// Value is a column's value in the last solution.
func (p *Program) Value(column int) float64 { return p.value(p.index(column)) }

func (p *Program) value(j int) float64 {
	switch p.states[j] {
	case basic:
		return p.values[p.vars[j].place]
	case atUpper:
		return p.vars[j].Upper
	default:
		return p.vars[j].Lower
	}
}

// Objective is c·x in the last solution.
func (p *Program) Objective() float64 {
	total := 0.0
	for j := range p.vars {
		total += p.vars[j].Cost * p.value(j)
	}
	return total
}

// Dual is what one more unit required of a row adds to the objective. For a
// ratio z¹/z² it is π¹ − (z¹/z²)π², the two objectives' duals in one.
func (p *Program) Dual(row int) float64 { return p.duals[row] }

// ReducedCost is what one more unit of a column adds to the objective.
func (p *Program) ReducedCost(column int) float64 { return p.reduced[p.index(column)] }

// Pivots counts the changes of basis so far.
func (p *Program) Pivots() int { return p.pivots }
