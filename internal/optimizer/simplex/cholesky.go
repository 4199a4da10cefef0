package simplex

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
)

// Cholesky is the Factor that keeps B as it is, and a triangular R with
// RᵀR = BBᵀ (Gill and Murray 1973; section 1.2.1 of Rangel's thesis). Then
//
//	B⁻¹b = Bᵀ(RᵀR)⁻¹b   and   B⁻ᵀc = (RᵀR)⁻¹Bc.
//
// It changes only by rotations, which do not magnify errors. But each solve is
// two dense substitutions, and BBᵀ has the square of B's condition number.
type Cholesky struct {
	columns [][]Entry
	// cells holds R row by row.
	cells        []float64
	work, second []float64
}

// sweeps are a solve, and a second one for what the first leaves over. That
// wins back the digits that the squared condition number costs.
const sweeps = 2

// row is the part of a row of R from the diagonal on.
func (f *Cholesky) row(i int) []float64 {
	m := len(f.columns)
	return f.cells[i*m+i : (i+1)*m]
}

// Reset implements Factor. BBᵀ is the sum of aaᵀ over the columns a.
func (f *Cholesky) Reset(columns [][]Entry) bool {
	// A diagonal entry this far below the largest is what rounding leaves of a zero.
	const singular = 1e-12
	m := len(columns)
	if len(f.work) != m {
		f.cells, f.work, f.second = make([]float64, m*m), make([]float64, m), make([]float64, m)
	}
	clear(f.cells)
	f.columns = slices.Clone(columns)
	for _, column := range columns {
		f.add(column)
	}
	least, largest := math.Inf(1), 0.0
	for i := range m {
		least, largest = min(least, math.Abs(f.row(i)[0])), max(largest, math.Abs(f.row(i)[0]))
	}
	return least > singular*largest
}

// Solve implements Factor.
func (f *Cholesky) Solve(x []float64, b []Entry) {
	clear(x)
	for range sweeps {
		scatter(f.work, b)
		for place, column := range f.columns {
			addColumn(f.work, -x[place], column)
		}
		f.forward(f.work)
		f.backward(f.work)
		for place, column := range f.columns {
			x[place] += dotColumn(f.work, column)
		}
	}
}

// SolveTransposed implements Factor.
func (f *Cholesky) SolveTransposed(y []float64, c []Entry) {
	clear(y)
	scatter(f.second, c)
	for range sweeps {
		clear(f.work)
		for place, column := range f.columns {
			addColumn(f.work, f.second[place]-dotColumn(y, column), column)
		}
		f.forward(f.work)
		f.backward(f.work)
		floats.Add(y, f.work)
	}
}

// Replace implements Factor. The thesis removes the old column first, which
// leaves R singular for a moment. Adding first keeps it regular.
func (f *Cholesky) Replace(place int, column []Entry, _ []float64) {
	old := f.columns[place]
	f.columns[place] = column
	if f.add(column); !f.remove(old) {
		f.Reset(f.columns)
	}
}

// add turns RᵀR into RᵀR + aaᵀ, by rotating the row aᵀ into R.
func (f *Cholesky) add(column []Entry) {
	scatter(f.work, column)
	for i := range f.work {
		if row := f.row(i); f.work[i] != 0 {
			length := math.Hypot(row[0], f.work[i])
			rotate(row, f.work[i:], row[0]/length, f.work[i]/length)
		}
	}
}

// remove turns RᵀR into RᵀR − aaᵀ. With Rᵀp = a and rest² = 1 − |p|², the
// rotations that gather the unit vector (rest, p) in its first entry move aᵀ
// out of R into a row of its own. It fails if the result is too nearly singular.
func (f *Cholesky) remove(column []Entry) bool {
	// Below this, rest² has lost most of its digits to cancellation.
	const least = 1e-10
	p, removed := f.work, f.second
	scatter(p, column)
	f.forward(p)
	squared := 1 - floats.Dot(p, p)
	if squared < least {
		return false
	}
	rest := math.Sqrt(squared)
	clear(removed)
	for i, entry := range slices.Backward(p) {
		if entry != 0 {
			length := math.Hypot(rest, entry)
			rotate(removed[i:], f.row(i), rest/length, entry/length)
			rest = length
		}
	}
	return true
}

// forward sets v to R⁻ᵀv.
func (f *Cholesky) forward(v []float64) {
	for i := range v {
		if row := f.row(i); v[i] != 0 {
			v[i] /= row[0]
			floats.AddScaled(v[i+1:], -v[i], row[1:])
		}
	}
}

// backward sets v to R⁻¹v.
func (f *Cholesky) backward(v []float64) {
	for i := len(v) - 1; i >= 0; i-- {
		row := f.row(i)
		v[i] = (v[i] - floats.Dot(row[1:], v[i+1:])) / row[0]
	}
}

// rotate applies a Givens rotation to two rows.
func rotate(x, y []float64, cos, sin float64) {
	blas64.Implementation().Drot(len(x), x, 1, y, 1, cos, sin)
}

func scatter(dense []float64, entries []Entry) {
	clear(dense)
	addColumn(dense, 1, entries)
}

func addColumn(dense []float64, scale float64, column []Entry) {
	for _, e := range column {
		dense[e.Row] += scale * e.Value
	}
}

func dotColumn(dense []float64, column []Entry) (sum float64) {
	for _, e := range column {
		sum += dense[e.Row] * e.Value
	}
	return sum
}
