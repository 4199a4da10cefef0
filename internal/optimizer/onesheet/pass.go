package onesheet

import (
	"cmp"
	"slices"
	"sort"

	"cutplan/internal/optimizer/problem"
	"cutplan/internal/optimizer/search"
)

const (
	// passBytes is the most memory for a pass's rectangles. Growing a slice and
	// waiting for the collector can take it to three times as much.
	passBytes  = 72 << 20
	buildBytes = 48
	// anyJoin is an along that no node has.
	anyJoin = 2
)

// build is a rectangle of parts that keeps the caps.
type build struct {
	// worth is at the goods' reduced values, and value at their real ones.
	worth, value int64
	// key identifies the parts.
	key uint64
	node
	parts int32
}

// span is a range of builds, by falling worth.
type span struct{ from, to int32 }

func (s span) len() int { return int(s.to - s.from) }

// stock are the best builds of one length and up to some width, by falling worth.
type stock struct {
	builds []int32
	// lost is one more than the best worth that there was no room for, or zero.
	lost int64
}

// line is where builds are laid in a row. A row starts with its widest build,
// so that it stays on one line as it grows.
type line struct {
	axis  *axis
	along int
	// builds are the rows that end at each position.
	builds []span
	// groups are what a row may be extended by, by rising size.
	groups []group
}

type group struct {
	size   int32
	best   int64
	builds []int32
}

// pass combines rectangles from the smallest up (Wang). It keeps only those
// whose worth, with the best that a table can put around them, reaches a
// target, and of those the best few in each cell. It is exact if no cell
// overflows, and a beam search otherwise.
type pass struct {
	task  *search.Task
	model *model
	width int
	// target is the least value of interest.
	target int64
	// lost bounds the value of the patterns that were lost to overflow.
	lost int64
	// halted is set when the task has ended or the memory is full.
	halted bool

	builds []build
	// counts holds a tally for each build.
	counts []uint64
	seen   seen
	bytes  int
	work   int

	// end is the cell in which builds are whole patterns and need not be kept.
	end cell
	// The cell in hand: its candidates must be worth at least floor.
	cell       cell
	around     int64
	floor      int64
	room       int
	candidates []build
	sum        []uint64
}

// run searches a model's table, which must be filled and surrounded, and
// reports whether it came to the end.
func (p *pass) run(m *model, target int64, width int) bool {
	p.model, p.target, p.width, p.lost, p.halted, p.bytes = m, target, width, 0, false, 0
	p.end = cell{}
	p.builds, p.counts, p.sum = p.builds[:0], p.counts[:0], make([]uint64, m.tally.words)
	for i, shape := range m.sheet.shapes {
		p.builds = append(p.builds, build{
			worth: m.worths[shape.good], value: m.sheet.goods[shape.good].value, key: problem.Token(shape.good),
			node: node{first: int32(i), along: leaf}, parts: 1,
		})
		p.counts = m.tally.appendOne(p.counts, shape.good)
	}
	return m.table.combine(p)
}

func (p *pass) spend(work int) bool {
	p.halted = !p.task.Spend(p.work+work) || p.halted || p.bytes+buildBytes*len(p.candidates) > passBytes || p.seen.full()
	p.work = 0
	return !p.halted
}

func (p *pass) tallyOf(id int32) []uint64 {
	words := len(p.sum)
	return p.counts[int(id)*words:][:words]
}

// open starts on a cell, unless nothing in it can reach the target.
func (p *pass) open(c cell, inside, around int64, room int) bool {
	around += p.model.rent
	if inside+around < p.target || p.halted {
		return false
	}
	p.cell, p.around, p.floor, p.room, p.candidates = c, around, p.target-around, room, p.candidates[:0]
	p.work += 30
	return true
}

// seed enters builds that start a row in the cell.
func (p *pass) seed(spans []span) {
	for _, s := range spans {
		for id := s.from; id < s.to && p.builds[id].worth >= p.floor; id++ {
			copy(p.sum, p.tallyOf(id))
			p.consider(p.builds[id])
		}
	}
}

// extend enters the rows of a line that reach the cell with one more build.
func (p *pass) extend(l *line, at int32) {
	a := l.axis
	size, before := a.points[at], a.points[at-1]
	for g := range l.groups {
		group := &l.groups[g]
		for from := a.below[size-group.size]; from > 0 && a.points[from]+group.size > before; from-- {
			if rows := l.builds[from]; rows.len() > 0 && p.builds[rows.from].worth+group.best >= p.floor {
				p.pair(rows, group, l.along)
			}
		}
	}
	p.work += 7 * len(l.groups)
}

