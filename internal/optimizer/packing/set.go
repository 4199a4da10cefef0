package packing

// itemSet is a set of items that can be changed and drawn from in constant time.
type itemSet struct {
	items []int32
	// place is one more than where each item is in items, or zero.
	place []int32
}

func newItemSet(items int) itemSet { return itemSet{place: make([]int32, items)} }

// set puts an item in or takes it out.
func (s *itemSet) set(item int32, in bool) {
	switch at := s.place[item]; {
	case in && at == 0:
		s.items = append(s.items, item)
		s.place[item] = int32(len(s.items))
	case !in && at != 0:
		last := s.items[len(s.items)-1]
		s.items[at-1], s.place[last] = last, at
		s.items, s.place[item] = s.items[:len(s.items)-1], 0
	}
}
