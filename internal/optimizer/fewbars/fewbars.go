// Package fewbars finds the most valuable way to cut a few bars: the multiple
// knapsack problem (section 2.3 of Rangel's thesis).
//
// It is Martello and Toth's bound and bound, a bar at a time. The upper bound is
// the surrogate relaxation, one knapsack as long as all the bars left. The lower
// bound shares that knapsack's parts out among the bars. Where the two differ,
// it branches on the fillings of the shortest bar left.
package fewbars

import (
	"cmp"
	"math"
	"slices"

	"cutplan/internal/cutting"
	"cutplan/internal/optimizer/knapsack"
	"cutplan/internal/optimizer/problem"
	"cutplan/internal/optimizer/search"
)

const (
	// Past these, column generation does better.
	mostBars, mostItems = 24, 500
	// closeEnough is the share by which a bound must beat the best plan to be
	// followed. It is above the rounding of a knapsack's ceiling.
	closeEnough = 2e-7
)

// Applies reports whether a problem asks for the most value from a few bars
// without defects.
func Applies(p *problem.Problem) bool {
	if !p.Linear || p.Objective != cutting.Value || len(p.Items) > mostItems {
		return false
	}
	bars := int64(0)
	for _, stock := range p.Stock {
		if bars += stock.Quantity; bars > mostBars || len(stock.Defects) > 0 {
			return false
		}
	}
	return bars > 0
}

// Solve offers ever better plans that cover every minimum, and proves the last
// one best if it comes to the end. It returns at once unless Applies. Its bounds
// take no notice of open stacks or of stock to use first.
func Solve(t *search.Task) {
	if !Applies(t.Problem) {
		return
	}
	s := newSolver(t)
	t.Prove(-s.roundDown(s.surrogate(0, false)))
	s.fillFrom(0, 0)
	if t.Live() && s.best >= 0 {
		t.Prove(-s.roundDown(max(s.best, s.open)))
	}
}

type bar struct {
	stock  int
	length int64
	// after is the length of the bars that follow.
	after int64
}

type solver struct {
	task    *search.Task
	problem *problem.Problem
	// bars stand by rising length, and order are the items by falling value per length.
	bars  []bar
	order []int
	// cut[b][i] are the copies of an item on a bar, and made those on all.
	cut  [][]int64
	made []int64
	// best is the value of the best plan that covers the minimums, or −1, and
	// open the highest bound that was not followed.
	best, open float64
	// measure divides every value, or is zero.
	measure float64

	knapsack knapsack.Solver
	// offer is scratch, by item, and wanted the surrogate's last choice.
	offer  []knapsack.Item
	wanted []int64
}

func newSolver(t *search.Task) *solver {
	p, n := t.Problem, len(t.Problem.Items)
	s := &solver{
		task: t, problem: p, best: -1, knapsack: knapsack.Solver{Exact: true},
		made: make([]int64, n), offer: make([]knapsack.Item, n), wanted: make([]int64, n),
	}
	values := make([]float64, n)
	for i, item := range p.Items {
		values[i] = item.Value
		s.order, s.offer[i] = append(s.order, i), knapsack.Item{Size: item.Length, Value: float64(item.Length), Copies: item.Max}
	}
	s.measure = problem.CommonMeasure(values)
	slices.SortStableFunc(s.order, func(a, b int) int {
		return cmp.Or(cmp.Compare(s.density(b), s.density(a)), cmp.Compare(p.Items[b].Length, p.Items[a].Length))
	})
	for line, stock := range p.Stock {
		// A bar is no longer than the most that parts can fill of it.
		_, filled := s.pack(stock.Length)
		for range stock.Quantity {
			s.bars = append(s.bars, bar{stock: line, length: min(stock.Length, int64(filled*(1+1e-12)))})
			s.cut = append(s.cut, make([]int64, n))
		}
	}
	slices.SortStableFunc(s.bars, func(a, b bar) int { return cmp.Compare(a.length, b.length) })
	for b := len(s.bars) - 1; b > 0; b-- {
		s.bars[b-1].after = s.bars[b].after + s.bars[b].length
	}
	return s
}

func (s *solver) density(item int) float64 {
	return s.problem.Items[item].Value / s.problem.Items[item].Footprint()
}

