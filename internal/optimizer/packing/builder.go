package packing

import (
	"slices"

	"cutplan/internal/optimizer/problem"
)

// defectTries is how many poses are tried in a gap before its defect is cut out.
const defectTries = 8

// nearlyAsWell is how well a larger part must span a strip, against the part
// that spans it best, to be laid first.
const nearlyAsWell = 0.9

// gap is a free rectangle that cuts of one stage divide along an axis.
type gap struct {
	at, size    pair
	stage, axis int
	// kind is the only item that may lie here, if bound is set.
	kind  int32
	bound bool
}

// between is the part of the gap from one place on its axis to another.
func (g gap) between(from, to int64) gap {
	g.at[g.axis], g.size[g.axis] = from, to-from
	return g
}

func (g gap) end() int64 { return g.at[g.axis] + g.size[g.axis] }

// builder fills the gaps of one sheet greedily with the items still wanted.
// It lays whole grids at a time, so its work does not grow with quantities.
type builder struct {
	*model
	// left is how many more copies of each item may be laid.
	left []int64
	// ranked is the order of preference. Unless strict, it only proposes, and
	// the pose that wastes least is taken.
	ranked *index
	strict bool
	sides  [2]*index

	// mostOpen limits the items that are open: on the sheet, or held open by the
	// steps around it.
	mostOpen int
	open     []int32
	held     []bool

	defects              []problem.Defect
	blocks               []problem.Block
	copies               []int64
	parts, kinds, strips int
	area                 float64
}

// mark is a state of the sheet that undo returns to.
type mark struct {
	blocks, strips int
	area           float64
}

func newBuilder(m *model, score []float64, strict bool) *builder {
	n := len(m.Items)
	b := &builder{
		model: m, ranked: byScore(m.poses, score), strict: strict, mostOpen: n,
		sides: [2]*index{bySide(m.poses, 0), bySide(m.poses, 1)},
		left:  make([]int64, n), held: make([]bool, n), copies: make([]int64, n),
	}
	if m.Rules.MaxOpenStacks > 0 {
		b.mostOpen = m.Rules.MaxOpenStacks
	}
	return b
}

// want sets how many more copies of an item may be laid.
func (b *builder) want(item int32, copies int64) {
	if shown := copies > 0; shown != (b.left[item] > 0) {
		for id := b.firstPose[item]; id < b.firstPose[item+1]; id++ {
			b.ranked.show(id, shown)
			b.sides[0].show(id, shown)
			b.sides[1].show(id, shown)
		}
	}
	b.left[item] = copies
}

// count notes that the sheet has gained, or lost, copies of an item.
func (b *builder) count(item int32, copies int64) {
	if b.copies[item] == 0 {
		b.kinds++
		if !b.held[item] {
			b.open = append(b.open, item)
		}
	}
	b.parts += int(copies)
	if b.copies[item] += copies; b.copies[item] == 0 {
		b.kinds--
		if !b.held[item] {
			b.close(item)
		}
	}
}

func (b *builder) close(item int32) {
	at := len(b.open) - 1
	for b.open[at] != item {
		at--
	}
	b.open = slices.Delete(b.open, at, at+1)
}

// hold keeps an item's stack open, or lets it close, between two sheets.
func (b *builder) hold(item int32, held bool) {
	switch {
	case held == b.held[item]:
	case held:
		b.open = append(b.open, item)
	default:
		b.close(item)
	}
	b.held[item] = held
}

func (b *builder) add(block problem.Block) {
	item, copies := int32(block.Item), int64(block.Columns*block.Rows)
	b.blocks = append(b.blocks, block)
	b.area += b.Items[item].Footprint() * float64(copies)
	b.count(item, copies)
	b.want(item, b.left[item]-copies)
}

func (b *builder) mark() mark { return mark{len(b.blocks), b.strips, b.area} }

func (b *builder) undo(to mark) {
	for _, block := range slices.Backward(b.blocks[to.blocks:]) {
		item, copies := int32(block.Item), int64(block.Columns*block.Rows)
		b.count(item, -copies)
		b.want(item, b.left[item]+copies)
	}
	b.blocks, b.strips, b.area = b.blocks[:to.blocks], to.strips, to.area
}

// admits reports whether the limits on kinds and stacks let the item on the sheet.
func (b *builder) admits(item int32) bool {
	return b.copies[item] > 0 || b.kinds < b.mostKinds && (b.held[item] || len(b.open) < b.mostOpen)
}

// full reports whether the limits on parts and strips forbid using the gap.
func (b *builder) full(g *gap) bool {
	return b.parts >= b.mostParts || g.stage == 1 && b.strips >= b.mostStrips
}

