package onesheet

import (
	"slices"

	"cutplan/internal/optimizer/search"
)

// freeTable is Beasley's recursion for any number of stages: a cell holds one
// part, or is cut in two either way.
type freeTable struct {
	task  *search.Task
	sheet *sheet
	grid  grid
	// inside and around are indexed by y, then x.
	inside, around [][]int64
	// pieces are those of the lines along each axis.
	pieces [2][][]piece
	// upright are the pieces along y once more, by their y and with their x as
	// source, so that filling a line reads the table in order.
	upright [][]piece
	// shapes are those of each line along x.
	shapes [][]int32
	worths []int64
}

func newFreeTable(t *search.Task, s *sheet, g grid) *freeTable {
	columns, rows := len(g.axes[0].points), len(g.axes[1].points)
	table := &freeTable{
		task: t, sheet: s, grid: g, shapes: make([][]int32, rows), upright: make([][]piece, rows),
		pieces: [2][][]piece{make([][]piece, rows), make([][]piece, columns)},
	}
	for shape := range int32(len(s.shapes)) {
		y := g.cellOf(shape)[1]
		table.shapes[y] = append(table.shapes[y], shape)
	}
	return table
}

func (t *freeTable) lines() [][]int64 {
	lines := make([][]int64, len(t.grid.axes[1].points))
	for y := range lines {
		lines[y] = make([]int64, len(t.grid.axes[0].points))
	}
	return lines
}

func (t *freeTable) at(c cell) int64 { return t.inside[c[1]][c[0]] }

func (t *freeTable) fill(worths []int64) (int64, bool) {
	if t.worths = worths; t.inside == nil {
		t.inside = t.lines()
	}
	xs, ys := t.grid.axes[0], t.grid.axes[1]
	for x := range t.pieces[1] {
		t.pieces[1][x] = t.pieces[1][x][:0]
	}
	stacked := make([]int64, len(xs.points))
	for y := int32(1); y <= ys.last(); y++ {
		line, pieces, upright := t.inside[y], t.pieces[0][y][:0], t.upright[y][:0]
		work := 12*len(line) + t.stack(stacked, y)
		clear(line)
		for _, shape := range t.shapes[y] {
			x := t.grid.cellOf(shape)[0]
			line[x] = max(line[x], worths[t.sheet.shapes[shape].good])
		}
		for x := int32(1); x <= xs.last(); x++ {
			beside, tried := bestCut(xs, line, pieces, xs.points[x])
			beside = max(beside, line[x-1])
			line[x] = max(line[x], beside, stacked[x])
			if line[x] > beside {
				pieces = append(pieces, piece{line[x], xs.points[x], x})
			}
			if line[x] > stacked[x] {
				t.pieces[1][x] = append(t.pieces[1][x], piece{line[x], ys.points[y], y})
				upright = append(upright, piece{line[x], ys.points[y], x})
			}
			work += tried
		}
		t.pieces[0][y], t.upright[y] = pieces, upright
		if !t.task.Spend(work) {
			return 0, false
		}
	}
	return t.at(t.grid.whole()), true
}

// stack finds the best worth of each cell of a line if it is cut along x.
func (t *freeTable) stack(best []int64, y int32) (work int) {
	ys := t.grid.axes[1]
	copy(best, t.inside[y-1])
	for lower := int32(1); 2*ys.points[lower] <= ys.points[y]; lower++ {
		rest := t.inside[ys.rest(y, lower)]
		for _, p := range t.upright[lower] {
			best[p.source] = max(best[p.source], p.worth+rest[p.source])
		}
		work += 3 + 3*len(t.upright[lower])/2
	}
	return work
}

func (t *freeTable) trace(k *sketch) int32 { return t.traceCell(k, t.grid.whole()) }

func (t *freeTable) traceCell(k *sketch, c cell) int32 {
	worth := t.at(c)
	if worth == 0 {
		return nothing
	}
	for along := range c {
		for t.at(oriented(along, c[along]-1, c[1-along])) == worth {
			c[along]--
		}
	}
	for along, a := range t.grid.axes {
		for _, p := range t.pieces[along][c[1-along]] {
			if p.source >= c[along] {
				break
			}
			if rest := oriented(along, a.rest(c[along], p.source), c[1-along]); p.worth+t.at(rest) == worth {
				return k.join(t.traceCell(k, rest), t.traceCell(k, oriented(along, p.source, c[1-along])), along)
			}
		}
	}
	for _, shape := range t.shapes[c[1]] {
		if t.grid.cellOf(shape) == c && t.worths[t.sheet.shapes[shape].good] == worth {
			return k.part(shape)
		}
	}
	return nothing
}

func (t *freeTable) surround(floor int64) bool {
	xs, ys := t.grid.axes[0], t.grid.axes[1]
	if t.around == nil {
		t.around = t.lines()
	}
	upper := slices.Repeat([]int64{dead}, len(xs.points))
	for _, line := range t.around {
		copy(line, upper)
	}
	t.around[ys.last()][xs.last()] = 0
	for y := ys.last(); y > 0; y-- {
		line, longer := t.around[y], int64(dead)
		work := 8 * len(line)
		for x := xs.last(); x > 0; x-- {
			worth := max(line[x], longer, upper[x])
			if worth > longer && worth+t.inside[y][x] >= floor {
				work += spread(xs, line, t.pieces[0][y], xs.points[x], worth)
			}
			if worth > upper[x] && worth+t.inside[y][x] >= floor {
				for _, p := range t.pieces[1][x] {
					if p.source >= y {
						break
					}
					rest := t.around[ys.below[ys.points[y]-p.size]]
					rest[x] = max(rest[x], worth+p.worth)
					work += 3
				}
			}
			line[x], longer = worth, worth
		}
		if upper = line; !t.task.Spend(work) {
			return false
		}
	}
	return true
}

func (t *freeTable) combine(p *pass) bool {
	xs, ys := t.grid.axes[0], t.grid.axes[1]
	row := line{axis: xs, along: 0, builds: make([]span, len(xs.points))}
	columns := make([]line, len(xs.points))
	// lower and left are the pieces of the cells below and to the left.
	lower, seeds := make([]stock, len(xs.points)), make([][]span, len(xs.points))
	p.seen.reset()
	p.end = t.grid.whole()
	for y := int32(1); y <= ys.last(); y++ {
		for _, shape := range t.shapes[y] {
			x := t.grid.cellOf(shape)[0]
			seeds[x] = append(seeds[x], span{shape, shape + 1})
		}
		row.groups = row.groups[:0]
		clear(row.builds)
		var left stock
		for x := int32(1); x <= xs.last(); x++ {
			parts := seeds[x]
			seeds[x] = parts[:0]
			if !p.open(cell{x, y}, t.inside[y][x], t.around[y][x], p.width) {
				lower[x], left = stock{}, stock{}
				continue
			}
			column := &columns[x]
			if column.builds == nil {
				*column = line{axis: ys, along: 1, builds: make([]span, len(ys.points))}
			}
			p.seed(parts)
			p.extend(&row, x)
			p.extend(column, y)
			made := p.close()
			row.builds[x], column.builds[y] = made, made
			if made.len() > 0 {
				lower[x] = p.restock(lower[x], []span{made}, 0, p.width)
				left = p.restock(left, []span{made}, 1, p.width)
			}
			lower[x], left = p.supply(&row, x, lower[x]), p.supply(column, y, left)
		}
		if !p.spend(4 * len(xs.points)) {
			return false
		}
	}
	return true
}
