package packing

import (
	"cmp"
	"slices"

	"cutplan/internal/optimizer/problem"
)

// leaf is one part in a cut tree. A tree is its leaves in cutting order: each
// piece of stage s begins at a leaf whose cut is s or less.
type leaf struct {
	pose
	at pair
	// cut is the stage that parts the leaf from the one before. It is 1 for the first.
	cut int32
}

// tree is a pattern with the cuts that free its parts.
type tree struct {
	line int
	// axis is the one along which the strips follow one another.
	axis   int
	leaves []leaf
}

// axisOf is the axis along which the pieces of a stage follow one another.
func (t *tree) axisOf(stage int) int { return t.axis ^ (stage-1)&1 }

// pieceEnd is where the piece of a stage ends that holds leaves[from].
func pieceEnd(leaves []leaf, from, stage int) int {
	to := from + 1
	for to < len(leaves) && int(leaves[to].cut) > stage {
		to++
	}
	return to
}

// reach is the farthest that any of the leaves extends along an axis.
func reach(leaves []leaf, axis int) int64 {
	far := int64(0)
	for i := range leaves {
		far = max(far, leaves[i].at[axis]+leaves[i].size[axis])
	}
	return far
}

// leavesOf appends the parts of blocks, with no cuts yet.
func (m *model) leavesOf(leaves []leaf, blocks []problem.Block) []leaf {
	for _, b := range blocks {
		length, width := m.Items[b.Item].Size(b.Turned)
		o := pose{pair{length, width}, int32(b.Item), b.Turned}
		for row := range int64(b.Rows) {
			for column := range int64(b.Columns) {
				leaves = append(leaves, leaf{pose: o, at: pair{b.X + column*length, b.Y + row*width}})
			}
		}
	}
	return leaves
}

// derive puts a tree's leaves in cutting order and sets their cuts, for the
// first of the axes along which they keep the rules on cuts. Each stage makes
// every cut that it can, which needs the fewest stages.
func (m *model) derive(t *tree, axes []int) bool {
	for _, t.axis = range axes {
		if m.split(t.leaves, t.axis, 1) {
			return true
		}
	}
	return false
}

func (m *model) split(leaves []leaf, axis, stage int) bool {
	slices.SortFunc(leaves, func(a, b leaf) int { return cmp.Compare(a.at[axis], b.at[axis]) })
	across, pieces := 1-axis, 0
	for from, to := 0, 0; from < len(leaves); from = to {
		for far := leaves[from].at[axis] + 1; to < len(leaves) && leaves[to].at[axis] < far; to++ {
			far = max(far, leaves[to].at[axis]+leaves[to].size[axis])
		}
		piece := leaves[from:to]
		switch pieces++; {
		case stage == 1 && pieces > m.mostStrips:
			return false
		case stage == 1 && m.uniform && slices.ContainsFunc(piece, func(l leaf) bool { return l.item != piece[0].item }):
			return false
		case len(piece) > 1:
			if stage == m.stages || stage > 1 && len(piece) == len(leaves) || !m.split(piece, across, stage+1) {
				return false
			}
		case m.exact && stage == m.stages:
			if piece[0].at[across] != leaves[0].at[across] || piece[0].size[across] != leaves[0].size[across] {
				return false
			}
		}
		piece[0].cut = int32(stage)
	}
	return true
}

func (t *tree) pattern() *problem.Pattern { return problem.NewPattern(t.line, t.blocks()) }

// blocks are the leaves, with runs of equal parts joined.
func (t *tree) blocks() []problem.Block {
	blocks := make([]problem.Block, 0, len(t.leaves))
	for _, l := range t.leaves {
		blocks = append(blocks, l.block(l.at, pair{1, 1}))
		for n := len(blocks); n > 1 && absorb(&blocks[n-2], blocks[n-1], l.size); n-- {
			blocks = blocks[:n-1]
		}
	}
	return blocks
}

// absorb extends a block by the next one, if together they are one grid.
func absorb(b *problem.Block, next problem.Block, size pair) bool {
	switch {
	case b.Item != next.Item || b.Turned != next.Turned:
		return false
	case b.Y == next.Y && b.Rows == next.Rows && b.X+int64(b.Columns)*size[0] == next.X:
		b.Columns += next.Columns
	case b.X == next.X && b.Columns == next.Columns && b.Y+int64(b.Rows)*size[1] == next.Y:
		b.Rows += next.Rows
	default:
		return false
	}
	return true
}

// remove takes out a run of leaves.
func (t *tree) remove(from, to int) {
	for i := from; i < to && to < len(t.leaves); i++ {
		t.leaves[to].cut = min(t.leaves[to].cut, t.leaves[i].cut)
	}
	t.leaves = append(t.leaves[:from], t.leaves[to:]...)
}

// settle pushes every piece towards the origin, and every part past the defects
// in its way. It returns the first leaf that then passes the sheet's edge, if any.
func (m *model) settle(t *tree) (outside int, ok bool) {
	// open are the pieces that hold the last leaf, by stage: where each begins,
	// and how far it extends.
	type extent struct{ from, to pair }
	var few [mostDepth + 1]extent
	stock, open := &m.Stock[t.line], few[:1]
	for i := range t.leaves {
		l := &t.leaves[i]
		stage := int(l.cut)
		for len(open) <= stage {
			open = append(open, open[len(open)-1])
		}
		open = open[:stage+1]
		axis := t.axisOf(stage)
		l.at = open[stage-1].from
		l.at[axis] = open[stage-1].to[axis]
		if hit(stock.Defects, l.at, l.size) != nil {
			l.at = m.dodged(stock, l, axis)
		}
		to := pair{l.at[0] + l.size[0], l.at[1] + l.size[1]}
		if !to.within(sheetSize(stock)) {
			return i, false
		}
		open[stage] = extent{l.at, to}
		for s := range stage {
			open[s].to = pair{max(open[s].to[0], to[0]), max(open[s].to[1], to[1])}
		}
	}
	return 0, true
}

// dodged is where a leaf that begins a piece goes to avoid defects. A new strip
// would rather start farther in than leave a gap as long as the sheet.
func (m *model) dodged(stock *problem.Stock, l *leaf, axis int) pair {
	if across := 1 - axis; l.cut == 1 {
		if at := slide(stock.Defects, l.at, l.size, across); at[across]+l.size[across] <= sheetSize(stock)[across] {
			return at
		}
	}
	return slide(stock.Defects, l.at, l.size, axis)
}
