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
	// area is the footprint of the parts, and loose the sum of the squares of the
	// leftovers' areas, which is high when they are few and large.
	area, loose float64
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

// surveyor finds the slots of layouts.
type surveyor struct {
	*model
	// smallest is the least extent of any pose along each axis.
	smallest pair
	pieces   []piece
	seen     []int32
}

func newSurveyor(m *model) surveyor {
	s := surveyor{model: m, smallest: absent.size}
	for _, o := range m.poses {
		s.smallest = pair{min(s.smallest[0], o.size[0]), min(s.smallest[1], o.size[1])}
	}
	return s
}

func (l *layout) copyFrom(other *layout) {
	leaves, slots := append(l.leaves[:0], other.leaves...), append(l.slots[:0], other.slots...)
	*l = *other
	l.leaves, l.slots = leaves, slots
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
	var open [mostDepth]piece
	pieces, axis, area := s.pieces[:0], l.axisOf(depth)&1, 0.0
	for i := range l.leaves {
		size, next := &l.leaves[i].size, 0
		if i+1 < len(l.leaves) {
			next = int(l.leaves[i+1].cut)
		}
		if next <= 1 {
			strips++
		}
		area += size.area()
		along, across := size[axis], size[1-axis]
		for stage := depth - 1; stage >= 0; stage-- {
			p := &open[stage]
			p.along, p.across = p.along+along, max(p.across, across)
			if stage < next {
				break
			}
			pieces = append(pieces, piece{p.along, p.across, int32(stage), int32(i + 1)})
			along, across, p.along, p.across = p.across, p.along, 0, 0
		}
	}
	if len(pieces) == 0 {
		pieces = append(pieces, piece{})
	}
	s.pieces, l.area = pieces, area
	return strips
}

// survey brings a layout's slots and figures up to date with its leaves.
func (s *surveyor) survey(l *layout) {
	// A frame is what a piece offers to those inside it: its breadth, the breadth it
	// can grow to, its spare length, and the price of a unit of either.
	type frame struct {
		across, mostAcross, spare int64
		growAcross, useSpare      float64
	}
	var frames [mostDepth + 1]frame
	strips, size := s.measure(l, s.depth(l)), sheetSize(&s.Stock[l.line])
	frames[0] = frame{across: size[l.axis], mostAcross: size[l.axis]}
	s.pieces[len(s.pieces)-1].across = size[1-l.axis]
	slots, widest, loose := l.slots[:0], pair{}, 0.0
	for k := len(s.pieces) - 1; k >= 0; k-- {
		p := &s.pieces[k]
		cut := int(p.stage) + 1
		outer, axis := &frames[cut-1], l.axisOf(cut)&1
		along, across := float64(outer.across-p.along), float64(p.across)
		leftover := along * across
		loose += leftover * leftover
		f := &frames[cut]
		*f = frame{p.across, p.across + outer.spare, outer.mostAcross - p.along, outer.useSpare, 2 * leftover * across}
		var room pair
		room[axis], room[1-axis] = f.spare, f.mostAcross
		if !s.smallest.within(room) || cut == 1 && strips >= s.mostStrips {
			continue
		}
		strict := cut == s.stages && (s.exact || s.uniform)
		slots = append(slots, slot{room, along, across, outer.growAcross, outer.useSpare, p.end, int16(cut), int8(axis), strict})
		widest = pair{max(widest[0], room[0]), max(widest[1], room[1])}
	}
	if len(l.leaves) >= s.mostParts {
		slots, widest = slots[:0], pair{}
	}
	l.slots, l.widest, l.loose = slots, widest, loose
	if s.mostKinds < len(s.Items) {
		s.seen = s.seen[:0]
		for i := range l.leaves {
			if !slices.Contains(s.seen, l.leaves[i].item) {
				s.seen = append(s.seen, l.leaves[i].item)
			}
		}
		l.kinds = len(s.seen)
	}
}

// allows reports whether a strict slot takes a pose after the leaf before it.
func (m *model) allows(l *layout, at *slot, o *pose) bool {
	before, across := &l.leaves[at.before-1], 1-at.axis
	return (!m.uniform || before.item == o.item) && (!m.exact || before.size[across] == o.size[across])
}

// loss is about how much a part of the given size in the slot takes from loose.
func (at *slot) loss(size pair) float64 {
	along, across := float64(size[at.axis&1]), float64(size[^at.axis&1])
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
