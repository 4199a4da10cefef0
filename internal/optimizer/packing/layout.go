package packing

import "slices"

// mostDepth is the last stage at which a layout takes new parts.
const mostDepth = 7

// layout is a cut tree whose pieces are elastic: each is just as large as its
// parts need, and grows into the free room of the pieces around it.
type layout struct {
	tree
	slots []slot
	// widest is the most room that any slot has along each axis.
	widest pair
	// loose is the sum of the squares of the leftovers' areas, which is high when
	// they are few and large.
	loose float64
	// kinds is counted only where a rule limits it.
	kinds int
}

// slot is the end of a piece, where a part can follow the pieces inside it.
type slot struct {
	// room is the largest part that fits, if the pieces around it grow.
	room pair
	// The leftover's sides, and what each unit of growth past them takes from loose.
	along, across, growAlong, growAcross float64
	// A new leaf goes before leaves[before], with this cut.
	before int32
	cut    int16
	axis   int8
	// strict says that only some of the parts that fit are allowed.
	strict bool
}

// piece is a node of the tree. Its own pieces follow one another along it.
type piece struct {
	along, across int64
	stage, end    int32
}

// frame is what a piece offers to those inside it: its breadth, the breadth it can
// grow to, its spare length, and what a unit of either takes from loose.
type frame struct {
	across, mostAcross, spare int64
	growAcross, useSpare      float64
}

// surveyor finds the slots of layouts.
type surveyor struct {
	*model
	// smallest is the least extent of any pose along each axis.
	smallest pair
	// strictStage is the one at which slots are strict, if any.
	strictStage int
	pieces      []piece
	frames      [mostDepth + 1]frame
	seen        []int32
}

func newSurveyor(m *model) surveyor {
	s := surveyor{model: m, smallest: absent.size}
	for _, o := range m.poses {
		s.smallest = pair{min(s.smallest[0], o.size[0]), min(s.smallest[1], o.size[1])}
	}
	if m.exact || m.uniform {
		s.strictStage = m.stages
	}
	return s
}

func (l *layout) copyFrom(other *layout) {
	leaves, slots := l.leaves[:0], l.slots[:0]
	*l = *other
	leaves, slots = append(leaves, other.leaves...), append(slots, other.slots...)
	l.leaves, l.slots = leaves, slots
}

// area is the footprint of the parts.
func (l *layout) area() float64 {
	sum := 0.0
	for i := range l.leaves {
		sum += l.leaves[i].size.area()
	}
	return sum
}

func (l *layout) tooDeep() bool {
	return slices.ContainsFunc(l.leaves, func(f leaf) bool { return f.cut > mostDepth })
}

func (l *layout) holds(item int32) bool {
	return slices.ContainsFunc(l.leaves, func(f leaf) bool { return f.item == item })
}

// depth is the last stage that a layout may use: one more than it does.
func (s *surveyor) depth(l *layout) int {
	depth := min(s.stages, 3)
	if s.stages > depth {
		for i := range l.leaves {
			depth = max(depth, int(l.leaves[i].cut)+1)
		}
	}
	return min(depth, s.stages, mostDepth)
}

// measure lists the pieces above the last stage, each after those inside it,
// and counts the strips.
func (s *surveyor) measure(l *layout, depth int) (strips int) {
	var open [mostDepth]struct{ along, across int64 }
	leaves, pieces, axis := l.leaves, s.pieces[:0], l.axisOf(depth)&1
	var along, across int64
	for i := range leaves {
		along, across = along+leaves[i].size[axis], max(across, leaves[i].size[1-axis])
		next := 0
		if i+1 < len(leaves) {
			next = int(leaves[i+1].cut)
		}
		if next <= 1 {
			strips++
		}
		if next == depth {
			continue
		}
		for stage := depth - 1; ; stage-- {
			pieces = append(pieces, piece{along, across, int32(stage), int32(i + 1)})
			if stage == 0 {
				break
			}
			outer := &open[stage-1]
			along, across = outer.along+across, max(outer.across, along)
			if stage == next {
				outer.along, outer.across = along, across
				break
			}
			outer.along, outer.across = 0, 0
		}
		along, across = 0, 0
	}
	s.pieces = pieces
	return strips
}

// survey brings the slots and figures of a layout that has parts up to date.
// It fills structures field by field: copies of fresh pairs stall the processor.
func (s *surveyor) survey(l *layout) {
	strips, sides := s.measure(l, s.depth(l)), sheetSize(&s.Stock[l.line])
	pieces, frames := s.pieces, &s.frames
	frames[0].across, frames[0].mostAcross = sides[l.axis], sides[l.axis]
	pieces[len(pieces)-1].across = sides[1-l.axis]
	slots, count, loose := slices.Grow(l.slots[:0], len(pieces))[:len(pieces)], 0, 0.0
	var longest, widest int64
	for k := len(pieces) - 1; k >= 0; k-- {
		p := &pieces[k]
		cut := int(p.stage) + 1
		outer, f, axis := &frames[cut-1], &frames[cut], l.axisOf(cut)
		along, across := float64(outer.across-p.along), float64(p.across)
		leftover, length, width := along*across, outer.mostAcross-p.along, p.across+outer.spare
		loose += leftover * leftover
		f.across, f.mostAcross, f.spare = p.across, width, length
		f.growAcross, f.useSpare = outer.useSpare, 2*leftover*across
		if axis == 1 {
			length, width = width, length
		}
		if (length-s.smallest[0])|(width-s.smallest[1]) < 0 || cut == 1 && strips >= s.mostStrips {
			continue
		}
		at := &slots[count]
		at.room[0], at.room[1] = length, width
		at.along, at.across, at.growAlong, at.growAcross = along, across, outer.growAcross, outer.useSpare
		at.before, at.cut, at.axis, at.strict = p.end, int16(cut), int8(axis), cut == s.strictStage
		count, longest, widest = count+1, max(longest, length), max(widest, width)
	}
	if len(l.leaves) >= s.mostParts {
		count, longest, widest = 0, 0, 0
	}
	l.slots, l.widest[0], l.widest[1], l.loose = slots[:count], longest, widest, loose
	if s.mostKinds < len(s.Items) {
		s.countKinds(l)
	}
}

func (s *surveyor) countKinds(l *layout) {
	s.seen = s.seen[:0]
	for i := range l.leaves {
		if !slices.Contains(s.seen, l.leaves[i].item) {
			s.seen = append(s.seen, l.leaves[i].item)
		}
	}
	l.kinds = len(s.seen)
}

// allows reports whether a strict slot takes a pose after the leaf before it.
func (m *model) allows(l *layout, at *slot, o *pose) bool {
	before, across := &l.leaves[at.before-1], 1-at.axis
	return (!m.uniform || before.item == o.item) && (!m.exact || before.size[across] == o.size[across])
}

// loss is about how much a pose in the slot takes from loose.
func (at *slot) loss(o *pose) float64 {
	along, across := float64(o.size[at.axis&1]), float64(o.size[^at.axis&1])
	before := at.along * at.across
	loss, rest, side := before*before, at.along-along, at.across-across
	if rest < 0 {
		loss, rest = loss-rest*at.growAlong, 0
	}
	if side < 0 {
		loss, rest, side = loss-side*at.growAcross, rest*across, 0
	} else {
		rest, side = rest*at.across, side*along
	}
	return loss - rest*rest - side*side
}
