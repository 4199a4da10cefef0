package packing

import (
	"math"
	"math/rand/v2"
	"slices"

	"cutplan/internal/optimizer/problem"
)

const (
	// benchMostParts is the most parts on a sheet that is worth reworking part by part.
	benchMostParts = 600
	// lineTries is how many stock lines are drawn to find one for a new sheet.
	lineTries = 12
	// slotTries is how many slots a part tries before defects make it give up.
	slotTries = 3
)

// workshop is a plan under repair. A few of its sheets lie on the bench, where
// parts are taken off and put on, and changes can be undone.
type workshop struct {
	surveyor
	rand *rand.Rand
	// shelved are the steps that are not on the bench.
	shelved []problem.Step
	// bench may hold empty layouts, which are no sheets.
	bench []*layout
	// made counts the copies of each item, and spare the unused sheets of each line.
	made, spare []int64
	// charges are what a sheet of each line takes of the budget.
	charges        []float64
	charge, budget float64
	// worths are what a copy of each item yields. yield is their sum over the plan, and cut
	// the area of its sheets.
	worths     []float64
	yield, cut float64

	// Since the last commit: what the bench held, and the changes to made.
	saved   []savedLayout
	touched []bool
	changes []change
	scrap   []*layout

	work int
}

type savedLayout struct {
	place  int
	layout *layout
}

type change struct {
	item   int32
	copies int32
}

// reset starts from a solution, with an empty bench.
func (w *workshop) reset(s *problem.Solution) {
	w.scrap = append(w.scrap, w.bench...)
	w.bench, w.touched = w.bench[:0], w.touched[:0]
	w.shelved, w.made = append(w.shelved[:0], s.Steps...), append(w.made[:0], s.Made...)
	w.spare, w.charge, w.yield, w.cut = w.spare[:0], 0, 0, 0
	for line, used := range s.Used {
		w.spare = append(w.spare, w.Stock[line].Quantity)
		w.draw(line, used)
	}
	for item, made := range s.Made {
		w.yield += w.worths[item] * float64(made)
	}
	w.work += 5 * (len(s.Steps) + len(s.Made) + len(s.Used))
}

func (w *workshop) blank() *layout {
	if len(w.scrap) == 0 {
		return &layout{}
	}
	l := w.scrap[len(w.scrap)-1]
	w.scrap = w.scrap[:len(w.scrap)-1]
	*l = layout{tree: tree{leaves: l.leaves[:0]}, slots: l.slots[:0]}
	return l
}

// vacancy is a place on the bench that holds no sheet.
func (w *workshop) vacancy() int {
	for place, l := range w.bench {
		if len(l.leaves) == 0 {
			return place
		}
	}
	w.bench, w.touched = append(w.bench, w.blank()), append(w.touched, false)
	return len(w.bench) - 1
}

// unshelve puts one sheet of a step on the bench. Once its pieces are pushed
// together, parts may lie on defects: with force these come off, and without
// the sheet stays where it is.
func (w *workshop) unshelve(step int, force bool) bool {
	pattern := w.shelved[step].Pattern
	if pattern.Parts() > benchMostParts {
		return false
	}
	place := w.vacancy()
	l := w.bench[place]
	l.line, l.leaves = pattern.Stock, w.leavesOf(l.leaves, pattern.Blocks)
	w.work += 300 + 120*len(l.leaves)
	ok := w.derive(&l.tree, w.firsts) && !l.tooDeep()
	if ok && !force {
		_, ok = w.settle(&l.tree)
	}
	if !ok {
		l.leaves = l.leaves[:0]
		return false
	}
	if w.shelved[step].Count--; w.shelved[step].Count == 0 {
		last := len(w.shelved) - 1
		w.shelved[step], w.shelved = w.shelved[last], w.shelved[:last]
	}
	w.tidy(l)
	return true
}

// shelve takes a sheet off the bench.
func (w *workshop) shelve(place int) {
	if l := w.bench[place]; len(l.leaves) > 0 {
		w.shelved = append(w.shelved, w.step(l))
		w.scrap = append(w.scrap, l)
		w.bench[place] = w.blank()
	}
}

func (w *workshop) step(l *layout) problem.Step {
	w.settle(&l.tree)
	w.work += 300 + 60*len(l.leaves)
	return problem.Step{Pattern: l.pattern(), Count: 1}
}

// steps is the whole plan.
func (w *workshop) steps() []problem.Step {
	steps := append(make([]problem.Step, 0, len(w.shelved)+len(w.bench)), w.shelved...)
	for _, l := range w.bench {
		if len(l.leaves) > 0 {
			steps = append(steps, w.step(l))
		}
	}
	return steps
}

// touch is the layout at a place, saved for undo.
func (w *workshop) touch(place int) *layout {
	if !w.touched[place] {
		old := w.bench[place]
		w.touched[place], w.bench[place] = true, w.blank()
		w.bench[place].copyFrom(old)
		w.saved = append(w.saved, savedLayout{place, old})
		w.work += 30 + 3*len(old.leaves)
	}
	return w.bench[place]
}

// commit keeps the changes made since the last commit or undo.
func (w *workshop) commit() {
	for _, s := range w.saved {
		w.touched[s.place], w.scrap = false, append(w.scrap, s.layout)
	}
	w.saved, w.changes = w.saved[:0], w.changes[:0]
}