// fits reports whether a pose may lie in a gap, defects aside.
func (b *builder) fits(o *pose, g *gap) bool {
	across := 1 - g.axis
	return o.size.within(g.size) && (!g.bound || o.item == g.kind) &&
		(!b.exact || g.stage < b.stages || o.size[across] == g.size[across])
}

// pick is the first pose of an index, from a rank on, that may go in the gap.
func (b *builder) pick(x *index, g *gap, from int32) (id int32, ok bool) {
	among := b.open
	switch {
	case g.bound:
		among = []int32{g.kind}
	case b.kinds >= b.mostKinds || len(b.open) >= b.mostOpen:
	case b.exact && g.stage == b.stages:
		return b.pickExact(x, g, from)
	default:
		return x.find(g.size, from)
	}
	for _, item := range among {
		if b.left[item] == 0 || !b.admits(item) {
			continue
		}
		for k := b.firstPose[item]; k < b.firstPose[item+1]; k++ {
			if x.rank[k] >= from && (!ok || x.rank[k] < x.rank[id]) && b.fits(&b.poses[k], g) {
				id, ok = k, true
			}
		}
	}
	return id, ok
}

// pickExact is pick among the poses that span the gap exactly.
func (b *builder) pickExact(x *index, g *gap, from int32) (id int32, ok bool) {
	side := b.sides[1-g.axis]
	for k, more := side.find(g.size, 0); more && b.fits(&b.poses[k], g); k, more = side.find(g.size, side.rank[k]+1) {
		if x.rank[k] >= from && (!ok || x.rank[k] < x.rank[id]) {
			if id, ok = k, true; x == side {
				break
			}
		}
	}
	return id, ok
}

// spot is the first place along the gap where a pose lies on no defect. At the
// last stage it stays on the gap's edge, or it would start a strip of its own.
func (b *builder) spot(o *pose, g *gap) (best pair, ok bool) {
	across := 1 - g.axis
	best = slide(b.defects, g.at, o.size, g.axis)
	for i := 0; i < len(b.defects) && best != g.at && g.stage < b.stages; i++ {
		at := g.at
		_, at[across] = span(&b.defects[i], across)
		if at[across] <= g.at[across] || at[across]+o.size[across] > g.at[across]+g.size[across] {
			continue
		}
		if at = slide(b.defects, at, o.size, g.axis); at[g.axis] < best[g.axis] {
			best = at
		}
	}
	return best, best[g.axis]+o.size[g.axis] <= g.end()
}

// fill lays slices in a gap until nothing more fits.
func (b *builder) fill(g gap) {
	for !b.full(&g) {
		id, ok := b.pick(b.sides[1-g.axis], &g, 0)
		if !ok {
			return
		}
		if d := hit(b.defects, g.at, g.size); d != nil {
			g = b.dodge(g, d)
			continue
		}
		if b.strict {
			id, _ = b.pick(b.ranked, &g, 0)
		} else {
			id = b.choose(&g, id)
		}
		g = b.lay(g, &b.poses[id], g.at)
	}
}

// dodge lays one slice in a gap that has a defect, or else fills the gap up to
// the defect. It returns the rest of the gap.
func (b *builder) dodge(g gap, d *problem.Defect) gap {
	x, from := b.sides[1-g.axis], int32(0)
	if b.strict || g.stage == 1 {
		x = b.ranked
	}
	for range defectTries {
		id, ok := b.pick(x, &g, from)
		if !ok {
			break
		}
		if at, ok := b.spot(&b.poses[id], &g); ok {
			return b.lay(g, &b.poses[id], at)
		}
		from = x.rank[id] + 1
	}
	begin, end := span(d, g.axis)
	if cut := min(begin, end); cut > g.at[g.axis] {
		b.fill(g.between(g.at[g.axis], cut))
	}
	return g.between(end, g.end())
}

// lay cuts a slice as thick as the pose from the gap, at the given place, and
// fills it. It repeats the slice while it can, and returns the rest of the gap.
func (b *builder) lay(g gap, o *pose, at pair) gap {
	start, thick := b.mark(), o.size[g.axis]
	b.slice(&g, o, at)
	rest := g.between(at[g.axis]+thick, g.end())
	if times := b.repeats(start, &rest, thick); times > 0 {
		b.repeat(start, &rest, thick, times)
		rest = g.between(rest.at[g.axis]+times*thick, g.end())
	}
	if at[g.axis] > g.at[g.axis] {
		b.fill(g.between(g.at[g.axis], at[g.axis]))
	}
	return rest
}

