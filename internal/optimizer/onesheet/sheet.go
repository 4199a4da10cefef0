package onesheet

import (
	"cmp"
	"math"
	"slices"

	"cutplan/internal/optimizer/problem"
)

// fullScale is what a sheet full of the densest part is worth in whole units.
// It leaves room for 20,000 such sums.
const fullScale = 1 << 47

// sheet is the task of filling one sheet: what fits, and what it is worth in
// whole units, so that sums are exact and ties are ties.
type sheet struct {
	problem *problem.Problem
	stock   int
	size    [2]int64
	goods   []good
	shapes  []shape
	// unit is the price of one unit of value, and every pattern's value is a
	// multiple of step.
	unit float64
	step int64
	// partLimit and typeLimit are the rules' limits on one pattern.
	partLimit, typeLimit int
}

// good is an item that fits the sheet and is worth having. Goods stand by
// falling value per area.
type good struct {
	item       int
	value, cap int64
}

// shape is a good one way round.
type shape struct {
	good   int
	turned bool
	size   [2]int64
}

// newSheet returns nil if nothing of worth fits.
func newSheet(p *problem.Problem, stock int, prices []float64, caps []int64) *sheet {
	line := p.Stock[stock]
	s := &sheet{
		problem: p, stock: stock, size: [2]int64{line.Length, line.Width},
		partLimit: p.PartLimit(), typeLimit: p.TypeLimit(),
	}
	var wanted []int
	for i := range p.Items {
		if prices[i] > 0 && caps[i] > 0 {
			wanted = append(wanted, i)
		}
	}
	density := func(i int) float64 { return prices[i] / p.Items[i].Footprint() }
	slices.SortStableFunc(wanted, func(a, b int) int { return cmp.Compare(density(b), density(a)) })
	for _, i := range wanted {
		item := p.Items[i]
		least := [2]int64{math.MaxInt64, math.MaxInt64}
		for _, turned := range []bool{false, true} {
			length, width := item.Size(turned)
			if length <= line.Length && width <= line.Width && (!turned || item.Turns && length != width) {
				s.shapes = append(s.shapes, shape{len(s.goods), turned, [2]int64{length, width}})
				least = [2]int64{min(least[0], length), min(least[1], width)}
			}
		}
		if least[0] <= line.Length {
			fit := min(float64(line.Length/least[0])*float64(line.Width/least[1]), line.Room()/item.Footprint()+1e-6)
			s.goods = append(s.goods, good{item: i, cap: min(caps[i], int64(min(fit, float64(s.partLimit))))})
		}
	}
	if len(s.goods) == 0 {
		return nil
	}
	s.setValues(prices, density(s.goods[0].item)*line.Room())
	return s
}

// setValues turns prices into whole units: exactly if they have a common
// measure, which lets bounds round down to it, and otherwise rounding up.
func (s *sheet) setValues(prices []float64, most float64) {
	s.unit, s.step = most/fullScale, 1
	own := make([]float64, len(s.goods))
	for g := range own {
		own[g] = prices[s.goods[g].item]
	}
	if measure := problem.CommonMeasure(own); measure > s.unit {
		s.step = int64(measure / s.unit)
		s.unit = measure / float64(s.step)
		for g := range s.goods {
			s.goods[g].value = int64(math.Round(own[g]/measure)) * s.step
		}
		return
	}
	for g := range s.goods {
		s.goods[g].value = int64(math.Ceil(own[g] / s.unit))
	}
}

// areaBound is the value of the densest goods that the sheet has area for,
// the last one in part (Dantzig's bound).
func (s *sheet) areaBound() int64 {
	room, total := s.problem.Stock[s.stock].Room(), 0.0
	for _, g := range s.goods {
		area := s.problem.Items[g.item].Footprint()
		copies := max(0, min(float64(g.cap), room/area))
		total += copies * float64(g.value)
		room -= copies * area
	}
	return int64(total*(1+1e-13)) + 1
}

// node is a part, or two rectangles side by side along an axis.
type node struct {
	// A part has its shape in first.
	first, second int32
	along         int8
}

// leaf is the along of a node that is one part.
const leaf = -1

// layout places the parts of a tree at their real sizes, and leaves off those
// that lie outside the sheet or on a defect. It is nil if none is left.
func (s *sheet) layout(nodeAt func(int32) node, root int32) *problem.Pattern {
	var blocks []problem.Block
	var place func(id int32, corner [2]int64) (size [2]int64)
	place = func(id int32, corner [2]int64) [2]int64 {
		n := nodeAt(id)
		if n.along == leaf {
			shape := s.shapes[n.first]
			if s.clear(corner, shape.size) {
				blocks = append(blocks, problem.Block{
					Item: s.goods[shape.good].item, X: corner[0], Y: corner[1], Columns: 1, Rows: 1, Turned: shape.turned,
				})
			}
			return shape.size
		}
		size := place(n.first, corner)
		corner[n.along] += size[n.along]
		other := place(n.second, corner)
		size[n.along] += other[n.along]
		size[1-n.along] = max(size[1-n.along], other[1-n.along])
		return size
	}
	place(root, [2]int64{})
	if len(blocks) == 0 {
		return nil
	}
	return problem.NewPattern(s.stock, blocks)
}

func (s *sheet) clear(corner, size [2]int64) bool {
	return corner[0]+size[0] <= s.size[0] && corner[1]+size[1] <= s.size[1] &&
		!slices.ContainsFunc(s.problem.Stock[s.stock].Defects, func(d problem.Defect) bool {
			return d.Hits(corner[0], corner[1], size[0], size[1])
		})
}

// nothing is the root of a tree without parts.
const nothing = -1

// sketch is the tree that a table's best pattern gives once the copies past a
// cap or a limit are left off.
type sketch struct {
	sheet *sheet
	nodes []node
	// asked counts the copies of each good before any is left off.
	asked        []int64
	parts, types int
	kept         []int64
	value        int64
}

func newSketch(s *sheet) *sketch {
	return &sketch{sheet: s, asked: make([]int64, len(s.goods)), kept: make([]int64, len(s.goods))}
}

func (k *sketch) part(shape int32) int32 {
	g := k.sheet.shapes[shape].good
	k.asked[g]++
	if k.kept[g] == k.sheet.goods[g].cap || k.parts == k.sheet.partLimit || k.kept[g] == 0 && k.types == k.sheet.typeLimit {
		return nothing
	}
	if k.kept[g]++; k.kept[g] == 1 {
		k.types++
	}
	k.parts++
	k.value += k.sheet.goods[g].value
	k.nodes = append(k.nodes, node{first: shape, along: leaf})
	return int32(len(k.nodes) - 1)
}

func (k *sketch) join(first, second int32, along int) int32 {
	if first == nothing || second == nothing {
		return max(first, second)
	}
	k.nodes = append(k.nodes, node{first, second, int8(along)})
	return int32(len(k.nodes) - 1)
}

func (k *sketch) node(id int32) node { return k.nodes[id] }
