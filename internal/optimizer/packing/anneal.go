package packing

import (
	"math"
	"slices"
)

const (
	// heat is the temperature, in mean parts.
	heat = 0.035
	// looseWeight is the energy of a leftover as large as a sheet, and looseReach
	// the most, in mean parts, that leftovers are taken to make up for in one move.
	looseWeight = 0.7
	looseReach  = 0.13

	// A move takes up to ruinPieces off each of up to ruinSheets. With chance
	// looseBias, a sheet is the one of two with more room.
	ruinSheets = 3
	ruinPieces = 3
	looseBias  = 0.85
	// The chances that a piece is a whole sheet, a strip or a stack, and not one part.
	sheetChance = 0.06
	stripChance = 0.3
	stackChance = 0.3

	// queueExtra is how many items that were already out are tried in one move.
	queueExtra = 9
	// Parts go back by falling energy, which is raised by up to this share at random.
	shuffle = 1.0
	// blinkChance is the chance that a part overlooks a slot.
	blinkChance = 0.005
)

// wish is what the search wants of an item.
type wish struct {
	// need copies must be cut, and up to most are welcome.
	need, most int64
	// fine is the energy of each copy missing to need, and gain what each copy
	// that is cut takes from the energy. Both are in sheets.
	fine, gain float64
	// listed says that the item is among the annealer's wanted.
	listed bool
	// turn is the last move that queued the item.
	turn int
}

// waiting is an item in the queue of one move.
type waiting struct {
	key  float64
	item int32
}

// annealer ruins and recreates the sheets on a bench, and accepts each result by
// simulated annealing. The energy is the fines less the gains, less a little for
// large leftovers. Fines rise on parts that stay out, until others make way.
type annealer struct {
	workshop
	wishes []wish
	// wanted holds every item that is below its most, those below their need first.
	wanted []int32
	// missing is the number of copies below need.
	missing int64
	// room is that of the largest sheet, and grain the footprint of a mean part, in sheets.
	room, grain float64

	turn  int
	queue []waiting
	// before is made as it was when the move began, for the items in the queue.
	before []int64
}

// move ruins and recreates once, and reports whether it keeps the result.
func (a *annealer) move() bool {
	a.turn++
	a.ruin()
	a.enqueue()
	allowed := -heat * a.grain * math.Log(1-a.rand.Float64())
	rise, ok := a.recreate(allowed + looseReach*a.grain)
	if !ok || rise-looseWeight*a.loosened()/(a.room*a.room) > allowed {
		a.undo()
		return false
	}
	a.commit()
	for _, q := range a.queue {
		need := a.wishes[q.item].need
		a.missing += max(0, need-a.made[q.item]) - max(0, need-a.before[q.item])
		a.list(q.item)
	}
	a.wanted = slices.DeleteFunc(a.wanted, func(item int32) bool {
		w := &a.wishes[item]
		w.listed = a.made[item] < w.most
		return !w.listed
	})
	a.work += 2 * len(a.wanted)
	return true
}

func (a *annealer) list(item int32) {
	if w := &a.wishes[item]; !w.listed && a.made[item] < w.most {
		w.listed, a.wanted = true, append(a.wanted, item)
	}
}

// ruin takes a few random pieces off a few sheets.
func (a *annealer) ruin() {
	for sheets := 1 + a.rand.IntN(ruinSheets); sheets > 0 && len(a.bench) > 0; sheets-- {
		place := a.rand.IntN(len(a.bench))
		if other := a.rand.IntN(len(a.bench)); a.rand.Float64() < looseBias && a.bench[other].loose > a.bench[place].loose {
			place = other
		}
		if len(a.bench[place].leaves) == 0 {
			continue
		}
		l := a.touch(place)
		for pieces := 1 + a.rand.IntN(ruinPieces); pieces > 0 && len(l.leaves) > 0; pieces-- {
			from, stage := a.rand.IntN(len(l.leaves)), mostDepth
			switch r := a.rand.Float64(); {
			case r < sheetChance:
				from, stage = 0, 0
			case r < sheetChance+stripChance:
				stage = 1
			case r < sheetChance+stripChance+stackChance:
				stage = 2
			}
			for from > 0 && int(l.leaves[from].cut) > stage {
				from--
			}
			a.take(l, from, pieceEnd(l.leaves, from, stage))
		}
		a.tidy(l)
	}
	a.work += 150
}

// enqueue lines up the parts that came off and some that were already out.
func (a *annealer) enqueue() {
	a.queue = a.queue[:0]
	for _, c := range a.changes {
		a.join(c.item)
		a.before[c.item]++
	}
	if len(a.wanted) <= queueExtra {
		for _, item := range a.wanted {
			a.join(item)
		}
	} else {
		for range queueExtra {
			a.join(a.wanted[a.rand.IntN(len(a.wanted))])
		}
	}
	for i := 1; i < len(a.queue); i++ {
		q, at := a.queue[i], i
		for ; at > 0 && a.queue[at-1].key < q.key; at-- {
			a.queue[at] = a.queue[at-1]
		}
		a.queue[at] = q
	}
	a.work += len(a.queue) * (30 + len(a.queue))
}

func (a *annealer) join(item int32) {
	w := &a.wishes[item]
	if w.turn == a.turn {
		return
	}
	w.turn, a.before[item] = a.turn, a.made[item]
	key := w.gain
	if a.made[item] < w.need {
		key += w.fine
	}
	a.queue = append(a.queue, waiting{key * (1 + shuffle*a.rand.Float64()), item})
}

// recreate puts the queue's parts back, first those that are needed, and returns
// the rise in energy. It gives up once that is sure to pass the limit.
func (a *annealer) recreate(limit float64) (rise float64, ok bool) {
	// The rise starts as if everything fitted, up to a move's worth of each item.
	const mostCopies = 64
	goal := func(item int32, wish int64) int64 { return min(wish, a.before[item]+mostCopies) }
	for _, q := range a.queue {
		w := &a.wishes[q.item]
		rise -= w.fine*float64(max(0, goal(q.item, w.need)-a.before[q.item])) + w.gain*float64(goal(q.item, w.most)-a.before[q.item])
	}
	blink := uint64(math.Ldexp(blinkChance, 64))
	for _, q := range a.queue {
		w := &a.wishes[q.item]
		need := goal(q.item, w.need)
		for a.made[q.item] < need && a.put(q.item, blink) {
		}
		if rise += w.fine * float64(max(0, need-a.made[q.item])); rise > limit {
			return rise, false
		}
	}
	for _, q := range a.queue {
		w := &a.wishes[q.item]
		most := goal(q.item, w.most)
		for a.made[q.item] >= w.need && a.made[q.item] < most && a.put(q.item, blink) {
		}
		rise += w.gain * float64(most-a.made[q.item])
	}
	return rise, true
}
