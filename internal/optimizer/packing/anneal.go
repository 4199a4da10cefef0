package packing

import "math"

const (
	// heat is the temperature, in mean parts.
	heat = 0.035
	// The energy falls by looseWeight times the square of each leftover, and rises by
	// spreadWeight times the root of each sheet's waste, both in sheets. gatherReach
	// is the most, in mean parts, that these are taken to make up for in one move.
	looseWeight  = 0.7
	spreadWeight = 0.65
	gatherReach  = 0.08
	// With each move that a part is out, its fine rises by the share pressure. With
	// every move, it loses the share relief of what it has risen.
	pressure = 0.0002
	relief   = 0.0002

	// A move takes up to ruinPieces off each of up to ruinSheets. With chance
	// looseBias, a sheet is the one of two with more room.
	ruinSheets = 3
	ruinPieces = 3
	looseBias  = 0.85
	// The chances that a piece is a whole sheet, a strip or a stack, and not one part.
	sheetChance = 0.06
	stripChance = 0.3
	stackChance = 0.3

	// queueExtra is how many lacking items, and how many welcome ones, are tried in one move.
	queueExtra = 9
	// Parts go back by falling energy, which is raised by up to this share at random.
	shuffle = 1.0
	// mostCopies is how many more copies of one item a move may add.
	mostCopies = 64
)

// wish is what the search wants of an item.
type wish struct {
	// need copies must be cut, and up to most are welcome.
	need, most int64
	// fine is the energy of each copy missing to need, and gain what each copy
	// that is cut takes from the energy. Both are in sheets.
	fine, gain float64
	// surcharge is the share by which the fine has risen while the item was out.
	surcharge float64
	// turn is the last move that queued the item, and before what was made of it
	// when that move began.
	turn   int
	before int64
}

func (w *wish) penalty() float64 { return w.fine * (1 + w.surcharge) }

// waiting is an item in the queue of one move.
type waiting struct {
	key  float64
	item int32
}

// annealer ruins and recreates the sheets on a bench, and accepts each result by
// simulated annealing. The energy is the fines less the gains, less a little where
// waste gathers. Fines rise on parts that stay out, until others make way.
type annealer struct {
	workshop
	wishes []wish
	// lacking are the items below their need, and welcome the others below their most.
	lacking, welcome itemSet
	// room is that of the largest sheet, and grain the footprint of a mean part, in sheets.
	room, grain float64

	turn  int
	queue []waiting
}

// move ruins and recreates once.
func (a *annealer) move() {
	a.turn++
	a.ruin()
	a.enqueue()
	allowed := heat * a.grain * a.rand.ExpFloat64()
	if rise, ok := a.recreate(allowed + gatherReach*a.grain); !ok || rise-a.gathered() > allowed {
		a.undo()
		return
	}
	a.commit()
	for _, q := range a.queue {
		a.list(q.item)
	}
}

// gathered is the energy that the move has saved by gathering waste: into large
// leftovers, and onto few sheets.
func (a *annealer) gathered() float64 {
	sum := 0.0
	for _, s := range a.saved {
		sum += a.tidiness(a.bench[s.place]) - a.tidiness(s.layout)
	}
	return sum
}

func (a *annealer) tidiness(l *layout) float64 {
	if len(l.leaves) == 0 {
		return -spreadWeight
	}
	a.work += 10 + 2*len(l.leaves)
	return looseWeight*l.loose/(a.room*a.room) - spreadWeight*math.Sqrt(max(0, 1-l.area()/a.Stock[l.line].Room()))
}

// list files an item by what is made of it.
func (a *annealer) list(item int32) {
	w, made := &a.wishes[item], a.made[item]
	a.lacking.set(item, made < w.need)
	a.welcome.set(item, made >= w.need && made < w.most)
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
		a.wishes[c.item].before++
	}
	a.joinSome(a.lacking.items)
	a.joinSome(a.welcome.items)
	for i := 1; i < len(a.queue); i++ {
		q, at := a.queue[i], i
		for ; at > 0 && a.queue[at-1].key < q.key; at-- {
			a.queue[at] = a.queue[at-1]
		}
		a.queue[at] = q
	}
	a.work += len(a.queue) * (30 + len(a.queue))
}

func (a *annealer) joinSome(items []int32) {
	for k := range min(len(items), queueExtra) {
		if len(items) > queueExtra {
			k = a.rand.IntN(len(items))
		}
		a.join(items[k])
	}
}

func (a *annealer) join(item int32) {
	w := &a.wishes[item]
	if w.turn == a.turn {
		return
	}
	if w.surcharge > 0 {
		w.surcharge /= 1 + relief*float64(a.turn-w.turn)
	}
	if a.lacking.place[item] != 0 {
		w.surcharge += pressure
	}
	w.turn, w.before = a.turn, a.made[item]
	key := w.gain
	if a.made[item] < w.need {
		key += w.penalty()
	}
	a.queue = append(a.queue, waiting{key * (1 + shuffle*a.rand.Float64()), item})
}

// recreate puts the queue's parts back, first those that are needed, and returns
// the rise in energy. It gives up once that is sure to pass the limit.
func (a *annealer) recreate(limit float64) (rise float64, ok bool) {
	// The rise starts as if everything fitted, up to a move's worth of each item.
	for _, q := range a.queue {
		w := &a.wishes[q.item]
		reach := w.before + mostCopies
		rise -= w.penalty()*float64(max(0, min(w.need, reach)-w.before)) + w.gain*float64(min(w.most, reach)-w.before)
	}
	for _, q := range a.queue {
		w := &a.wishes[q.item]
		need := min(w.need, w.before+mostCopies)
		a.putUpTo(q.item, need)
		if rise += w.penalty() * float64(max(0, need-a.made[q.item])); rise > limit {
			return rise, false
		}
	}
	for _, q := range a.queue {
		w := &a.wishes[q.item]
		most := min(w.most, w.before+mostCopies)
		if a.made[q.item] >= w.need {
			a.putUpTo(q.item, most)
		}
		rise += w.gain * float64(most-a.made[q.item])
	}
	return rise, true
}
