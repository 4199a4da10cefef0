package onesheet

const (
	fewestSlots = 1 << 10
	mostSlots   = 1 << 22
)

// seen is a hash table of the cells in which each set of parts has been built.
type seen struct {
	slots []sighting
	count int
}

// sighting is empty if its cell is the zero cell, in which nothing is built.
type sighting struct {
	key  uint64
	cell cell
}

func (s *seen) reset() {
	s.slots, s.count = append(s.slots[:0], make([]sighting, fewestSlots)...), 0
}

func (s *seen) full() bool { return s.count >= mostSlots/4*3 }

// covers reports whether the same parts were built in a cell no larger, and
// otherwise notes them.
func (s *seen) covers(key uint64, c cell) bool {
	mask := uint64(len(s.slots) - 1)
	at := key & mask
	for ; s.slots[at].cell != (cell{}); at = (at + 1) & mask {
		if old := s.slots[at]; old.key == key && old.cell[0] <= c[0] && old.cell[1] <= c[1] {
			return true
		}
	}
	if !s.full() {
		s.slots[at] = sighting{key, c}
		if s.count++; 2*s.count > len(s.slots) && len(s.slots) < mostSlots {
			s.grow()
		}
	}
	return false
}

func (s *seen) grow() {
	slots := make([]sighting, 4*len(s.slots))
	mask := uint64(len(slots) - 1)
	for _, old := range s.slots {
		if old.cell != (cell{}) {
			at := old.key & mask
			for slots[at].cell != (cell{}) {
				at = (at + 1) & mask
			}
			slots[at] = old
		}
	}
	s.slots = slots
}
