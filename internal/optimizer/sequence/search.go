package sequence

import "math/rand/v2"

const (
	// workPerStep and mostWork set the search's effort, in a tour's units.
	workPerStep = 25_000
	mostWork    = 60_000_000
	// kickReach is the longest stretch that a kick moves.
	kickReach = 25
)

// A search improves a tour by sequential 2-opt and 3-opt moves along neighbour
// lists, Or-opt among them, and kicks it out of each local optimum.
type search struct {
	*tour
	stackLimit int
	// tidying also takes moves that save no setup but lower the open stacks.
	tidying bool
	// gain is the weight of links won since the last kick.
	gain    int
	queue   []int
	queued  []bool
	maxWork int
}

func (m *model) searchOrder(given []int, stackLimit int) []int {
	g := newGraph(m)
	start := g.greedyOrder()
	if m.openStacks(start) > stackLimit || m.saved(start) < m.saved(given) {
		start = given
	}
	s := &search{tour: newTour(g, start), stackLimit: stackLimit, queued: make([]bool, len(start)+1)}
	if stackLimit < m.parts {
		s.countStacks()
	}
	budget := min(mostWork, workPerStep*len(start))
	s.maxWork = budget * 3 / 4
	s.wake(s.at...)
	s.descend()
	for random := rand.New(rand.NewPCG(1, 1)); s.work < s.maxWork; {
		s.gain, s.history = 0, s.history[:0]
		s.kick(random)
		if s.descend(); s.gain < 0 {
			s.undo(0)
		}
	}
	s.countStacks()
	s.tidying, s.maxWork = true, s.work+budget/4
	s.wake(s.at...)
	s.descend()
	return s.at[1:]
}

// wake queues steps whose edges are worth another look.
func (s *search) wake(steps ...int) {
	for _, step := range steps {
		if !s.queued[step] {
			s.queued[step], s.queue = true, append(s.queue, step)
		}
	}
}

func (s *search) descend() {
	for len(s.queue) > 0 && s.work < s.maxWork {
		step := s.queue[0]
		s.queue, s.queued[step] = s.queue[1:], false
		if !s.improve(step, 1) {
			s.improve(step, -1)
		}
	}
}

// kick swaps two stretches that lie side by side: a double bridge.
func (s *search) kick(random *rand.Rand) {
	n := len(s.at)
	reach := min(kickReach, n/3)
	first := random.IntN(n)
	second := first + 1 + random.IntN(reach)
	third := second + 1 + random.IntN(reach)
	a, b, c, d, e, f := s.at[first], s.at[(first+1)%n], s.at[second%n], s.at[(second+1)%n], s.at[third%n], s.at[(third+1)%n]
	s.work += 20
	s.swap(a, b, c, d, e, f)
	gain := s.link(a, d) + s.link(e, b) + s.link(c, f) - s.link(a, b) - s.link(c, d) - s.link(e, f)
	s.keep(0, gain, a, b, c, d, e, f)
}

// swap turns a b…c d…e f into a d…e b…c f.
func (s *search) swap(a, b, c, d, e, f int) {
	s.exchange(a, b, e, f)
	s.exchange(a, e, d, c)
	s.exchange(e, c, b, f)
}

// worthwhile reports whether a move with this gain is to be tried.
func (s *search) worthwhile(gain int) bool { return gain > 0 || gain == 0 && s.tidying }

// improve looks for a move that drops the edge from t2 back to t1. As in Lin and
// Kernighan (1973), it adds t2–t3, drops t3–t4, and either closes the tour or
// goes one step deeper.
func (s *search) improve(t2, direction int) bool {
	t1 := s.beside(t2, -direction)
	dropped := s.link(t1, t2)
	for _, added := range s.neighbours[t2] {
		t3 := added.to
		if !s.worthwhile(added.link-dropped) || s.work > s.maxWork {
			break
		}
		if t3 == t1 || t3 == s.beside(t2, direction) {
			continue
		}
		s.work += 6 + 3*s.linkWork
		t4 := s.beside(t3, -direction)
		open := added.link - dropped - s.link(t3, t4)
		if gain, since := open+s.link(t4, t1), len(s.history); s.worthwhile(gain) {
			if s.exchange(t1, t2, t4, t3); s.keep(since, gain, t1, t2, t3, t4) {
				return true
			}
		}
		if s.deepen(t1, t2, t3, t4, open, direction) {
			return true
		}
		t4 = s.beside(t3, direction)
		if s.reconnect(t1, t2, t3, t4, added.link-dropped-s.link(t3, t4), direction) {
			return true
		}
	}
	return false
}

// deepen follows a 2-opt move with a second one.
func (s *search) deepen(t1, t2, t3, t4, open, direction int) bool {
	for _, added := range s.neighbours[t4] {
		t5 := added.to
		if !s.worthwhile(open + added.link) {
			break
		}
		t6 := s.beside(t5, -direction)
		if s.between(t2, t5, t4, direction) {
			t6 = s.beside(t5, direction)
		}
		s.work += 4 + 2*s.linkWork
		if t5 == t1 || t5 == t3 || t6 == t4 {
			continue
		}
		if gain, since := open+added.link-s.link(t5, t6)+s.link(t6, t1), len(s.history); s.worthwhile(gain) {
			s.exchange(t1, t2, t4, t3)
			if s.exchange(t1, t4, t6, t5); s.keep(since, gain, t1, t2, t3, t4, t5, t6) {
				return true
			}
		}
	}
	return false
}

// reconnect opens the loop that the edge t2–t3 has closed, at t5, and puts it
// back between t1 and t4.
func (s *search) reconnect(t1, t2, t3, t4, open, direction int) bool {
	for _, added := range s.neighbours[t4] {
		t5 := added.to
		if !s.worthwhile(open + added.link) {
			break
		}
		if s.work += 3; t5 == t3 || !s.between(t2, t5, t3, direction) {
			continue
		}
		s.work += 4 + 4*s.linkWork
		t6, since := s.beside(t5, direction), len(s.history)
		if gain := open + added.link - s.link(t5, t6) + s.link(t6, t1); s.worthwhile(gain) {
			if s.swap(t1, t2, t5, t6, t3, t4); s.keep(since, gain, t1, t2, t3, t4, t5, t6) {
				return true
			}
		}
		t6 = s.beside(t5, -direction)
		if gain := open + added.link - s.link(t5, t6) + s.link(t6, t1); t5 != t2 && s.worthwhile(gain) {
			s.exchange(t1, t2, t6, t5)
			if s.exchange(t2, t5, t3, t4); s.keep(since, gain, t1, t2, t3, t4, t5, t6) {
				return true
			}
		}
	}
	return false
}

// keep accepts the move made since a length of the history, or takes it back
// for the stacks that it opens.
func (s *search) keep(since, gain int, ends ...int) bool {
	if s.stacks != nil {
		changed := s.changed(since)
		mostBefore, before := s.stacks.crowding(changed)
		s.recount(changed)
		most, after := s.stacks.crowding(changed)
		if most > s.stackLimit || s.tidying && gain == 0 && (most > mostBefore || after >= before) {
			s.undo(since)
			return false
		}
	}
	s.gain += gain
	s.wake(ends...)
	return true
}
