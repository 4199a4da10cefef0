package sequence

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"
)

func randomSteps(random *rand.Rand, count, parts, perStep, stocks int) []Step {
	steps := make([]Step, count)
	for i := range steps {
		steps[i].Stock = random.IntN(stocks)
		for range 1 + random.IntN(perStep) {
			steps[i].Parts = append(steps[i].Parts, 3*random.IntN(parts))
		}
	}
	return steps
}

// score is, straight from the definitions, an order's setups, its open stacks
// and then the last place of each part.
func score(steps []Step, order []int) []int {
	setups, first, last := 0, map[int]int{}, map[int]int{}
	for place, step := range order {
		if place > 0 && steps[step].Stock != steps[order[place-1]].Stock {
			setups++
		}
		for _, part := range steps[step].Parts {
			if before, ok := last[part]; !ok {
				setups, first[part] = setups+1, place
			} else if before < place-1 {
				setups++
			}
			last[part] = place
		}
	}
	open := make([]int, len(order))
	var parts []int
	for part := range first {
		parts = append(parts, part)
		for place := first[part]; place <= last[part]; place++ {
			open[place]++
		}
	}
	slices.Sort(parts)
	result := []int{setups, slices.Max(open)}
	for _, part := range parts {
		result = append(result, last[part])
	}
	return result
}

func identity(n int) []int {
	order := make([]int, n)
	for i := range order {
		order[i] = i
	}
	return order
}

func permute(order []int, from int, visit func()) {
	if from == len(order) {
		visit()
	}
	for i := from; i < len(order); i++ {
		order[from], order[i] = order[i], order[from]
		permute(order, from+1, visit)
		order[from], order[i] = order[i], order[from]
	}
}

func checkedOrder(t *testing.T, steps []Step, limit int) []int {
	t.Helper()
	order := Order(steps, limit)
	if !slices.Equal(slices.Sorted(slices.Values(order)), identity(len(steps))) {
		t.Fatalf("%v is no order of %d steps", order, len(steps))
	}
	return order
}

func TestExactOrderAgreesWithBruteForce(t *testing.T) {
	for seed := range uint64(150) {
		random := rand.New(rand.NewPCG(seed, 1))
		steps := randomSteps(random, 1+random.IntN(6), 2+random.IntN(8), 4, 1+random.IntN(3))
		order := identity(len(steps))
		best, limit := score(steps, order), 0
		if seed%2 == 0 {
			limit = best[1]
		}
		permute(order, 0, func() {
			if s := score(steps, order); (limit == 0 || s[1] <= limit) && slices.Compare(s, best) < 0 {
				best = s
			}
		})
		if got := score(steps, checkedOrder(t, steps, limit)); !slices.Equal(got, best) {
			t.Fatalf("seed %d: scores %v, and the best is %v", seed, got, best)
		}
	}
}

func TestSearchFindsTheExactSetups(t *testing.T) {
	for seed := range uint64(40) {
		steps := randomSteps(rand.New(rand.NewPCG(seed, 2)), 13, 15, 5, 2)
		m := newModel(steps)
		got, want := score(steps, m.searchOrder(identity(13), m.parts)), score(steps, Order(steps, 0))
		if got[0] != want[0] {
			t.Errorf("seed %d: %d setups, and the fewest are %d", seed, got[0], want[0])
		}
	}
}

func TestSearchKeepsTheStackLimitAndRepeats(t *testing.T) {
	for seed := range uint64(20) {
		random := rand.New(rand.NewPCG(seed, 3))
		steps := randomSteps(random, 17+random.IntN(60), 4, 3, 3)
		for i, s := range steps {
			for k := range s.Parts {
				s.Parts[k] += i / 4 * 3
			}
		}
		given := score(steps, identity(len(steps)))
		order := checkedOrder(t, steps, given[1])
		if got := score(steps, order); got[1] > given[1] || got[0] >= given[0] {
			t.Errorf("seed %d: setups and stacks went from %v to %v", seed, given[:2], got[:2])
		}
		if !slices.Equal(order, Order(steps, given[1])) {
			t.Errorf("seed %d: a second run differs", seed)
		}
	}
}

func TestAShuffledChainIsPutBack(t *testing.T) {
	const n = 1600
	steps := make([]Step, n)
	for i, link := range rand.New(rand.NewPCG(4, 4)).Perm(n) {
		steps[i] = Step{Stock: link / 400, Parts: []int{link, link + 1, link + 2}}
	}
	if got := score(steps, checkedOrder(t, steps, 0)); !slices.Equal(got[:3], []int{n + 2 + 3, 3, 0}) {
		t.Errorf("setups, stacks and the end of the most urgent part are %v", got[:3])
	}
}

func TestUnrelatedStepsGoByUrgency(t *testing.T) {
	for _, n := range []int{0, 16, 40} {
		steps := make([]Step, n)
		for i, part := range rand.New(rand.NewPCG(5, 5)).Perm(n) {
			steps[i] = Step{Stock: part / 10, Parts: []int{part}}
		}
		for place, step := range checkedOrder(t, steps, 0) {
			if steps[step].Parts[0] != place {
				t.Fatalf("of %d steps, place %d cuts part %d", n, place, steps[step].Parts[0])
			}
		}
	}
}

func BenchmarkOrder(b *testing.B) {
	for _, n := range []int{16, 100, 1000, 20_000} {
		steps := randomSteps(rand.New(rand.NewPCG(6, 6)), n, n, 10, 3)
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			var order []int
			for b.Loop() {
				order = Order(steps, 0)
			}
			result := score(steps, order)
			b.ReportMetric(float64(result[0]), "setups")
			b.ReportMetric(float64(result[1]), "stacks")
		})
	}
}
