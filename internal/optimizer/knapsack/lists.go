package knapsack

// mostStates keeps the dominance lists under two milliseconds.
const mostStates = 100_000

// lists is dynamic programming on the choices that no other beats in both size
// and value (Horowitz and Sahni), less those that a bound rules out (Toth). It
// wins where many small goods make equal sums, which a tree visits one by one.
type lists struct {
	states, next []state
	links        []link
}

// state is a choice among the goods so far. A list stands by rising size and value.
type state struct {
	size  int64
	value float64
	// last is one more than the index of the choice's last link, or zero.
	last int32
}

type link struct {
	good, before int32
	copies       int64
}

func (l *lists) merge(e *exact) {
	l.states, l.links = append(l.states[:0], state{value: e.base}), l.links[:0]
	visited := 0
	for k, g := range e.goods {
		// Batches of 1, 2, 4… and the rest make up every count.
		for left, batch := g.copies, int64(1); left > 0; left, batch = left-batch, 2*batch {
			if visited += len(l.states); visited > mostStates {
				for _, s := range l.states {
					e.leave(s.value + e.tree.bound(e, k, e.room-s.size))
				}
				e.work += 20 * visited
				return
			}
			batch = min(batch, left)
			if batch < left {
				l.extend(e, k, batch, k)
			} else {
				l.extend(e, k, batch, k+1)
			}
		}
	}
	e.work += 20 * visited
}

// extend merges the list with itself plus a batch of the kth good. The goods
// from rest on are still to come.
func (l *lists) extend(e *exact, k int, batch int64, rest int) {
	size, value := batch*e.goods[k].size, float64(batch)*e.goods[k].value
	without, with, top := l.states, l.states, -1.0
	for len(with) > 0 && with[len(with)-1].size+size > e.room {
		with = with[:len(with)-1]
	}
	l.next = l.next[:0]
	for len(without)+len(with) > 0 {
		var s state
		takes := len(without) == 0 || len(with) > 0 && with[0].size+size < without[0].size
		if takes {
			s, with = state{with[0].size + size, with[0].value + value, with[0].last}, with[1:]
		} else {
			s, without = without[0], without[1:]
		}
		if s.value <= top {
			continue
		}
		top = s.value
		if !e.promising(s.value+e.tree.bound(e, rest, e.room-s.size)) && s.value <= e.best {
			continue
		}
		if takes {
			l.links = append(l.links, link{int32(k), s.last, batch})
			s.last = int32(len(l.links))
		}
		if n := len(l.next); n > 0 && l.next[n-1].size == s.size {
			l.next = l.next[:n-1]
		}
		l.next = append(l.next, s)
	}
	l.states, l.next = l.next, l.states
	if n := len(l.states); n > 0 && l.states[n-1].value > e.best {
		e.choose(l.states[n-1].value)
		for at := l.states[n-1].last; at > 0; at = l.links[at-1].before {
			e.take(int(l.links[at-1].good), l.links[at-1].copies)
		}
	}
}
