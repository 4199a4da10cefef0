package fewbars

// filling is a bar that is being filled, item by item in order.
type filling struct {
	bar          int
	room         int64
	parts, types int
	// value is that of all the bars so far.
	value float64
	// tied is whether the bar so far equals the one before, which is as long.
	// Such bars are kept in falling order, so that no plan is met twice.
	tied bool
}

// fillFrom searches the ways to cut the bars from b on.
func (s *solver) fillFrom(b int, value float64) {
	if b == len(s.bars) {
		s.finish(value)
		return
	}
	bound := value + s.surrogate(b, true)
	if !s.promising(bound) {
		return
	}
	s.shareOut(b, value)
	s.branch(filling{bar: b, room: s.bars[b].length, value: value, tied: b > 0 && s.bars[b-1].length == s.bars[b].length}, 0, bound)
}

// branch chooses the copies of the kth item in order, the most first.
func (s *solver) branch(f filling, k int, bound float64) {
	for ; k < len(s.order) && s.fits(f, s.order[k]) == 0; k++ {
		f.tied = f.tied && s.cut[f.bar-1][s.order[k]] == 0
	}
	if !s.task.Spend(20+4*len(s.order)) || !s.promising(min(bound, f.value+s.dantzig(f, k))) {
		return
	}
	if k == len(s.order) {
		if s.full(f) {
			s.fillFrom(f.bar+1, f.value)
		}
		return
	}
	i := s.order[k]
	most := s.fits(f, i)
	if f.tied {
		most = min(most, s.cut[f.bar-1][i])
	}
	for copies := most; copies >= 0 && s.task.Live(); copies-- {
		next := f
		next.room -= copies * s.problem.Items[i].Length
		next.value += float64(copies) * s.problem.Items[i].Value
		next.parts, next.types = f.parts+int(copies), f.types+int(min(copies, 1))
		next.tied = f.tied && copies == s.cut[f.bar-1][i]
		s.add(f.bar, i, copies)
		s.branch(next, k+1, bound)
		s.add(f.bar, i, -copies)
	}
}

// fits is the most copies of an item that a bar can still take.
func (s *solver) fits(f filling, item int) int64 {
	length := s.problem.Items[item].Length
	if length > f.room || s.cut[f.bar][item] == 0 && f.types == s.problem.TypeLimit() {
		return 0
	}
	return min(s.left(item), f.room/length, int64(s.problem.PartLimit()-f.parts))
}

// full reports whether nothing more fits. Other fillings can be passed over,
// since moving a part to an earlier bar, or adding it, loses nothing.
func (s *solver) full(f filling) bool {
	for _, i := range s.order {
		if s.fits(f, i) > 0 {
			return false
		}
	}
	return true
}

// dantzig bounds the value still to come, if parts could be split. The items
// before the kth can use only the later bars.
func (s *solver) dantzig(f filling, k int) (value float64) {
	room := float64(s.bars[f.bar].after)
	for n, i := range s.order {
		if n == k {
			room += float64(f.room)
		}
		length := min(room, float64(s.left(i))*s.problem.Items[i].Footprint())
		room, value = room-length, value+length*s.density(i)
		if room == 0 && n >= k {
			break
		}
	}
	return value
}
