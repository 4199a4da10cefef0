package knapsack

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

// bruteForce tries every choice of at most so many copies in all.
func bruteForce(items []Item, capacity int64, copies int64) float64 {
	if len(items) == 0 {
		return 0
	}
	best, item := 0.0, items[0]
	for n := int64(0); n <= min(item.Copies, copies) && n*item.Size <= capacity; n++ {
		best = max(best, float64(n)*item.Value+bruteForce(items[1:], capacity-n*item.Size, copies-n))
	}
	return best
}

func randomItems(rng *rand.Rand, capacity int64) []Item {
	items := make([]Item, 1+rng.IntN(6))
	for i := range items {
		items[i] = Item{1 + capacity/20 + rng.Int64N(capacity/2), float64(1 + rng.IntN(50)), 1 + rng.Int64N(6)}
	}
	return items
}

// worth checks that a choice is allowed, and returns its value and copies.
func worth(t *testing.T, items []Item, capacity int64, takes []Take) (value float64, copies int) {
	t.Helper()
	taken := make([]int64, len(items))
	for _, take := range takes {
		item := items[take.ID]
		taken[take.ID] += int64(take.Copies)
		capacity -= item.Size * int64(take.Copies)
		value, copies = value+item.Value*float64(take.Copies), copies+take.Copies
		if taken[take.ID] > item.Copies || capacity < 0 {
			t.Fatalf("%v cannot be taken of %v", takes, items)
		}
	}
	return value, copies
}

func TestVectorLoopAgreesWithPortable(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 500 {
		got := make([]int32, 1+rng.IntN(150))
		for i := range got {
			got[i] = rng.Int32N(1000)
		}
		want, size, value := slices.Clone(got), 1+rng.IntN(len(got)), rng.Int32N(300)
		Relax(got, size, value)
		maxAddPortable(want[size:], want[size:], want, value)
		if !slices.Equal(got, want) {
			t.Fatalf("size %d: got %v, want %v", size, got, want)
		}
	}
}

func TestTableAgreesWithBruteForce(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 2))
	var table Table
	for range 1000 {
		capacity, most := 4+rng.Int64N(100), rng.IntN(5)
		items := randomItems(rng, capacity)
		table.Reset(int(capacity), most)
		for id, item := range items {
			table.Add(id, int(item.Size), int32(item.Value), item.Copies)
		}
		if most == 0 {
			most = math.MaxInt32
		}
		got, copies := worth(t, items, capacity, table.Trace(nil, table.Mark(), int(capacity), 0))
		want := bruteForce(items, capacity, int64(most))
		if got != want || copies > most || float64(table.Best(table.Mark(), int(capacity))) != want {
			t.Fatalf("%v in %d, %d copies: got %g in %d copies, want %g", items, capacity, most, got, copies, want)
		}
	}
}

func TestSolverBracketsTheOptimum(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	var solver Solver
	for trial := range 600 {
		capacity := 4 + rng.Int64N([]int64{100, 1e13}[trial%2])
		items := randomItems(rng, capacity)
		takes, ceiling := solver.Solve(items, capacity)
		got, _ := worth(t, items, capacity, takes)
		want := bruteForce(items, capacity, math.MaxInt32)
		if ceiling < want*(1-1e-12) || got < bruteForce(items, capacity-capacity/250, math.MaxInt32) {
			t.Fatalf("%v in %d: got %g under a ceiling of %g, the best is %g", items, capacity, got, ceiling, want)
		}
	}
}
