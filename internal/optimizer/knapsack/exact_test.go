package knapsack

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"
)

// fineItems have sizes with no common measure, and densities that differ by at most spread.
func fineItems(rng *rand.Rand, n int, least, most int64, spread float64) []Item {
	items := make([]Item, n)
	for i := range items {
		size := least + rng.Int64N(most-least)
		items[i] = Item{Size: size, Value: float64(size) * (1 + spread*rng.Float64()), Copies: 1 + rng.Int64N(4)}
	}
	return items
}

func everyChoice(items []Item, room int64) (best float64) {
	if len(items) == 0 {
		return 0
	}
	for copies := range min(items[0].Copies, room/items[0].Size) + 1 {
		best = max(best, float64(copies)*items[0].Value+everyChoice(items[1:], room-copies*items[0].Size))
	}
	return best
}

func checkedValue(t *testing.T, items []Item, takes []Take, room int64) (value float64) {
	t.Helper()
	taken := make([]bool, len(items))
	for _, take := range takes {
		item := items[take.ID]
		if room -= item.Size * int64(take.Copies); room < 0 || taken[take.ID] || take.Copies < 1 || int64(take.Copies) > item.Copies {
			t.Fatalf("%v is no choice among %v", takes, items)
		}
		taken[take.ID] = true
		value += item.Value * float64(take.Copies)
	}
	return value
}

func solveExactly(items []Item, capacity int64) ([]Take, float64) {
	return (&Solver{Exact: true}).Solve(items, capacity)
}

func TestFineSizesAreSolvedExactly(t *testing.T) {
	rng := rand.New(rand.NewPCG(11, 12))
	const capacity = 6_000_000_123
	for trial := range 600 {
		items := fineItems(rng, 2+rng.IntN(8), 1e5+rng.Int64N(4e8), 5e8+rng.Int64N(3e9), []float64{0, 0.001, 2}[trial%3])
		if trial%2 == 0 {
			for i := range items {
				items[i].Copies = 1
			}
		}
		want := everyChoice(items, capacity)
		takes, ceiling := solveExactly(items, capacity)
		got := checkedValue(t, items, takes, capacity)
		if got < want*(1-2*closeEnough) || ceiling < want*(1-1e-12) || ceiling > want*(1+2*closeEnough) {
			t.Fatalf("%v: value %v under a ceiling of %v, want %v", items, got, ceiling, want)
		}
	}
}

func TestListsAloneAgreeWithBruteForce(t *testing.T) {
	rng := rand.New(rand.NewPCG(13, 14))
	const capacity = 100_000
	for trial := range 300 {
		items := fineItems(rng, 2+rng.IntN(7), 1000, 40_000, float64(trial%2))
		var solver Solver
		solver.chooseCore(items, capacity)
		e := new(exact)
		e.load(items, solver.core, capacity, nil)
		e.lists.merge(e)
		want := everyChoice(items, capacity)
		if got := checkedValue(t, items, e.chosen, capacity); math.Abs(got-want) > closeEnough*want {
			t.Fatalf("%v: value %v, want %v", items, got, want)
		}
	}
}

// Where the limits on work bind, the ceiling must still hold and be close.
func TestCeilingHoldsWhenTheSearchGivesUp(t *testing.T) {
	rng := rand.New(rand.NewPCG(15, 16))
	for range 30 {
		items := fineItems(rng, 60, 1e8, 9e8, 0)
		var capacity int64
		for _, item := range items[:14] {
			capacity += item.Size
		}
		takes, ceiling := solveExactly(items, capacity)
		if got := checkedValue(t, items, takes, capacity); ceiling < float64(capacity)*(1-1e-12) || got < ceiling*(1-1e-4) {
			t.Fatalf("value %v under a ceiling of %v, where %v can be had", got, ceiling, capacity)
		}
	}
}

func BenchmarkFineSizes(b *testing.B) {
	for _, spread := range []float64{0.0001, 0.01, 1} {
		b.Run(fmt.Sprint("spread=", spread), func(b *testing.B) {
			items := fineItems(rand.New(rand.NewPCG(1, 2)), 60, 3e8, 2e9, spread)
			solver := Solver{Exact: true}
			for b.Loop() {
				solver.Solve(items, 6e9)
			}
			b.ReportMetric(float64(solver.Work), "steps")
		})
	}
}
