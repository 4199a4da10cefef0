package simplex

import (
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Factor solves systems with the basis B. Vectors on B's left are indexed by
// row, those on its right by place in the basis.
type Factor interface {
	// Reset starts afresh from B's columns, and reports whether B is regular.
	Reset(columns [][]Entry) bool
	// Solve sets x to B⁻¹b.
	Solve(x []float64, b []Entry)
	// SolveTransposed sets y to B⁻ᵀc.
	SolveTransposed(y []float64, c []Entry)
	// Replace puts a column in a place of B. alpha is B⁻¹column, before the change.
	Replace(place int, column []Entry, alpha []float64)
}

// Inverse is the Factor that keeps B⁻¹ itself. Patterns are sparse and their
// inverse is not, so solves are cheap and the update is one dense pass.
type Inverse struct {
	size int
	// cells holds B⁻¹ column by column.
	cells []float64
}

func (f *Inverse) column(k int) []float64 { return f.cells[k*f.size : (k+1)*f.size] }

// Reset implements Factor, by LU decomposition unless B is diagonal.
func (f *Inverse) Reset(columns [][]Entry) bool {
	m := len(columns)
	if f.size != m {
		f.size, f.cells = m, make([]float64, m*m)
	}
	clear(f.cells)
	diagonal := true
	for place, column := range columns {
		diagonal = diagonal && len(column) == 1 && column[0].Row == place
	}
	if diagonal {
		for place, column := range columns {
			f.cells[place*m+place] = 1 / column[0].Value
		}
		return true
	}
	// The rows of (Bᵀ)⁻¹ are the columns of B⁻¹.
	transposed := mat.NewDense(m, m, nil)
	for place, column := range columns {
		for _, e := range column {
			transposed.Set(place, e.Row, e.Value)
		}
	}
	return mat.NewDense(m, m, f.cells).Inverse(transposed) == nil
}

// Solve implements Factor.
func (f *Inverse) Solve(x []float64, b []Entry) {
	clear(x)
	for _, e := range b {
		floats.AddScaled(x, e.Value, f.column(e.Row))
	}
}

// SolveTransposed implements Factor.
func (f *Inverse) SolveTransposed(y []float64, c []Entry) {
	for k := range y {
		column, sum := f.column(k), 0.0
		for _, e := range c {
			sum += column[e.Row] * e.Value
		}
		y[k] = sum
	}
}

// Replace implements Factor.
func (f *Inverse) Replace(place int, _ []Entry, alpha []float64) {
	// What should be zero and is not would make every later update dense.
	const negligible = 1e-14
	for k := range f.size {
		column := f.column(k)
		share := column[place] / alpha[place]
		if share > negligible || share < -negligible {
			floats.AddScaled(column, -share, alpha)
			column[place] = share
		} else {
			column[place] = 0
		}
	}
}