func (s *solver) left(item int) int64 { return s.problem.Items[item].Max - s.made[item] }

func (s *solver) missing(item int) int64 { return max(0, s.problem.Items[item].Min-s.made[item]) }

func (s *solver) add(b, item int, copies int64) {
	s.cut[b][item] += copies
	s.made[item] += copies
}

func (s *solver) roundDown(bound float64) float64 {
	if s.measure == 0 {
		return bound
	}
	return math.Floor(bound/s.measure*(1+1e-12)) * s.measure
}

// promising reports whether a bound is worth following, and notes it if not.
func (s *solver) promising(bound float64) bool {
	if known := s.task.Best(); known != nil && known.Short == 0 {
		s.best = max(s.best, -known.Loss)
	}
	bound = s.roundDown(bound)
	if bound > s.best*(1+closeEnough) {
		return s.task.Live()
	}
	s.open = max(s.open, bound)
	return false
}

func (s *solver) pack(length int64) ([]knapsack.Take, float64) {
	takes, ceiling := s.knapsack.Solve(s.offer, length)
	s.task.Spend(s.knapsack.Work)
	return takes, ceiling
}

// surrogate bounds the value that the bars from b on can add, and leaves its
// choice in wanted. If that must cover the minimums and cannot, it is −∞.
func (s *solver) surrogate(b int, cover bool) float64 {
	room, value := s.bars[b].length+s.bars[b].after, 0.0
	for i, item := range s.problem.Items {
		if s.wanted[i] = 0; cover {
			s.wanted[i] = s.missing(i)
		}
		if s.wanted[i] > room/item.Length {
			return math.Inf(-1)
		}
		room, value = room-s.wanted[i]*item.Length, value+float64(s.wanted[i])*item.Value
		s.offer[i] = knapsack.Item{Size: item.Length, Value: item.Value}
		if item.Value > 0 {
			s.offer[i].Copies = s.left(i) - s.wanted[i]
		}
	}
	takes, ceiling := s.pack(room)
	for _, take := range takes {
		s.wanted[take.ID] += int64(take.Copies)
	}
	return value + ceiling
}

// shareOut fills each bar from b on as tightly as it can with the wanted parts,
// and the last with the most valuable of all that are left. It offers that plan.
func (s *solver) shareOut(b int, value float64) {
	for n := b; n < len(s.bars); n++ {
		room := s.bars[n].length
		for i, item := range s.problem.Items {
			s.offer[i] = knapsack.Item{Size: item.Length, Value: float64(item.Length), Copies: s.wanted[i]}
			if n == len(s.bars)-1 && item.Value > 0 {
				forced := min(s.missing(i), room/item.Length)
				s.add(n, i, forced)
				room, value = room-forced*item.Length, value+float64(forced)*item.Value
				s.offer[i].Value, s.offer[i].Copies = item.Value, s.left(i)
			}
		}
		takes, _ := s.pack(room)
		for _, take := range takes {
			s.add(n, take.ID, int64(take.Copies))
			s.wanted[take.ID] -= int64(take.Copies)
			value += float64(take.Copies) * s.problem.Items[take.ID].Value
		}
	}
	s.finish(value)
	for n := b; n < len(s.bars); n++ {
		for i, copies := range s.cut[n] {
			s.add(n, i, -copies)
		}
	}
}

// finish offers the plan in cut, if it is better and keeps the rules.
func (s *solver) finish(value float64) {
	p := s.problem
	if value <= s.best || slices.ContainsFunc(s.order, func(i int) bool { return s.missing(i) > 0 }) {
		return
	}
	var steps []problem.Step
	for b, cut := range s.cut {
		var blocks []problem.Block
		var x, parts int64
		for i, copies := range cut {
			if copies > 0 {
				blocks = append(blocks, problem.Block{Item: i, X: x, Columns: int(copies), Rows: 1})
				x, parts = x+copies*p.Items[i].Length, parts+copies
			}
		}
		if parts > int64(p.PartLimit()) || len(blocks) > p.TypeLimit() {
			return
		}
		if parts > 0 {
			steps = append(steps, problem.Step{Pattern: problem.NewPattern(s.bars[b].stock, blocks), Count: 1})
		}
	}
	s.best = value
	s.task.Offer(steps)
}
