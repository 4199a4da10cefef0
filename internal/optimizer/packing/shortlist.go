package packing

import (
	"math"
	"math/bits"
)

// child is a partial plan, stated as one move from a partial plan of the beam.
type child struct {
	parent, pose int32
	board        int16
	how          move
}

type scored struct {
	score float64
	child
}

// shortlist keeps the children with the lowest scores, one of each key.
type shortlist struct {
	// heap has the worst child first.
	heap []scored
	// bar is the score that a child must beat.
	bar float64
	// seen remembers most recent keys. One it forgets only costs a duplicate.
	seen []uint64
}

func newShortlist(width int) shortlist {
	return shortlist{
		heap: make([]scored, 0, width), bar: math.Inf(1),
		seen: make([]uint64, 8<<bits.Len(uint(width))),
	}
}

func (s *shortlist) clear() { s.heap, s.bar = s.heap[:0], math.Inf(1) }

// add takes a child whose score is below the bar.
func (s *shortlist) add(c scored, key uint64) {
	slot := &s.seen[(key^key>>32)&uint64(len(s.seen)-1)]
	if *slot == key {
		return
	}
	*slot = key
	if len(s.heap) == cap(s.heap) {
		s.sink(c)
	} else {
		at := len(s.heap)
		for s.heap = append(s.heap, c); at > 0 && s.heap[(at-1)/2].score < c.score; at = (at - 1) / 2 {
			s.heap[at] = s.heap[(at-1)/2]
		}
		s.heap[at] = c
	}
	if len(s.heap) == cap(s.heap) {
		s.bar = s.heap[0].score
	}
}

// sink puts a child in the place of the worst.
func (s *shortlist) sink(c scored) {
	heap, at := s.heap, 0
	for next := 1; next < len(heap); at, next = next, 2*next+1 {
		if next+1 < len(heap) && heap[next+1].score > heap[next].score {
			next++
		}
		if heap[next].score <= c.score {
			break
		}
		heap[at] = heap[next]
	}
	heap[at] = c
}

// drain empties the list, and returns its children with the best first. They
// last until the next add.
func (s *shortlist) drain() []scored {
	all := s.heap
	for last := len(all) - 1; last > 0; last-- {
		c := all[last]
		all[last], s.heap = all[0], all[:last]
		s.sink(c)
	}
	s.clear()
	return all
}
