package master_test

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/optimize/convex/lp"

	"cutplan/internal/cutting"
	"cutplan/internal/optimizer/master"
	"cutplan/internal/optimizer/problem"
	"cutplan/internal/optimizer/search"
)

// oneCut is the least cost in Dyckhoff's model (section 3.5 of Rangel's thesis),
// which has no patterns. A variable buys a bar, or cuts one part off a piece and
// leaves the rest as a new piece. For every length, the pieces that arise cover
// those that are cut further and those that are ordered.
func oneCut(t *testing.T, p *problem.Problem) float64 {
	t.Helper()
	var longest int64
	for _, stock := range p.Stock {
		longest = max(longest, stock.Length)
	}
	// A column has an entry for each length from zero up.
	var columns [][]float64
	var costs []float64
	add := func(cost float64) []float64 {
		columns, costs = append(columns, make([]float64, longest+1)), append(costs, cost)
		return columns[len(columns)-1]
	}
	ordered := make([]float64, longest+1)
	for length := range ordered {
		// A trace of demand for every length keeps gonum's simplex from cycling.
		ordered[length] = 1e-4 * (1 + math.Sqrt(float64(length)))
	}
	for _, item := range p.Items {
		ordered[item.Length] += float64(item.Min)
	}
	// Pieces from nowhere, dearer than any bar, are a basis to start from.
	var basis []int
	for length := range longest {
		basis = append(basis, len(columns))
		add(100)[length+1] = 1
	}
	for length := range longest {
		add(0)[length+1] = -1
	}
	for _, stock := range p.Stock {
		add(stock.Cost)[stock.Length] = 1
	}
	for _, item := range p.Items {
		for piece := item.Length + 1; piece <= longest; piece++ {
			cut := add(0)
			cut[piece]--
			cut[item.Length]++
			cut[piece-item.Length]++
		}
	}
	a := mat.NewDense(int(longest), len(columns), nil)
	for j, column := range columns {
		a.SetCol(j, column[1:])
	}
	cost, _, err := lp.Simplex(costs, a, ordered[1:], 1e-9, basis)
	if err != nil {
		t.Fatalf("%+v: %v", p, err)
	}
	return cost
}

// generated is the relaxed optimum by column generation, and the best bound on the way.
func generated(t *testing.T, p *problem.Problem) (value, bound float64) {
	t.Helper()
	task := search.NewTask(p, 1, math.MaxInt64)
	weights, demand := master.ForObjective(p), p.Demand()
	r := master.Relax(task, weights, demand, master.Options{Uncapped: true})
	_, solved := master.NewGenerator(task).Optimize(r, master.Effort{
		Thorough: true,
		Priced:   func(prices, ceilings []float64) { bound = max(bound, master.Bound(p, demand.Stock, prices, ceilings)) },
	})
	if !solved {
		t.Fatalf("%+v: not solved", p)
	}
	return r.Value() * weights.Unit, bound
}

func TestColumnGenerationGivesTheBoundOfTheOneCutModel(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 60 {
		p := &problem.Problem{Linear: true, Objective: cutting.Cost, Rules: cutting.Rules{Stages: 2, FirstCut: cutting.AlongLength, TrimCut: true}}
		for range 1 + rng.IntN(3) {
			length := 18 + rng.Int64N(15)
			p.Stock = append(p.Stock, problem.Stock{
				Length: length, Width: 1, Quantity: problem.Unlimited, Area: float64(length), Cost: float64(length + rng.Int64N(6)),
			})
		}
		for range 2 + rng.IntN(5) {
			length, quantity := 3+rng.Int64N(14), 1e7+rng.Int64N(1e7)
			p.Items = append(p.Items, problem.Item{Length: length, Width: 1, Area: float64(length), Min: quantity, Max: quantity, Ordered: quantity})
		}
		want := oneCut(t, p)
		// With millions of parts, rounding the bound up to whole bars hardly moves it.
		if value, bound := generated(t, p); math.Abs(value/want-1) > 1e-7 || math.Abs(bound/want-1) > 1e-5 {
			t.Fatalf("%+v: value %v and bound %v, want %v", p, value, bound, want)
		}
		// Parts a few millionths shorter fit just as before, but are too fine for a table.
		for s := range p.Stock {
			p.Stock[s].Length *= 1e6
		}
		for i := range p.Items {
			p.Items[i].Length = p.Items[i].Length*1e6 - 1 - rng.Int64N(9)
		}
		if value, bound := generated(t, p); math.Abs(value/want-1) > 1e-6 || math.Abs(bound/want-1) > 1e-5 {
			t.Fatalf("%+v: with fine sizes, value %v and bound %v, want %v", p, value, bound, want)
		}
	}
}
