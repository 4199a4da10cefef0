package sequence

// A tour is an order of the steps that changes by reversing stretches, and can
// take changes back. The empty step stays at place 0.
type tour struct {
	*graph
	at, place []int
	// history lists the reversals since the last commit.
	history []stretch
	// stacks is nil while open stacks are of no concern.
	stacks *stackCount
	// work is what has been spent, in units of a few nanoseconds.
	work int
}

// A stretch is the places from one to another, both included.
type stretch struct {
	from, to int
}

func newTour(g *graph, order []int) *tour {
	t := &tour{graph: g, at: append([]int{len(order)}, order...), place: make([]int, len(order)+1)}
	for place, step := range t.at {
		t.place[step] = place
	}
	return t
}

// beside is the next step, in the direction +1 or −1.
func (t *tour) beside(step, direction int) int {
	switch place := t.place[step] + direction; place {
	case -1:
		return t.at[len(t.at)-1]
	case len(t.at):
		return t.at[0]
	default:
		return t.at[place]
	}
}

// between reports whether b is met on the way from a to c, both included.
func (t *tour) between(a, b, c, direction int) bool {
	from, at, to := t.place[a], t.place[b], t.place[c]
	if direction < 0 {
		from, to = to, from
	}
	if from <= to {
		return from <= at && at <= to
	}
	return at >= from || at <= to
}

// exchange is a 2-opt move: it replaces the edges ab and cd with the one other
// pair that makes a tour.
func (t *tour) exchange(a, b, c, d int) {
	first, second := t.edgePlace(a, b), t.edgePlace(c, d)
	s := stretch{min(first, second) + 1, max(first, second)}
	if s.from < s.to {
		t.reverse(s)
		t.history = append(t.history, s)
	}
}

func (t *tour) edgePlace(a, b int) int {
	if t.beside(a, 1) == b {
		return t.place[a]
	}
	return t.place[b]
}

func (t *tour) reverse(s stretch) {
	t.work += (s.to - s.from) / 4
	for i, k := s.from, s.to; i < k; i, k = i+1, k-1 {
		a, b := t.at[k], t.at[i]
		t.at[i], t.at[k], t.place[a], t.place[b] = a, b, i, k
	}
}

// changed is the stretch that holds every change since a length of the history.
func (t *tour) changed(since int) stretch {
	all := stretch{len(t.at), 0}
	for _, s := range t.history[since:] {
		all = stretch{min(all.from, s.from), max(all.to, s.to)}
	}
	return all
}

func (t *tour) undo(since int) {
	all := t.changed(since)
	for i := len(t.history) - 1; i >= since; i-- {
		t.reverse(t.history[i])
	}
	t.history = t.history[:since]
	if t.stacks != nil {
		t.recount(all)
	}
}

// stackCount follows the open stacks along a tour.
type stackCount struct {
	// first and last are places, by part.
	first, last []int
	// open is by place, and carried is how many of those were open before it.
	open, carried []int
}

func (t *tour) countStacks() {
	t.stacks = &stackCount{
		first: make([]int, t.parts), last: make([]int, t.parts),
		open: make([]int, len(t.at)), carried: make([]int, len(t.at)+1),
	}
	for part := range t.parts {
		t.stacks.first[part] = len(t.at)
	}
	t.recount(stretch{1, len(t.at) - 1})
}

// recount follows a change of order inside a stretch. What is open outside it,
// and whether a part begins before it or ends after it, cannot have changed.
func (t *tour) recount(s stretch) {
	c := t.stacks
	for place := s.from; place <= s.to; place++ {
		parts := t.steps[t.at[place]].Parts
		t.work += 2 + 2*len(parts)
		for _, part := range parts {
			if c.first[part] >= s.from {
				c.first[part] = len(t.at)
			}
			if c.last[part] <= s.to {
				c.last[part] = place
			}
		}
	}
	for place := s.from; place <= s.to; place++ {
		open, closing := c.carried[place], 0
		for _, part := range t.steps[t.at[place]].Parts {
			if c.first[part] > place {
				c.first[part] = place
				open++
			}
			if c.last[part] == place {
				closing++
			}
		}
		c.open[place], c.carried[place+1] = open, open-closing
	}
}

// crowding gives the most stacks open in a stretch, and a sum that falls as
// fewer places come near that.
func (c *stackCount) crowding(s stretch) (most int, sum float64) {
	for place := s.from; place <= s.to; place++ {
		square := float64(c.open[place] * c.open[place])
		most, sum = max(most, c.open[place]), sum+float64(square*square)
	}
	return most, sum
}
