package onesheet

import (
	"cmp"
	"math"
	"math/bits"
	"slices"
)

// tally packs the copies of every good into a few words. Each field has a spare
// top bit, which a bias carries into exactly when the copies pass the cap, so
// that one addition checks a dozen caps.
type tally struct {
	words       int
	bias, spare []uint64
	fields      []field
	// dense are the fields by falling value per area on the grid.
	dense []field
	grid  grid
}

type field struct {
	word  int
	shift uint
	mask  uint64
	cap   int64
	// least is the good's least extent on each axis, in the grid's units.
	least         [2]int32
	area, density float64
}

func newTally(s *sheet, g grid) tally {
	t := tally{grid: g, fields: make([]field, len(s.goods))}
	used := 64
	for i, good := range s.goods {
		width := bits.Len64(uint64(good.cap))
		if used+width+1 > 64 {
			t.words, t.bias, t.spare, used = t.words+1, append(t.bias, 0), append(t.spare, 0), 0
		}
		f := field{
			word: t.words - 1, shift: uint(used), mask: 1<<width - 1, cap: good.cap,
			least: [2]int32{math.MaxInt32, math.MaxInt32}, area: math.Inf(1),
		}
		t.bias[f.word] |= (f.mask - uint64(good.cap)) << f.shift
		t.spare[f.word] |= (f.mask + 1) << f.shift
		t.fields[i] = f
		used += width + 1
	}
	for i, shape := range s.shapes {
		f, length, width := &t.fields[shape.good], g.axes[0].sizes[i], g.axes[1].sizes[i]
		f.least = [2]int32{min(f.least[0], length), min(f.least[1], width)}
		f.area = min(f.area, float64(length)*float64(width))
		f.density = float64(s.goods[shape.good].value) / f.area
	}
	t.dense = slices.Clone(t.fields)
	slices.SortStableFunc(t.dense, func(a, b field) int { return cmp.Compare(b.density, a.density) })
	return t
}

func (f *field) copies(counts []uint64) int64 {
	return int64(counts[f.word] >> (f.shift & 63) & f.mask)
}

// appendOne appends the tally of one copy of a good.
func (t *tally) appendOne(counts []uint64, good int) []uint64 {
	counts = append(counts, make([]uint64, t.words)...)
	counts[len(counts)-t.words+t.fields[good].word] = 1 << t.fields[good].shift
	return counts
}

// add sets sum to a + b, and reports whether that keeps the caps.
func (t *tally) add(sum, a, b []uint64) bool {
	var over uint64
	a, b = a[:len(sum)], b[:len(sum)]
	bias, spare := t.bias[:len(sum)], t.spare[:len(sum)]
	for w := range sum {
		sum[w] = a[w] + b[w]
		over |= (sum[w] + bias[w]) & spare[w]
	}
	return over == 0
}

// types is the number of different goods.
func (t *tally) types(counts []uint64) (types int) {
	for i := range t.fields {
		if t.fields[i].copies(counts) > 0 {
			types++
		}
	}
	return types
}

// reaches reports whether the copies that are left could add a value in the
// area around a cell.
func (t *tally) reaches(counts []uint64, c cell, value int64) bool {
	xs, ys, whole := t.grid.axes[0].points, t.grid.axes[1].points, t.grid.whole()
	length, width := xs[whole[0]], ys[whole[1]]
	beside, above := length-xs[c[0]], width-ys[c[1]]
	room := float64(length)*float64(width) - float64(xs[c[0]])*float64(ys[c[1]])
	// The margin is for the rounding of the sums below.
	wanted := float64(value) * (1 - 1e-13)
	for i := range t.dense {
		f := &t.dense[i]
		if f.least[0] > beside && f.least[1] > above {
			continue
		}
		area := float64(f.cap-f.copies(counts)) * f.area
		if area >= room {
			return room*f.density >= wanted
		}
		room, wanted = room-area, wanted-area*f.density
	}
	return wanted <= 0
}