// slice lays a row of the pose across the gap, and fills what the row leaves.
func (b *builder) slice(g *gap, o *pose, at pair) {
	if g.stage == 1 {
		b.strips++
	}
	copies := pair{1, 1}
	if g.stage == b.stages {
		b.add(o.block(at, copies))
		return
	}
	across := 1 - g.axis
	inner := g.between(at[g.axis], at[g.axis]+o.size[g.axis])
	inner.stage, inner.axis, inner.kind, inner.bound = g.stage+1, across, o.item, b.uniform
	row := o.size
	row[across] = inner.end() - at[across]
	for d := hit(b.defects, at, row); d != nil; d = hit(b.defects, at, row) {
		begin, _ := span(d, across)
		row[across] = begin - at[across]
	}
	copies[across] = min(row[across]/o.size[across], b.left[o.item], int64(b.mostParts-b.parts))
	b.add(o.block(at, copies))
	b.fill(inner.between(at[across]+copies[across]*o.size[across], inner.end()))
	if at[across] > inner.at[across] {
		b.fill(inner.between(inner.at[across], at[across]))
	}
}

// repeats is how often the slice laid since start can be laid again in the gap.
func (b *builder) repeats(start mark, g *gap, thick int64) int64 {
	if g.size[g.axis] < thick || hit(b.defects, g.at, g.size) != nil {
		return 0
	}
	times, parts, blocks := g.size[g.axis]/thick, 0, b.blocks[start.blocks:]
	for i := 0; i < len(blocks) && times > 0; i++ {
		copies := 0
		for _, other := range blocks {
			if other.Item == blocks[i].Item {
				copies += other.Columns * other.Rows
			}
		}
		times = min(times, b.left[blocks[i].Item]/int64(copies))
		parts += blocks[i].Columns * blocks[i].Rows
	}
	if g.stage == 1 {
		times = min(times, int64(b.mostStrips-b.strips))
	}
	return min(times, int64((b.mostParts-b.parts)/parts))
}

// repeat lays the slice again, as taller grids where its blocks span it.
func (b *builder) repeat(start mark, g *gap, thick, times int64) {
	if g.stage == 1 {
		b.strips += int(times)
	}
	for _, block := range b.blocks[start.blocks:] {
		length, width := b.Items[block.Item].Size(block.Turned)
		place, copies, size := &block.X, &block.Columns, length
		if g.axis == 1 {
			place, copies, size = &block.Y, &block.Rows, width
		}
		grids := times
		if size*int64(*copies) == thick {
			grids, *copies = 1, *copies*int(times)
		}
		for range grids {
			*place += thick
			b.add(block)
		}
	}
}

// choose tries a few poses as the next slice of a gap with no defect, and is
// the one whose slice is densest. The widest is the pose that best spans the gap.
func (b *builder) choose(g *gap, widest int32) int32 {
	if g.stage > 2 || g.stage == b.stages {
		if g.stage == 1 {
			widest, _ = b.pick(b.ranked, g, 0)
		}
		return widest
	}
	largest, _ := b.pick(b.ranked, g, 0)
	if g.stage == 2 {
		return b.denser(g, widest, largest)
	}
	thickest, _ := b.pick(b.sides[g.axis], g, 0)
	return b.densest(g, b.poses[largest].item, thickest)
}

// denser is the one of two poses whose copies better span the gap.
func (b *builder) denser(g *gap, one, other int32) int32 {
	reach := func(id int32) int64 {
		o, across := &b.poses[id], 1-g.axis
		return o.size[across] * min(b.left[o.item], g.size[across]/o.size[across])
	}
	if one != other && float64(reach(other)) >= nearlyAsWell*float64(reach(one)) {
		return other
	}
	return one
}

// densest is the pose, of an item's own and one other, that opens the densest strip.
func (b *builder) densest(g *gap, item, other int32) int32 {
	var few [3]int32
	tries := few[:0]
	for id := b.firstPose[item]; id < b.firstPose[item+1]; id++ {
		if id != other && b.fits(&b.poses[id], g) {
			tries = append(tries, id)
		}
	}
	if tries = append(tries, other); len(tries) == 1 {
		return other
	}
	best, most, start := other, 0.0, b.mark()
	for _, id := range tries {
		thick := b.poses[id].size[g.axis]
		b.slice(g, &b.poses[id], g.at)
		rest := g.between(g.at[g.axis]+thick, g.end())
		if _, more := b.pick(b.sides[1-g.axis], &rest, 0); !more || b.full(&rest) {
			thick = g.size[g.axis]
		}
		if density := (b.area - start.area) / float64(thick); density > most {
			best, most = id, density
		}
		b.undo(start)
	}
	return best
}