func (w *workshop) undo() {
	for k, s := range w.saved {
		l := w.bench[s.place]
		if len(l.leaves) > 0 {
			w.draw(l.line, -1)
		}
		if len(s.layout.leaves) > 0 {
			w.draw(s.layout.line, 1)
		}
		w.bench[s.place], w.saved[k].layout = s.layout, l
	}
	for _, c := range w.changes {
		w.made[c.item] -= int64(c.copies)
		w.yield -= w.worths[c.item] * float64(c.copies)
	}
	w.commit()
}

func (w *workshop) draw(line int, sheets int64) {
	w.spare[line] -= sheets
	w.charge += w.charges[line] * float64(sheets)
	w.cut += w.Stock[line].Area * float64(sheets)
}

func (w *workshop) note(item, copies int32) {
	w.made[item] += int64(copies)
	w.yield += w.worths[item] * float64(copies)
	w.changes = append(w.changes, change{item, copies})
}

// take removes a run of leaves. The layout is out of date until tidy.
func (w *workshop) take(l *layout, from, to int) {
	for i := from; i < to; i++ {
		w.note(l.leaves[i].item, -1)
	}
	l.remove(from, to)
}

// tidy takes off the parts that defects push over the edge, finds the slots,
// and returns the sheet to stock if it is empty.
func (w *workshop) tidy(l *layout) {
	for len(w.Stock[l.line].Defects) > 0 {
		outside, ok := w.settled(l)
		if ok {
			break
		}
		w.take(l, outside, outside+1)
	}
	if len(l.leaves) == 0 {
		w.draw(l.line, -1)
		l.slots, l.widest, l.loose = l.slots[:0], pair{}, 0
		return
	}
	w.survey(l)
	w.work += 30 + 8*len(l.leaves) + 10*len(w.pieces)
}

func (w *workshop) settled(l *layout) (outside int, ok bool) {
	w.work += len(l.leaves) * (15 + 2*len(w.Stock[l.line].Defects))
	return w.settle(&l.tree)
}

// choice is a pose in a slot of the layout at a place.
type choice struct {
	place int
	slot  *slot
	pose  *pose
	loss  float64
}

// putUpTo adds copies of an item until the plan has so many, or one finds no room.
func (w *workshop) putUpTo(item int32, copies int64) {
	for room := true; room && w.made[item] < copies; {
		room = w.put(item)
	}
}

// put adds a copy of an item where it takes least from the leftovers, or else on a
// new sheet if the budget has one.
func (w *workshop) put(item int32) bool {
	floor := math.Inf(-1)
	for range slotTries {
		c := w.bestSlot(item, floor)
		if c.slot == nil {
			break
		}
		if w.insert(w.touch(c.place), int(c.slot.before), leaf{pose: *c.pose, cut: int32(c.slot.cut)}) {
			return true
		}
		floor = c.loss
	}
	return w.putAlone(item)
}

func (w *workshop) bestSlot(item int32, floor float64) choice {
	best, poses, work := choice{loss: math.Inf(1)}, w.posesOf(item), 20
	limited := w.mostKinds < len(w.Items)
	for k := range poses {
		o := &poses[k]
		length, width := o.size[0], o.size[1]
		work += 2 * len(w.bench)
		for place, l := range w.bench {
			if (l.widest[0]-length)|(l.widest[1]-width) < 0 || limited && l.kinds >= w.mostKinds && !l.holds(item) {
				continue
			}
			work += 5 + 2*len(l.slots)
			for i := range l.slots {
				at := &l.slots[i]
				if (at.room[0]-length)|(at.room[1]-width) < 0 || at.strict && !w.allows(l, at, o) {
					continue
				}
				work += 15
				if loss := at.loss(o); loss < best.loss && loss > floor {
					best = choice{place, at, o, loss}
				}
			}
		}
	}
	w.work += work
	return best
}

// insert adds a leaf, unless defects leave no room for it.
func (w *workshop) insert(l *layout, before int, f leaf) bool {
	l.leaves = append(l.leaves, f)
	copy(l.leaves[before+1:], l.leaves[before:])
	l.leaves[before] = f
	if len(w.Stock[l.line].Defects) > 0 {
		if _, ok := w.settled(l); !ok {
			l.leaves = slices.Delete(l.leaves, before, before+1)
			return false
		}
	}
	w.note(f.item, 1)
	w.survey(l)
	w.work += 40 + 8*len(l.leaves) + 10*len(w.pieces)
	return true
}

// putAlone starts a sheet of some line that the budget allows.
func (w *workshop) putAlone(item int32) bool {
	poses, lines := w.posesOf(item), len(w.Stock)
	first := w.rand.IntN(lines)
	for try := range min(lines, lineTries) {
		line := (first + try) % lines
		if w.spare[line] <= 0 || w.charge+w.charges[line] > w.budget {
			continue
		}
		turn := w.rand.IntN(len(poses))
		for k := range poses {
			o := poses[(turn+k)%len(poses)]
			if !o.size.within(sheetSize(&w.Stock[line])) {
				continue
			}
			l := w.touch(w.vacancy())
			l.line, l.axis = line, w.firsts[w.rand.IntN(len(w.firsts))]
			if w.insert(l, 0, leaf{pose: o, cut: 1}) {
				w.draw(line, 1)
				return true
			}
		}
	}
	return false
}
