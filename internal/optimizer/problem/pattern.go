package problem

import (
	"cmp"
	"slices"
)

// Block is a grid of copies of one item that touch each other: Columns along x
// and Rows along y, from its lower left corner.
type Block struct {
	Item          int
	X, Y          int64
	Columns, Rows int
	Turned        bool
}

// Use is a number of copies of an item.
type Use struct {
	Item, Copies int
}

// Pattern is one way to cut a sheet. It never changes once made. Whoever makes
// one sees to it that it keeps the rules, and still does with any part left off.
type Pattern struct {
	Stock  int
	Blocks []Block
	// Uses are the copies of each item, by rising item.
	Uses []Use
	// Key is equal for patterns that cut the same parts from the same stock.
	Key uint64
}

// NewPattern makes a pattern, and keeps the slice.
func NewPattern(stock int, blocks []Block) *Pattern {
	uses := make([]Use, len(blocks))
	for i, b := range blocks {
		uses[i] = Use{b.Item, b.Columns * b.Rows}
	}
	slices.SortFunc(uses, func(a, b Use) int { return cmp.Compare(a.Item, b.Item) })
	merged := uses[:0]
	for _, use := range uses {
		if n := len(merged); n > 0 && merged[n-1].Item == use.Item {
			merged[n-1].Copies += use.Copies
		} else {
			merged = append(merged, use)
		}
	}
	key := Token(-1 - stock)
	for _, use := range merged {
		key += Token(use.Item) * uint64(use.Copies)
	}
	return &Pattern{Stock: stock, Blocks: blocks, Uses: merged, Key: key}
}

// Token scatters an index over 64 bits (SplitMix64), so that a sum of tokens
// identifies a multiset.
func Token(index int) uint64 {
	z := (uint64(index) + 0x632be59bd9b4e019) * 0x9e3779b97f4a7c15
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return z ^ z>>31
}

// Copies is how often the pattern holds an item.
func (t *Pattern) Copies(item int) int {
	for _, use := range t.Uses {
		if use.Item == item {
			return use.Copies
		}
	}
	return 0
}

// Parts is the number of parts on the pattern.
func (t *Pattern) Parts() int {
	total := 0
	for _, use := range t.Uses {
		total += use.Copies
	}
	return total
}

// Worth is the sum of the pattern's parts at the given prices.
func (t *Pattern) Worth(prices []float64) float64 {
	total := 0.0
	for _, use := range t.Uses {
		total += prices[use.Item] * float64(use.Copies)
	}
	return total
}

// Capped is the pattern with at most limit(item) copies of each item. It is
// the pattern itself if nothing has to go, and nil if everything does.
func (p *Problem) Capped(t *Pattern, limit func(item int) int64) *Pattern {
	if !slices.ContainsFunc(t.Uses, func(u Use) bool { return int64(u.Copies) > limit(u.Item) }) {
		return t
	}
	blocks := make([]Block, 0, len(t.Blocks)+1)
	for _, use := range t.Uses {
		left := int(min(int64(use.Copies), limit(use.Item)))
		for _, b := range t.Blocks {
			if b.Item == use.Item && left > 0 {
				keep := min(left, b.Columns*b.Rows)
				blocks = p.AppendFirst(blocks, b, keep)
				left -= keep
			}
		}
	}
	if len(blocks) == 0 {
		return nil
	}
	return NewPattern(t.Stock, blocks)
}

// AppendFirst appends the first copies of a block, row by row, as blocks.
func (p *Problem) AppendFirst(blocks []Block, b Block, copies int) []Block {
	rows, rest := copies/b.Columns, copies%b.Columns
	if rows > 0 {
		b.Rows = rows
		blocks = append(blocks, b)
	}
	if rest > 0 {
		_, width := p.Items[b.Item].Size(b.Turned)
		b.Y, b.Columns, b.Rows = b.Y+int64(rows)*width, rest, 1
		blocks = append(blocks, b)
	}
	return blocks
}

// PartArea is the real area of the pattern's parts.
func (p *Problem) PartArea(t *Pattern) float64 {
	total := 0.0
	for _, use := range t.Uses {
		total += p.Items[use.Item].Area * float64(use.Copies)
	}
	return total
}