func (p *pass) pair(rows span, g *group, along int) {
	tally := &p.model.tally
	for first := rows.from; first < rows.to && !p.halted; first++ {
		row, held := &p.builds[first], p.tallyOf(first)
		if row.worth+g.best < p.floor {
			return
		}
		for _, second := range g.builds {
			next := &p.builds[second]
			if row.worth+next.worth < p.floor {
				break
			}
			p.work += 7 + len(held)
			if tally.add(p.sum, held, p.tallyOf(second)) {
				p.consider(build{
					worth: row.worth + next.worth, value: row.value + next.value, key: row.key + next.key,
					node: node{first, second, int8(along)}, parts: row.parts + next.parts,
				})
			}
		}
		if p.work > search.Millisecond/4 {
			p.spend(0)
		}
	}
}

// consider enters a build, whose tally is in sum, as a candidate for the cell.
func (p *pass) consider(b build) {
	m := p.model
	p.work += 5
	if int(b.parts) > m.sheet.partLimit {
		return
	}
	if limit := m.sheet.typeLimit; min(int(b.parts), len(m.sheet.goods)) > limit && m.tally.types(p.sum) > limit {
		return
	}
	if b.value > m.best {
		m.improve(b.value, func(id int32) node {
			if id == nothing {
				return b.node
			}
			return p.builds[id].node
		}, nothing)
		p.target = max(p.target, m.best+m.sheet.step)
		p.floor = max(p.floor, p.target-p.around)
	}
	if p.cell == p.end {
		return
	}
	p.work += 50
	if p.seen.covers(b.key, p.cell) {
		return
	}
	p.work += 20 + 2*len(m.sheet.goods)
	if !m.tally.reaches(p.sum, p.cell, p.target-b.value) {
		return
	}
	if p.candidates = append(p.candidates, b); len(p.candidates) > 2*p.room {
		p.thin()
	}
}

// thin sorts the candidates and keeps those that the cell has room for.
func (p *pass) thin() {
	slices.SortFunc(p.candidates, func(a, b build) int {
		if a.worth != b.worth {
			return cmp.Compare(b.worth, a.worth)
		}
		return cmp.Compare(b.value, a.value)
	})
	p.work += 60 * len(p.candidates)
	if len(p.candidates) > p.room {
		worth := p.candidates[p.room].worth
		p.lost, p.floor = max(p.lost, worth+p.around), max(p.floor, worth+1)
		p.candidates = p.candidates[:p.room]
	}
}

// close ends the cell, and returns its builds.
func (p *pass) close() span {
	p.thin()
	from := int32(len(p.builds))
	for _, b := range p.candidates {
		if b.along == leaf {
			copy(p.sum, p.tallyOf(b.first))
		} else {
			p.model.tally.add(p.sum, p.tallyOf(b.first), p.tallyOf(b.second))
		}
		p.builds, p.counts = append(p.builds, b), append(p.counts, p.sum...)
	}
	p.bytes += len(p.candidates) * (buildBytes + 8*len(p.sum))
	p.work += 30 * len(p.candidates)
	return span{from, int32(len(p.builds))}
}

// restock adds builds to a stock, but for those that are rows along skip: a row
// can be added one member at a time.
func (p *pass) restock(old stock, spans []span, skip int8, room int) stock {
	for _, s := range spans {
		merged, rest := make([]int32, 0, min(room+1, len(old.builds)+s.len())), old.builds
		for id := s.from; len(merged) <= room && (id < s.to || len(rest) > 0); {
			switch {
			case id < s.to && p.builds[id].along == skip:
				id++
			case id < s.to && (len(rest) == 0 || p.builds[id].worth > p.builds[rest[0]].worth):
				merged = append(merged, id)
				id++
			default:
				merged, rest = append(merged, rest[0]), rest[1:]
			}
		}
		if len(merged) > room {
			old.lost, merged = max(old.lost, p.builds[merged[room]].worth+1), merged[:room]
		}
		old.builds = merged
		p.work += 40 + 5*len(merged)
	}
	return old
}

// supply lets the rows of a line be extended by the builds of a stock that can
// reach the target from the cell in hand, and returns those.
func (p *pass) supply(l *line, at int32, s stock) stock {
	if s.lost > 0 {
		p.lost = max(p.lost, s.lost-1+p.around)
	}
	s.builds = s.builds[:sort.Search(len(s.builds), func(i int) bool {
		return p.builds[s.builds[i]].worth+p.around < p.target
	})]
	if len(s.builds) > 0 {
		l.groups = append(l.groups, group{l.axis.points[at], p.builds[s.builds[0]].worth, s.builds})
		p.bytes += 8 + len(s.builds)
	}
	return s
}
