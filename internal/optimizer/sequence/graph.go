package sequence

import (
	"cmp"
	"slices"
)

const (
	// mostNeighbours is how many of its heaviest links the search tries for a step.
	mostNeighbours = 8
	// tabulateUpTo is the most steps for which every link is kept in a table.
	tabulateUpTo = 1500
	// mostComparisons bounds the search for neighbours where parts are in very many steps.
	mostComparisons = 20_000_000
)

type edge struct {
	from, to, link int
}

// A graph holds the links between steps. Its last node is the empty step.
type graph struct {
	*model
	neighbours [][]edge
	table      []int32
	// linkWork is the cost of looking up one link.
	linkWork int
}

func newGraph(m *model) *graph {
	n := len(m.steps)
	g := &graph{model: m, neighbours: make([][]edge, n+1), linkWork: 1}
	// Stock is shared like one more part.
	cutBy, onStock, entries := make([][]int, m.parts), map[int][]int{}, n
	for i, s := range m.steps {
		for _, part := range s.Parts {
			cutBy[part] = append(cutBy[part], i)
		}
		onStock[s.Stock] = append(onStock[s.Stock], i)
		entries += len(s.Parts)
	}
	reach := max(2, mostComparisons/entries/2)
	shared := make([]int, n)
	var met []int
	for i, s := range m.steps {
		meet := func(list []int, reach, weight int) {
			at, _ := slices.BinarySearch(list, i)
			for _, other := range list[max(0, at-reach):min(len(list), at+reach+1)] {
				if shared[other] == 0 && other != i {
					met = append(met, other)
				}
				shared[other] += weight
			}
		}
		for _, part := range s.Parts {
			meet(cutBy[part], reach, 2)
		}
		meet(onStock[s.Stock], 2, 1)
		g.neighbours[i] = g.heaviest(i, met, shared)
		for _, other := range met {
			shared[other] = 0
		}
		shared[i], met = 0, met[:0]
	}
	if n <= tabulateUpTo && entries*n <= mostComparisons*4 {
		g.tabulate(cutBy)
	} else {
		g.linkWork = 2 + 2*entries/n
	}
	return g
}

// heaviest picks a step's neighbours, given twice the parts seen to be shared.
func (g *graph) heaviest(step int, others, shared []int) []edge {
	best := make([]edge, 0, mostNeighbours+1)
	for _, other := range others {
		e := edge{step, other, shared[other] / 2}
		if g.steps[step].Stock == g.steps[other].Stock {
			e.link++
		}
		// Ties go round the steps, so that not all choose the same few.
		at, n := len(best), len(g.steps)
		for at > 0 && (best[at-1].link < e.link || best[at-1].link == e.link && (other-step+n)%n < (best[at-1].to-step+n)%n) {
			at--
		}
		if at < mostNeighbours {
			best = slices.Insert(best, at, e)[:min(len(best)+1, mostNeighbours)]
		}
	}
	for i := range best {
		best[i].link = g.model.link(step, best[i].to)
	}
	slices.SortStableFunc(best, heavierFirst)
	return best
}

func heavierFirst(a, b edge) int { return cmp.Compare(b.link, a.link) }

func (g *graph) tabulate(cutBy [][]int) {
	n := len(g.steps)
	g.table = make([]int32, (n+1)*(n+1))
	for i, s := range g.steps {
		row := g.table[i*(n+1):]
		for k := range g.steps {
			if g.steps[k].Stock == s.Stock {
				row[k] = 1
			}
		}
		for _, part := range s.Parts {
			for _, other := range cutBy[part] {
				row[other]++
			}
		}
	}
}

func (g *graph) link(a, b int) int {
	n := len(g.steps)
	switch {
	case g.table != nil:
		return int(g.table[a*(n+1)+b])
	case a == n || b == n:
		return 0
	}
	return g.model.link(a, b)
}

// greedyOrder takes the heaviest links that still make paths, and then joins
// the paths, by ends on the same stock where it can.
func (g *graph) greedyOrder() []int {
	n := len(g.steps)
	edges := slices.Concat(g.neighbours...)
	slices.SortStableFunc(edges, heavierFirst)
	joined, otherEnd := make([][]int, n), make([]int, n)
	for i := range otherEnd {
		otherEnd[i] = i
	}
	join := func(a, b int) bool {
		if len(joined[a]) == 2 || len(joined[b]) == 2 || otherEnd[a] == b {
			return false
		}
		joined[a], joined[b] = append(joined[a], b), append(joined[b], a)
		endA, endB := otherEnd[a], otherEnd[b]
		otherEnd[endA], otherEnd[endB] = endB, endA
		return true
	}
	for _, e := range edges {
		join(e.from, e.to)
	}
	loose := map[int][]int{}
	for step, s := range g.steps {
		ends := slices.DeleteFunc(loose[s.Stock], func(end int) bool { return join(end, step) && len(joined[end]) == 2 })
		if len(joined[step]) < 2 {
			ends = append(ends, step)
		}
		loose[s.Stock] = slices.DeleteFunc(ends, func(end int) bool { return len(joined[end]) == 2 })
	}
	order, placed := make([]int, 0, n), make([]bool, n)
	for start := range n {
		for step := start; len(joined[start]) < 2 && !placed[step]; {
			order, placed[step] = append(order, step), true
			for _, next := range joined[step] {
				if !placed[next] {
					step = next
				}
			}
		}
	}
	return order
}
