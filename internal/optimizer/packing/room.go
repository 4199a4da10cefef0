package packing

import "cutplan/internal/optimizer/problem"

// derived are the cut trees of a pattern, one for each first axis that keeps the rules.
func (m *model) derived(pattern *problem.Pattern) []tree {
	var trees []tree
	for k := range m.firsts {
		t := tree{line: pattern.Stock, leaves: m.leavesOf(make([]leaf, 0, pattern.Parts()), pattern.Blocks)}
		if m.derive(&t, m.firsts[k:k+1]) {
			trees = append(trees, t)
		}
	}
	return trees
}

// strips is the number of pieces that the first stage cuts.
func (t *tree) strips() int {
	strips := 0
	for i := range t.leaves {
		if t.leaves[i].cut == 1 {
			strips++
		}
	}
	return strips
}

// visitor is told of the room in a tree whose parts stay where they are.
type visitor struct {
	// gap is called for each free rectangle that can take parts.
	gap func(gap)
	// place is called for each leaf, with the room from its corner to the next piece.
	place func(*leaf, gap)
}

func (m *model) walk(t *tree, v visitor) {
	m.walkPiece(t.leaves, gap{size: sheetSize(&m.Stock[t.line]), stage: 1, axis: t.axis}, v)
}

func (m *model) walkPiece(leaves []leaf, g gap, v visitor) {
	free, across := g.at[g.axis], 1-g.axis
	var alone *leaf
	// finish deals with what lies between the last piece and the given place.
	finish := func(next int64) {
		if v.gap != nil && next > free {
			v.gap(g.between(free, next))
		}
		if v.place != nil && alone != nil {
			cell := g.between(alone.at[g.axis], next)
			cell.at[across], cell.size[across] = alone.at[across], g.at[across]+g.size[across]-alone.at[across]
			v.place(alone, cell)
		}
	}
	for len(leaves) > 0 {
		piece, begin := leaves[:pieceEnd(leaves, 0, g.stage)], g.end()
		leaves = leaves[len(piece):]
		for i := range piece {
			begin = min(begin, piece[i].at[g.axis])
		}
		finish(begin)
		free, alone = reach(piece, g.axis), nil
		inner, within := g.between(begin, free), v
		inner.stage, inner.axis, inner.kind, inner.bound = g.stage+1, across, piece[0].item, m.uniform
		if len(piece) == 1 {
			alone, within.place = &piece[0], nil
		}
		// Around a lone part, the stage after its own has nothing left to find.
		if g.stage < m.stages && (len(piece) > 1 || piece[0].size[across] < g.size[across]) {
			m.walkPiece(piece, inner, within)
		}
	}
	finish(g.end())
}

// looseness is the sum of the squares of the gaps' areas, which is high when
// they are few and large.
func (m *model) looseness(t *tree) float64 {
	sum := 0.0
	m.walk(t, visitor{gap: func(g gap) { sum += g.size.area() * g.size.area() }})
	return sum
}
