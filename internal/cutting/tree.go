package cutting

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
)

// An axis indexes a Point. A cut on an axis is at a position along it: cuts on
// yAxis run the length of the sheet.
type axis int

const (
	xAxis axis = iota
	yAxis
)

func (a axis) other() axis { return 1 - a }

// A box is a rectangle by its corners. On a bar both y are zero.
type box struct {
	low, high Point
}

func (r Rect) box() box { return box{Point{r.X, r.Y}, Point{r.X + r.Length, r.Y + r.Width}} }

func (b box) rect() Rect {
	return Rect{X: b.low[xAxis], Y: b.low[yAxis], Length: b.size(xAxis), Width: b.size(yAxis)}
}

func (b box) size(a axis) Length { return b.high[a] - b.low[a] }

func (b box) area() float64 { return area(b.size(xAxis), b.size(yAxis)) }

func (b box) flush(other box, a axis) bool {
	return b.low[a] == other.low[a] && b.high[a] == other.high[a]
}

func (b box) union(other box) box {
	return box{
		Point{min(b.low[0], other.low[0]), min(b.low[1], other.low[1])},
		Point{max(b.high[0], other.high[0]), max(b.high[1], other.high[1])},
	}
}

// A leaf is what the saw must free: a rectangular part, or the blank of shaped ones.
type leaf struct {
	box
	part int
}

// A group is a node of the cut tree: the leaves between two cuts of one stage.
type group struct {
	// box is the least rectangle around the leaves.
	box
	leaves []leaf
	// children are the next stage's groups. A single leaf has none.
	children []group
	// height is the number of stages, its own included, that free every leaf.
	height int
}

// A tree is a pattern as the first stage's groups, on the axis of its cuts.
type tree struct {
	first  axis
	strips []group
}

// firstAxes are the axes that the first stage may cut on, rip cuts first.
func (j *Job) firstAxes() []axis {
	switch {
	case j.Kind == Linear || j.Rules.FirstCut == AlongWidth:
		return []axis{xAxis}
	case j.Rules.FirstCut == AlongLength:
		return []axis{yAxis}
	}
	return []axis{yAxis, xAxis}
}

// eachTree offers the cut trees that free the leaves within the rules, one for
// each direction of the first cut, until use returns false. A tree lasts until
// then. If there is none, the error says why.
func (j *Job) eachTree(leaves []leaf, use func(tree) bool) error {
	var closest tree
	found := false
	for _, first := range j.firstAxes() {
		strips, err := j.split(leaves, first, 1)
		if err != nil {
			return err
		}
		t := tree{first, strips}
		if j.Rules.allow(t) == nil {
			found = true
			if !use(t) {
				break
			}
		} else if closest.strips == nil || height(strips) < height(closest.strips) {
			closest = t
			leaves = slices.Clone(leaves)
		}
	}
	if found {
		return nil
	}
	return j.Rules.allow(closest)
}

// split makes every through cut that fits on an axis, and then goes on with
// the other. No other choice of cuts needs fewer stages. It reorders leaves.
func (j *Job) split(leaves []leaf, on axis, stage int) ([]group, error) {
	slices.SortFunc(leaves, func(a, b leaf) int { return cmp.Compare(a.low[on], b.low[on]) })
	count, whole := 1, leaves[0].box
	for _, l := range leaves[1:] {
		if l.low[on] >= whole.high[on]+j.Rules.Kerf {
			count++
		}
		whole = whole.union(l.box)
	}
	// A bar has no second direction to cut in.
	if stage > 1 && (count == 1 || j.Kind == Linear) {
		return nil, j.inseparable(leaves)
	}
	groups := make([]group, count)
	for i := range groups {
		g, n := &groups[i], 1
		for g.box = leaves[0].box; n < len(leaves) && leaves[n].low[on] < g.high[on]+j.Rules.Kerf; n++ {
			g.box = g.union(leaves[n].box)
		}
		g.leaves, leaves, g.height = leaves[:n], leaves[n:], 1
		if n > 1 {
			var err error
			if g.children, err = j.split(g.leaves, on.other(), stage+1); err != nil {
				return nil, err
			}
			g.height += height(g.children)
		} else if !j.Rules.TrimCut && !g.flush(whole, on.other()) {
			g.height++
		}
	}
	return groups, nil
}

func height(groups []group) int {
	most := 0
	for i := range groups {
		most = max(most, groups[i].height)
	}
	return most
}

// inseparable explains why no cut passes between some leaves.
func (j *Job) inseparable(leaves []leaf) error {
	// Naming a pair is a courtesy, not worth quadratic time on a huge pattern.
	const neighbours = 1000
	for i, a := range leaves {
		for _, b := range leaves[i+1 : min(len(leaves), i+neighbours)] {
			gap := max(a.low[xAxis]-b.high[xAxis], b.low[xAxis]-a.high[xAxis])
			if j.Kind == Sheet {
				gap = max(gap, a.low[yAxis]-b.high[yAxis], b.low[yAxis]-a.high[yAxis])
			}
			if gap < 0 {
				return fmt.Errorf("%s and %s overlap", j.describe(a), j.describe(b))
			} else if gap < j.Rules.Kerf {
				return fmt.Errorf("%s and %s are %s apart, less than the kerf of %s", j.describe(a), j.describe(b), gap, j.Rules.Kerf)
			}
		}
	}
	return fmt.Errorf("no guillotine cut passes between %s and the %d parts around it", j.describe(leaves[0]), len(leaves)-1)
}

// noPart marks a leaf that is an offcut.
const noPart = -1

func (j *Job) describe(l leaf) string {
	name := "the offcut"
	if l.part != noPart {
		name = fmt.Sprintf("part %q", j.Parts[l.part].ID)
	}
	if j.Kind == Linear {
		return fmt.Sprintf("%s at %s", name, l.low[xAxis])
	}
	return fmt.Sprintf("%s at %s", name, l.low)
}

var errMixedStrip = errors.New("a strip mixes kinds of part, against uniform_strips")

// allow reports which rule of the saw a tree breaks.
func (r Rules) allow(t tree) error {
	if stages := height(t.strips); r.Stages > 0 && stages > r.Stages {
		return fmt.Errorf("it needs %d stages, and the rules allow %d", stages, r.Stages)
	}
	if t.strips[0].size(yAxis) == 0 {
		return nil // A bar has no strips.
	}
	if r.MaxStrips > 0 && len(t.strips) > r.MaxStrips {
		return fmt.Errorf("it has %d strips, more than max_strips %d", len(t.strips), r.MaxStrips)
	}
	if r.UniformStrips {
		for _, strip := range t.strips {
			if slices.ContainsFunc(strip.leaves, func(l leaf) bool { return l.part != strip.leaves[0].part }) {
				return errMixedStrip
			}
		}
	}
	return nil
}
