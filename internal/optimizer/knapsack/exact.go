package knapsack

import (
	"cmp"
	"math"
	"slices"
	"sort"
)

// closeEnough is the share by which a bound must beat the best choice to be
// worth following. It is above the rounding of a Table's values.
const closeEnough = 1e-7

// exact solves a bounded knapsack at its real sizes, however fine they are:
// bounds, then reduction, then branch and bound, then dominance lists (sections
// 2.1 and 2.2 of Rangel's thesis). Each step has a limit on its work, and the
// ceiling says what is left open.
type exact struct {
	// goods are the copies still to decide, by falling density.
	goods []good
	// room is what the copies that are settled leave, and base their value.
	room int64
	base float64
	// sizes[k] and values[k] are the sums over all copies of the first k goods.
	sizes, values []float64

	// best is the value of chosen.
	best   float64
	chosen []Take
	// open is the highest bound that was not followed.
	open float64
	work int

	settled []Take
	tree    tree
	lists   lists
}

type good struct {
	id             int
	size, copies   int64
	value, density float64
}

// solve improves on a choice of the given items, and returns the best one with
// a value that none exceeds.
func (e *exact) solve(items []Item, among []candidate, capacity int64, start []Take) ([]Take, float64) {
	e.load(items, among, capacity, start)
	ceiling := e.dantzig(0, e.room)
	if !e.promising(ceiling) {
		return e.chosen, max(e.best, ceiling)
	}
	e.reduce(ceiling)
	e.sum()
	e.tree.tabulate(e)
	before := e.open
	if !e.tree.branch(e) {
		ceiling, e.open = min(ceiling, e.open), before
		e.lists.merge(e)
	}
	return e.chosen, max(e.best, min(ceiling, e.open))
}

func (e *exact) load(items []Item, among []candidate, capacity int64, start []Take) {
	e.goods, e.settled, e.room, e.base = e.goods[:0], e.settled[:0], capacity, 0
	for _, c := range among {
		item := items[c.id]
		e.goods = append(e.goods, good{c.id, item.Size, min(item.Copies, capacity/item.Size), item.Value, item.Value / float64(item.Size)})
	}
	slices.SortFunc(e.goods, func(a, b good) int { return cmp.Or(cmp.Compare(b.density, a.density), cmp.Compare(b.size, a.size)) })
	e.chosen, e.best, e.open, e.work = append(e.chosen[:0], start...), 0, 0, 150*len(among)
	for _, take := range start {
		e.best += items[take.ID].Value * float64(take.Copies)
	}
	e.sum()
}

// promising reports whether a bound is worth following, and notes it if not.
func (e *exact) promising(bound float64) bool {
	if bound > e.best*(1+closeEnough) {
		return true
	}
	e.leave(bound)
	return false
}

// leave notes a bound that is not followed.
func (e *exact) leave(bound float64) {
	if bound > e.open {
		e.open = bound
	}
}

func (e *exact) sum() {
	e.sizes, e.values = append(e.sizes[:0], 0), append(e.values[:0], 0)
	for k, g := range e.goods {
		e.sizes = append(e.sizes, e.sizes[k]+float64(g.size)*float64(g.copies))
		e.values = append(e.values, e.values[k]+g.value*float64(g.copies))
	}
}

// critical is the first good from the kth on that greedy packing has no room
// for in full, or the number of goods.
func (e *exact) critical(k int, room int64) int {
	reach := e.sizes[k] + float64(room)
	if k == len(e.goods) || e.sizes[k+1] > reach {
		return k
	}
	return k + sort.Search(len(e.goods)-k, func(n int) bool { return e.sizes[k+n+1] > reach })
}

// dantzig is the most value in a room from the kth good on, if copies could be split.
func (e *exact) dantzig(k int, room int64) float64 {
	s := e.critical(k, room)
	bound := e.values[s] - e.values[k]
	if s < len(e.goods) {
		bound += (float64(room) - (e.sizes[s] - e.sizes[k])) * e.goods[s].density
	}
	return bound
}

// reduce settles the copies that every better choice has or lacks. With λ the
// critical density, each copy by which a choice differs from greedy packing
// takes |value − λ·size| off Dantzig's bound.
func (e *exact) reduce(bound float64) {
	s, critical := e.critical(0, e.room), 0.0
	if s < len(e.goods) {
		critical = e.goods[s].density
	}
	gap, kept := bound-e.best, e.goods[:0]
	for k, g := range e.goods {
		if loss := math.Abs(g.value - critical*float64(g.size)); loss*float64(g.copies) > gap {
			free := int64(gap / loss)
			if fixed := g.copies - free; k < s && fixed > 0 {
				e.settled = append(e.settled, Take{g.id, int(fixed)})
				e.room, e.base = e.room-fixed*g.size, e.base+float64(fixed)*g.value
			}
			g.copies = free
		}
		if g.copies = min(g.copies, e.room/g.size); g.copies > 0 {
			kept = append(kept, g)
		}
	}
	e.goods = kept
}

// choose starts a new best choice with the settled copies.
func (e *exact) choose(value float64) {
	e.best, e.chosen = value, append(e.chosen[:0], e.settled...)
}

// take adds copies of a good to the best choice.
func (e *exact) take(k int, copies int64) {
	id := e.goods[k].id
	if at := slices.IndexFunc(e.chosen, func(t Take) bool { return t.ID == id }); at >= 0 {
		e.chosen[at].Copies += int(copies)
	} else {
		e.chosen = append(e.chosen, Take{id, int(copies)})
	}
}
