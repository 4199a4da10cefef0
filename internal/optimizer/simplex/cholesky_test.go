package simplex

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
)

func patternColumn(rng *rand.Rand, rows int) (entries []Entry) {
	for _, row := range rng.Perm(rows)[:4] {
		entries = append(entries, Entry{row, float64(1 + rng.IntN(5))})
	}
	return entries
}

func TestCholeskyAgreesWithTheInverseOverManyPivots(t *testing.T) {
	const rows = 25
	rng := rand.New(rand.NewPCG(7, 8))
	columns := make([][]Entry, rows)
	for i := range columns {
		columns[i] = []Entry{{i, -1}}
	}
	var updated, fresh Cholesky
	var inverse Inverse
	updated.Reset(columns)
	inverse.Reset(columns)
	alpha, got, want := make([]float64, rows), make([]float64, rows), make([]float64, rows)
	for pivot := range 1000 {
		column := patternColumn(rng, rows)
		inverse.Solve(alpha, column)
		place := floats.MaxIdx(alpha)
		if -floats.Min(alpha) > alpha[place] {
			place = floats.MinIdx(alpha)
		}
		columns[place] = column
		updated.Replace(place, column, alpha)
		if !inverse.Reset(columns) || !fresh.Reset(columns) {
			t.Fatalf("pivot %d: a regular basis is refused", pivot)
		}
		right := patternColumn(rng, rows)
		for _, solve := range []func(Factor, []float64, []Entry){Factor.Solve, Factor.SolveTransposed} {
			solve(&inverse, want, right)
			for _, factor := range []*Cholesky{&updated, &fresh} {
				if solve(factor, got, right); !floats.EqualApprox(got, want, 1e-8) {
					t.Fatalf("pivot %d: got %v, want %v", pivot, got, want)
				}
			}
		}
	}
}

func TestCholeskyRefusesASingularBasis(t *testing.T) {
	if new(Cholesky).Reset([][]Entry{{{0, 1}, {1, 3}}, {{1, 1}, {2, 7}}, {{0, 2}, {1, 9}, {2, 21}}}) {
		t.Error("the third column is twice the first and three times the second")
	}
}

func TestBothFactorsReachTheSameOptimum(t *testing.T) {
	rng := rand.New(rand.NewPCG(9, 10))
	for trial := range 500 {
		m := randomModel(rng)
		want, got := m.program(), New(m.rows, &Cholesky{})
		for _, c := range m.columns {
			got.Add(c)
		}
		status := want.Solve(forever)
		if other := got.Solve(forever); other != status || status == Optimal && math.Abs(got.Objective()-want.Objective()) > 1e-7 {
			t.Fatalf("trial %d: status %d and objective %g, want %d and %g", trial, other, got.Objective(), status, want.Objective())
		}
	}
}

// covering is a program the size of a night's relaxation.
func covering(seed uint64, factor Factor) *Program {
	rng := rand.New(rand.NewPCG(seed, 2))
	rows := make([]Bounds, 100)
	for i := range rows {
		rows[i] = Bounds{float64(50 + rng.IntN(50)), math.Inf(1)}
	}
	p := New(rows, factor)
	for range 1000 {
		p.Add(Column{Cost: 1, Bounds: Bounds{0, math.Inf(1)}, Entries: patternColumn(rng, len(rows))})
	}
	return p
}

func TestCholeskyLastsThroughALargeProgram(t *testing.T) {
	for seed := range uint64(4) {
		want, got := covering(seed, &Inverse{}), covering(seed, &Cholesky{})
		want.Solve(forever)
		if status := got.Solve(forever); status != Optimal || math.Abs(got.Objective()-want.Objective()) > 1e-6 {
			t.Errorf("seed %d: status %d and objective %v, want %v", seed, status, got.Objective(), want.Objective())
		}
	}
}

func BenchmarkFactors(b *testing.B) {
	for _, factor := range []Factor{&Inverse{}, &Cholesky{}} {
		b.Run(fmt.Sprintf("%T", factor), func(b *testing.B) {
			for b.Loop() {
				covering(1, factor).Solve(forever)
			}
		})
	}
}
