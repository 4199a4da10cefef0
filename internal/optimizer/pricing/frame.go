package pricing

import (
	"cmp"
	"slices"

	"cutplan/internal/optimizer/problem"
)

// frame is the problem seen so that first-stage strips run along x. Strips are
// piled up along y, and a strip is a row of stacks, each a pile of pieces.
type frame struct {
	problem    *problem.Problem
	transposed bool
	// twoStage allows one piece to a stack. exact allows no trimming cut.
	twoStage, exact bool
	// all are the pieces by rising length, and pieces those of the current request.
	all, pieces []piece
}

// piece is an item lying one way round.
type piece struct {
	item           int
	turned         bool
	length, height int64
	price          float64
}

func newFrame(p *problem.Problem, transposed bool) *frame {
	f := &frame{problem: p, transposed: transposed, twoStage: p.Rules.Stages == 2}
	// With a fourth stage, the trimming cut is that stage.
	f.exact = !p.Rules.TrimCut && (p.Rules.Stages == 2 || p.Rules.Stages == 3)
	for i, item := range p.Items {
		for _, turned := range []bool{false, true} {
			if !turned || item.Turns {
				length, height := item.Size(turned != transposed)
				f.all = append(f.all, piece{item: i, turned: turned, length: length, height: height})
			}
		}
	}
	slices.SortStableFunc(f.all, func(a, b piece) int { return cmp.Compare(a.length, b.length) })
	return f
}

// activate selects the pieces that a request wants and that may fit.
func (f *frame) activate(r Request) {
	length, height := f.largest(r.Asks)
	f.pieces = f.pieces[:0]
	for _, pc := range f.all {
		if pc.price = r.Prices[pc.item]; pc.price > 0 && r.Caps[pc.item] > 0 && pc.length <= length && pc.height <= height {
			f.pieces = append(f.pieces, pc)
		}
	}
}

// oneKind reports whether the first piece of a strip limits the others: to its
// height, or to itself.
func (f *frame) oneKind() bool { return f.twoStage && (f.exact || f.problem.Rules.UniformStrips) }

func (f *frame) sheet(stock int) (length, height int64) {
	s := &f.problem.Stock[stock]
	if f.transposed {
		return s.Width, s.Length
	}
	return s.Length, s.Width
}

func (f *frame) largest(asks []Ask) (length, height int64) {
	for _, ask := range asks {
		l, h := f.sheet(ask.Stock)
		length, height = max(length, l), max(height, h)
	}
	return length, height
}

func (f *frame) defects(stock int) []problem.Defect {
	defects := f.problem.Stock[stock].Defects
	if !f.transposed {
		return defects
	}
	turned := make([]problem.Defect, len(defects))
	for k, d := range defects {
		turned[k] = problem.Defect{X1: d.Y1, Y1: d.X1, X2: d.Y2, Y2: d.X2}
	}
	return turned
}

// height is how far a block reaches along y.
func (f *frame) height(b problem.Block) int64 {
	_, height := f.problem.Items[b.Item].Size(b.Turned != f.transposed)
	return height * int64(b.Rows)
}

// pattern makes a pattern of blocks in the frame's coordinates, or nil of none.
func (f *frame) pattern(stock int, blocks []problem.Block) *problem.Pattern {
	if len(blocks) == 0 {
		return nil
	}
	if f.transposed {
		for k := range blocks {
			b := &blocks[k]
			b.X, b.Y, b.Columns, b.Rows = b.Y, b.X, b.Rows, b.Columns
		}
	}
	return problem.NewPattern(stock, blocks)
}
