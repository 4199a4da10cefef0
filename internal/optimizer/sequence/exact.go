package sequence

import (
	"math"
	"math/bits"
	"slices"
)

// exactUpTo keeps the tables of the exact method at 2^16 · 16 entries.
const exactUpTo = 16

// An outlook is the best way to cut the remaining steps, packed so that less is
// better: the links forgone in its high half, the most open stacks in its low.
type outlook uint64

const (
	stackBits          = 32
	stackMask  outlook = 1<<stackBits - 1
	impossible outlook = 1 << 62
)

// exact is Held and Karp's recursion (1962) over the set of steps done and the
// last of them. The open stacks at a step depend on that set alone, so they fit
// in it too. Urgency is settled afterwards, along the best orders only.
type exact struct {
	n, all, parts int
	// forgone is what a link falls short of the heaviest. Row n is the start.
	forgone [exactUpTo + 1][exactUpTo]outlook
	// within counts, for a set of steps, the parts that no other step cuts.
	within []int32
	best   []outlook
	// urgent are the sets of steps that cut the most urgent parts.
	urgent []int
	// delays and waiting are filled on demand; zero is not yet known.
	delays, waiting []float64
	stackLimit      outlook
}

func (m *model) exactOrder(stackLimit int) []int {
	e := newExact(m)
	e.stackLimit = outlook(stackLimit)
	e.fill()
	e.stackLimit = e.best[0] & stackMask
	order := make([]int, e.n)
	done, last := 0, e.n
	for place := range order {
		last, _ = e.choose(done, last)
		order[place], done = last, done|1<<last
	}
	return order
}

func newExact(m *model) *exact {
	n := len(m.steps)
	e := &exact{
		n: n, all: 1<<n - 1, parts: m.parts, within: make([]int32, 1<<n), best: make([]outlook, (n+1)<<n),
		delays: make([]float64, (n+1)<<n), waiting: make([]float64, 1<<n),
	}
	cutBy := make([]int, m.parts)
	for i, s := range m.steps {
		for _, part := range s.Parts {
			cutBy[part] |= 1 << i
		}
		for k := range n {
			e.forgone[i][k] = outlook(m.parts+1-m.link(i, k)) << stackBits
		}
	}
	// Parts further down than this would be lost in the rounding of a delay.
	const mostUrgent = 48
	for _, steps := range cutBy {
		if e.within[steps]++; e.within[steps] == 1 && len(e.urgent) < mostUrgent {
			e.urgent = append(e.urgent, steps)
		}
	}
	for step := range n {
		for set := range e.within {
			if set>>step&1 == 1 {
				e.within[set] += e.within[set^1<<step]
			}
		}
	}
	return e
}

// state indexes the tables. The start, with nothing done, is state 0.
func (e *exact) state(done, last int) int {
	if done == 0 {
		return 0
	}
	return done*(e.n+1) + last
}

// through is the outlook if a step is cut next, its own link aside.
func (e *exact) through(done, next int) outlook {
	after := done | 1<<next
	open := outlook(e.parts - int(e.within[done]+e.within[e.all^after]))
	if open > e.stackLimit {
		return impossible
	}
	rest := e.best[e.state(after, next)]
	return rest&^stackMask | max(rest&stackMask, open)
}

func (e *exact) fill() {
	var steps [exactUpTo]int
	var outlooks [exactUpTo]outlook
	for done := e.all - 1; done >= 0; done-- {
		count := 0
		for left := uint(e.all ^ done); left != 0; left &= left - 1 {
			steps[count] = bits.TrailingZeros(left)
			outlooks[count] = e.through(done, steps[count])
			count++
		}
		lasts := uint(done)
		if done == 0 {
			lasts = 1 << e.n
		}
		for ; lasts != 0; lasts &= lasts - 1 {
			last, best := bits.TrailingZeros(lasts), impossible
			forgone := &e.forgone[last]
			for i, next := range steps[:count] {
				best = min(best, outlooks[i]+forgone[next%exactUpTo])
			}
			e.best[e.state(done, last)] = best
		}
	}
}

// choose finds the next step with the least delay, of those that keep to the
// fewest setups and open stacks.
func (e *exact) choose(done, last int) (step int, delay float64) {
	delay = math.Inf(1)
	target := e.best[e.state(done, last)] &^ stackMask
	for left := uint(e.all ^ done); left != 0; left &= left - 1 {
		next := bits.TrailingZeros(left)
		rest := e.through(done, next) + e.forgone[last][next]
		if rest&^stackMask != target || rest&stackMask > e.stackLimit {
			continue
		}
		if d := e.delay(done|1<<next, next); d < delay {
			step, delay = next, d
		}
	}
	return step, delay
}

// delay sums, over the steps to come, the weights of the unfinished parts. Each
// part outweighs all the less urgent ones, however long those wait.
func (e *exact) delay(done, last int) float64 {
	if done == e.all {
		return 0
	}
	known := &e.delays[e.state(done, last)]
	if *known != 0 {
		return *known
	}
	if e.waiting[done] == 0 {
		weight := 1.0
		for _, steps := range slices.Backward(e.urgent) {
			if weight *= exactUpTo + 1; steps&^done != 0 {
				e.waiting[done] += weight
			}
		}
		e.waiting[done]++
	}
	_, rest := e.choose(done, last)
	*known = e.waiting[done] + rest
	return *known
}
