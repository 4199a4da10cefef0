package pricing

import "cutplan/internal/optimizer/problem"

// tally counts what the pattern being built holds, against the caps and the
// limits on parts and kinds of part. It can be taken back.
type tally struct {
	caps []int64
	// held is by item. journal lists how it came about.
	held    []int64
	journal []problem.Use
	// parts and types are what the limits have left.
	parts, types int
	// outOfParts and outOfTypes record that a limit refused something.
	outOfParts, outOfTypes bool
	wanted                 []int64
}

func (t *tally) begin(p *problem.Problem, r Request) {
	t.undo(0)
	t.caps, t.parts, t.types = r.Caps, p.PartLimit(), p.TypeLimit()
}

// left is how many more copies of an item the pattern can take.
func (t *tally) left(item int) int64 {
	if t.held[item] == 0 && t.types == 0 {
		t.outOfTypes = true
		return 0
	}
	if t.parts == 0 {
		t.outOfParts = true
	}
	return min(t.caps[item]-t.held[item], int64(t.parts))
}

// times is how often the pattern can take all of some blocks, up to most.
func (t *tally) times(blocks []problem.Block, most int64) int64 {
	for _, b := range blocks {
		t.wanted[b.Item] += int64(b.Columns * b.Rows)
	}
	var parts int64
	types := t.types
	for _, b := range blocks {
		wanted := t.wanted[b.Item]
		if wanted == 0 {
			continue
		}
		t.wanted[b.Item] = 0
		parts += wanted
		if left := t.caps[b.Item] - t.held[b.Item]; left < most*wanted {
			most = left / wanted
		}
		if t.held[b.Item] == 0 {
			types--
		}
	}
	if types < 0 {
		t.outOfTypes = true
		return 0
	}
	if int64(t.parts) < most*parts {
		t.outOfParts = true
		return int64(t.parts) / parts
	}
	return most
}

func (t *tally) take(item, copies int) {
	if t.held[item] == 0 {
		t.types--
	}
	t.held[item] += int64(copies)
	t.parts -= copies
	t.journal = append(t.journal, problem.Use{Item: item, Copies: copies})
}

// undo takes back all but the first entries of the journal.
func (t *tally) undo(keep int) {
	for _, use := range t.journal[keep:] {
		t.parts += use.Copies
		if t.held[use.Item] -= int64(use.Copies); t.held[use.Item] == 0 {
			t.types++
		}
	}
	t.journal = t.journal[:keep]
}
