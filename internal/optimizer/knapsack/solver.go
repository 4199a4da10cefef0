package knapsack

import (
	"math"
	"slices"
)

const (
	// exactUpTo is the largest capacity that Solver gives a cell per unit.
	exactUpTo = 8192
	// coarseCells is the size of its table for larger capacities.
	coarseCells = 5040
)

// Item is something to pack, with a positive size and value.
type Item struct {
	Size   int64
	Value  float64
	Copies int64
}

// Solver solves bounded knapsacks. The zero Solver is ready, and reuses its memory.
type Solver struct {
	// Core, if not zero, gives up exactness for speed: only so many of the most
	// promising items are looked at.
	Core int
	// Exact spends up to a few milliseconds more on sizes too fine for a table.
	Exact bool
	// Work is the steps that the last Solve took.
	Work int

	table Table
	exact exact
	core  []candidate
	takes []Take
}

// candidate is an item with what one copy loses against the best density.
type candidate struct {
	id     int
	regret float64
}

// byRegret is cmp.Compare without its tests for NaN, which took half of the sort.
func byRegret(a, b candidate) int {
	switch {
	case a.regret < b.regret:
		return -1
	case a.regret > b.regret:
		return 1
	}
	return 0
}

// Solve returns the items to take, by index and valid until the next call, and
// a value that no choice exceeds. The choice is the best one unless Core cuts
// the items down or, without Exact, the sizes are too fine for a table.
func (s *Solver) Solve(items []Item, capacity int64) (takes []Take, ceiling float64) {
	density, whole := s.chooseCore(items, capacity)
	s.Work = 50 + 30*len(items)
	if len(s.core) == 0 {
		return nil, 0
	}
	ceiling = density * float64(capacity)
	grid := NewGrid(capacity, exactUpTo, coarseCells)
	// The best choice with sizes rounded down is the best of all, if it really fits.
	if !slices.ContainsFunc(s.core, func(c candidate) bool { return grid.Down(items[c.id].Size) == 0 }) {
		value := s.tabulate(items, grid.Cells, grid.Down)
		if whole {
			ceiling = min(ceiling, value)
		}
		used := int64(0)
		for _, take := range s.takes {
			used += items[take.ID].Size * int64(take.Copies)
		}
		if used <= capacity {
			return s.takes, ceiling
		}
	}
	s.tabulate(items, grid.Cells, grid.Up)
	if !s.Exact {
		return s.takes, ceiling
	}
	takes, closer := s.exact.solve(items, s.core, capacity, s.takes)
	if s.Work += s.exact.work; whole {
		ceiling = min(ceiling, closer)
	}
	return takes, ceiling
}

// chooseCore lists the items to tabulate. It returns the best density, and
// whether every item that fits is listed.
func (s *Solver) chooseCore(items []Item, capacity int64) (density float64, whole bool) {
	s.core = s.core[:0]
	for id, item := range items {
		if item.Size <= capacity && item.Copies > 0 {
			s.core = append(s.core, candidate{id: id})
			density = max(density, item.Value/float64(item.Size))
		}
	}
	if s.Core == 0 || len(s.core) <= s.Core {
		return density, true
	}
	// Regret is measured at the density of the item at which greedy packing overflows.
	for k := range s.core {
		item := items[s.core[k].id]
		s.core[k].regret = -item.Value / float64(item.Size)
	}
	slices.SortFunc(s.core, byRegret)
	critical, room := density, float64(capacity)
	for _, c := range s.core {
		critical = -c.regret
		if room -= float64(items[c.id].Size) * float64(items[c.id].Copies); room <= 0 {
			break
		}
	}
	for k := range s.core {
		item := items[s.core[k].id]
		s.core[k].regret = critical*float64(item.Size) - item.Value
	}
	slices.SortFunc(s.core, byRegret)
	s.core = s.core[:s.Core]
	return density, false
}

// tabulate solves the core on a grid, and returns the value, rounded up.
func (s *Solver) tabulate(items []Item, cells int, round func(int64) int) float64 {
	density := 0.0
	for _, c := range s.core {
		density = max(density, items[c.id].Value/float64(round(items[c.id].Size)))
	}
	scale := Top / (density * float64(cells))
	s.table.Reset(cells, 0)
	for _, c := range s.core {
		item := items[c.id]
		s.table.Add(c.id, round(item.Size), int32(math.Ceil(item.Value*scale)), item.Copies)
	}
	s.takes = s.table.Trace(s.takes[:0], s.table.Mark(), cells, 0)
	s.Work += s.table.Work()
	return float64(s.table.Best(s.table.Mark(), cells)) / scale
}
