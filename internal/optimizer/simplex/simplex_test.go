package simplex

import (
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/optimize/convex/lp"
)

func forever(int) bool { return true }

// model is a program written out in full, with every bound finite.
type model struct {
	rows    []Bounds
	columns []Column
}

func randomColumn(rng *rand.Rand, rows int) Column {
	c := Column{Cost: float64(rng.IntN(19) - 6), Weight: float64(1 + rng.IntN(5)), Bounds: Bounds{float64(rng.IntN(2)), float64(2 + rng.IntN(9))}}
	for row := range rows {
		if value := rng.IntN(7) - 2; value != 0 && rng.IntN(3) > 0 {
			c.Entries = append(c.Entries, Entry{row, float64(value)})
		}
	}
	return c
}

func randomModel(rng *rand.Rand) model {
	var m model
	for range 1 + rng.IntN(5) {
		lower := float64(rng.IntN(20))
		m.rows = append(m.rows, Bounds{lower, lower + float64(rng.IntN(3)*8)})
	}
	for range 2 + rng.IntN(8) {
		m.columns = append(m.columns, randomColumn(rng, len(m.rows)))
	}
	return m
}

func (m model) program() *Program {
	p := New(m.rows, &Inverse{})
	for _, c := range m.columns {
		p.Add(c)
	}
	return p
}

// oracle minimises (c − ratio·w)·x with gonum's simplex, in its standard form.
func (m model) oracle(ratio float64) (float64, error) {
	rows, n := len(m.rows), len(m.columns)+len(m.rows)
	a, b, c := mat.NewDense(rows+n, 2*n, nil), make([]float64, rows+n), make([]float64, 2*n)
	all := append([]Column{}, m.columns...)
	for i, bounds := range m.rows {
		all = append(all, Column{Bounds: bounds, Entries: []Entry{{i, -1}}})
	}
	constant := 0.0
	for j, column := range all {
		c[j] = column.Cost - ratio*column.Weight
		constant += c[j] * column.Lower
		for _, e := range column.Entries {
			a.Set(e.Row, j, e.Value)
			b[e.Row] -= e.Value * column.Lower
		}
		a.Set(rows+j, j, 1)
		a.Set(rows+j, n+j, 1)
		b[rows+j] = column.Upper - column.Lower
	}
	value, _, err := lp.Simplex(c, a, b, 1e-10, nil)
	return value + constant, err
}

func TestAgreesWithGonumAsTheProgramChanges(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	solved, refused := 0, 0
	for trial := range 300 {
		m := randomModel(rng)
		p := m.program()
		for range 4 {
			want, err := m.oracle(0)
			status := p.Solve(forever)
			switch {
			case errors.Is(err, lp.ErrInfeasible):
				refused++
				if status != Infeasible {
					t.Fatalf("trial %d: status %d on an infeasible program", trial, status)
				}
			case err == nil:
				solved++
				if status != Optimal || math.Abs(p.Objective()-want) > 1e-6 {
					t.Fatalf("trial %d: status %d, objective %g, want %g", trial, status, p.Objective(), want)
				}
			}
			j := rng.IntN(len(m.columns))
			m.columns[j].Bounds = Bounds{float64(rng.IntN(3)), float64(2 + rng.IntN(5))}
			p.SetBounds(j, m.columns[j].Bounds)
			m.columns = append(m.columns, randomColumn(rng, len(m.rows)))
			p.Add(m.columns[len(m.columns)-1])
		}
	}
	if solved < 300 || refused < 50 {
		t.Fatalf("only %d feasible and %d infeasible programs were compared", solved, refused)
	}
}

// The least ratio is the λ at which the least of c·x − λ(w·x + w₀) is zero.
func TestRatioIsLeast(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	compared := 0
	for trial := range 300 {
		m := randomModel(rng)
		const offset = 3
		ratio, status := m.program().SolveRatio(offset, forever)
		least, err := m.oracle(ratio)
		if err != nil {
			continue
		}
		compared++
		if status != Optimal || math.Abs(least-ratio*offset) > 1e-6 {
			t.Fatalf("trial %d: status %d, ratio %g misses by %g", trial, status, ratio, least-ratio*offset)
		}
	}
	if compared < 80 {
		t.Fatalf("only %d programs were compared", compared)
	}
}

func TestDualsProveACoveringProgramOptimal(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 6))
	rows := make([]Bounds, 60)
	for i := range rows {
		rows[i] = Bounds{float64(1 + rng.IntN(3)), math.Inf(1)}
	}
	p := New(rows, &Inverse{})
	for j := range 900 {
		c := Column{Cost: 1, Bounds: Bounds{0, math.Inf(1)}}
		for _, row := range rng.Perm(len(rows))[:4] {
			c.Entries = append(c.Entries, Entry{row, float64(1 + rng.IntN(2))})
		}
		p.Add(c)
		if j%300 != 299 {
			continue
		}
		status, dualValue := p.Solve(forever), 0.0
		for i, row := range rows {
			dualValue += p.Dual(i) * row.Lower
		}
		if status != Optimal || math.Abs(dualValue-p.Objective()) > 1e-7 {
			t.Fatalf("status %d, objective %g, dual value %g", status, p.Objective(), dualValue)
		}
		p.Retain(func(column int) bool { return !p.Idle(column) || column%2 == 0 })
	}
}

// leastWhole tries every whole point from the k-th column on.
func (m model) leastWhole(k int, sums []float64) float64 {
	if k == len(m.columns) {
		for i, row := range m.rows {
			if sums[i] < row.Lower || sums[i] > row.Upper {
				return math.Inf(1)
			}
		}
		return 0
	}
	least, c := math.Inf(1), m.columns[k]
	for x := c.Lower; x <= c.Upper; x++ {
		next := slices.Clone(sums)
		for _, e := range c.Entries {
			next[e.Row] += e.Value * x
		}
		least = min(least, c.Cost*x+m.leastWhole(k+1, next))
	}
	return least
}

func TestCutsRaiseTheBoundAndKeepTheWholeOptimum(t *testing.T) {
	rng := rand.New(rand.NewPCG(7, 8))
	raised := 0
	for trial := range 1500 {
		m := randomModel(rng)
		m.columns = m.columns[:min(4, len(m.columns))]
		p, want := m.program(), m.leastWhole(0, make([]float64, len(m.rows)))
		if p.Solve(forever) != Optimal || math.IsInf(want, 1) {
			continue
		}
		before := p.Objective()
		for round := 0; round < 6 && p.Cut(3, forever); round++ {
			if status := p.Solve(forever); status != Optimal || p.Objective() > want+1e-7 {
				t.Fatalf("trial %d: status %d and %g after cuts, the whole optimum is %g", trial, status, p.Objective(), want)
			}
		}
		if p.Objective() > before+1e-3 {
			raised++
		}
	}
	if raised < 100 {
		t.Fatalf("cuts raised only %d bounds", raised)
	}
}
