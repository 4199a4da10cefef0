package thesis

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"cutplan/internal/optimizer/onesheet"
	"cutplan/internal/optimizer/problem"
	"cutplan/internal/optimizer/search"
	"cutplan/internal/optimizer/simplex"
)

func TestExperiments(t *testing.T) {
	results, err := Run(t.Context(), 1, 2)
	if err != nil {
		t.Fatal(err)
	}
	for k, want := range []float64{6.5, 37.0 / 6, 6} {
		if got := results.Example[k]; math.Abs(got.Sheets-want) > 1e-9 {
			t.Errorf("%s cuts the example from %v sheets, want %v", got.Program, got.Sheets, want)
		}
	}
	// Each program's patterns include those of the one before.
	for _, c := range slices.Concat(results.Growth, results.Comparisons) {
		for k, m := range c.Programs[1:] {
			if before := c.Programs[k]; m.Sheets.Mean > before.Sheets.Mean*(1+1e-6) {
				t.Errorf("%v: %s needs %v sheets, %s only %v", c.Class, m.Program, m.Sheets.Mean, before.Program, before.Sheets.Mean)
			}
		}
	}
	for _, race := range results.Factors {
		if race.Difference > proven-1 {
			t.Errorf("%v: the factors' optima differ by %v", race.Class, race.Difference)
		}
	}
}

// relaxByTables is column generation with onesheet's tables, which share no
// code with the pricing that the programs use.
func relaxByTables(p *problem.Problem) float64 {
	task := search.NewTask(p, 1, math.MaxInt64)
	rows, prices := make([]simplex.Bounds, len(p.Items)), make([]float64, len(p.Items))
	for i, item := range p.Items {
		rows[i] = simplex.Bounds{Lower: float64(item.Min), Upper: math.Inf(1)}
	}
	lp := simplex.New(rows, &simplex.Inverse{})
	for i := range rows {
		lp.Add(column(problem.Use{Item: i, Copies: 1}))
	}
	for {
		lp.Solve(task.Spend)
		for i := range prices {
			prices[i] = lp.Dual(i)
		}
		patterns, ceiling := onesheet.Deep(task, 0, prices, slices.Repeat([]int64{problem.MostParts}, len(rows)))
		if ceiling <= enters {
			return lp.Objective()
		}
		lp.Add(column(patterns[0].Uses...))
	}
}

func TestTwoAndThreeStagesReachTheTrueOptimum(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for _, c := range comparisons() {
		for _, g := range []program{programs[0], programs[2]} {
			for range 3 {
				in := c.class.draw(rng)
				got, err := g.relax(t.Context(), in, &simplex.Inverse{})
				if want := relaxByTables(g.problem(in)); err != nil || math.Abs(got.sheets/want-1) > 1e-6 {
					t.Errorf("%s on %v: %v sheets and error %v, want %v", g.name, in, got.sheets, err, want)
				}
			}
		}
	}
}

func TestAnInterruptEndsTheRun(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := Run(ctx, 1, 2); !errors.Is(err, context.Canceled) {
		t.Errorf("error %v", err)
	}
}
