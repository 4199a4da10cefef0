// Package packing builds and improves layouts directly, without the relaxation.
//
// All its methods see a pattern the same way. The first stage cuts a sheet into
// strips that follow one another along the first axis, and each later stage
// cuts the pieces of the one before along the other axis.
package packing

import (
	"math"
	"slices"

	"cutplan/internal/cutting"
	"cutplan/internal/optimizer/problem"
)

// anyStages stands for no limit on stages.
const anyStages = math.MaxInt32

// pair is a position or a size, indexed by axis: 0 is x and 1 is y.
type pair [2]int64

func (s pair) within(room pair) bool { return s[0] <= room[0] && s[1] <= room[1] }

func (s pair) area() float64 { return float64(s[0]) * float64(s[1]) }

func sheetSize(s *problem.Stock) pair { return pair{s.Length, s.Width} }

// pose is an item in one of the ways that it may lie.
type pose struct {
	size   pair
	item   int32
	turned bool
}

// block is a grid of copies of the pose.
func (o pose) block(at, copies pair) problem.Block {
	return problem.Block{
		Item: int(o.item), X: at[0], Y: at[1], Columns: int(copies[0]), Rows: int(copies[1]), Turned: o.turned,
	}
}

// model is a problem with its rules in the form that layouts are built by.
type model struct {
	*problem.Problem
	// firsts are the axes along which strips may follow one another.
	firsts []int
	// stages is 1 in a linear problem, where every strip is one part.
	stages int
	// exact says that the last stage must leave parts with nothing to trim.
	exact   bool
	uniform bool

	mostParts, mostKinds, mostStrips int

	// The poses of item i are poses[firstPose[i]:firstPose[i+1]].
	poses     []pose
	firstPose []int32
}

func newModel(p *problem.Problem) *model {
	m := &model{
		Problem: p, firsts: []int{0}, stages: 1,
		mostParts: p.PartLimit(), mostKinds: p.TypeLimit(), mostStrips: math.MaxInt32,
		poses: make([]pose, 0, 2*len(p.Items)), firstPose: make([]int32, len(p.Items)+1),
	}
	for i := range p.Items {
		item := &p.Items[i]
		m.poses = append(m.poses, pose{size: pair{item.Length, item.Width}, item: int32(i)})
		if item.Turns && item.Length != item.Width {
			m.poses = append(m.poses, pose{size: pair{item.Width, item.Length}, item: int32(i), turned: true})
		}
		m.firstPose[i+1] = int32(len(m.poses))
	}
	if p.Linear {
		return m
	}
	m.stages, m.exact, m.uniform = p.Rules.Stages, !p.Rules.TrimCut, p.Rules.UniformStrips
	if m.stages == 0 {
		m.stages = anyStages
	}
	if p.Rules.MaxStrips > 0 {
		m.mostStrips = p.Rules.MaxStrips
	}
	switch p.Rules.FirstCut {
	case cutting.AlongLength:
		m.firsts = []int{1}
	case cutting.AlongWidth:
		m.firsts = []int{0}
	default:
		m.firsts = []int{1, 0}
	}
	return m
}

func (m *model) posesOf(item int32) []pose {
	return m.poses[m.firstPose[item]:m.firstPose[item+1]]
}

// fitsAlone reports whether an empty sheet of the line holds the item.
func (m *model) fitsAlone(item int32, line int) bool {
	stock := &m.Stock[line]
	for _, o := range m.posesOf(item) {
		if !o.size.within(sheetSize(stock)) {
			continue
		}
		if len(stock.Defects) == 0 {
			return true
		}
		if _, _, ok := stock.Spot(o.size[0], o.size[1]); ok {
			return true
		}
	}
	return false
}

// perItem lists one figure of every item.
func perItem[T int64 | float64](p *problem.Problem, figure func(problem.Item) T) []T {
	figures := make([]T, len(p.Items))
	for i, item := range p.Items {
		figures[i] = figure(item)
	}
	return figures
}

func anyPositive(counts []int64) bool {
	return slices.ContainsFunc(counts, func(count int64) bool { return count > 0 })
}

// span is where a defect begins and ends along an axis.
func span(d *problem.Defect, axis int) (from, to int64) {
	if axis == 0 {
		return d.X1, d.X2
	}
	return d.Y1, d.Y2
}

// hit is a defect under the rectangle, or nil.
func hit(defects []problem.Defect, at, size pair) *problem.Defect {
	for i := range defects {
		if defects[i].Hits(at[0], at[1], size[0], size[1]) {
			return &defects[i]
		}
	}
	return nil
}

// slide moves a rectangle along an axis until it lies on no defect.
func slide(defects []problem.Defect, at, size pair, axis int) pair {
	for d := hit(defects, at, size); d != nil; d = hit(defects, at, size) {
		_, at[axis] = span(d, axis)
	}
	return at
}
