// Package knapsack solves one-dimensional knapsacks. Table is the dynamic
// programme on whole cells and values; Solver takes any sizes and values.
package knapsack

// lanes is how many cells the vector loop reads before it writes any.
const lanes = 8

// MaxAdd sets dst[i] to max(kept[i], extended[i]+value). It goes upwards, so
// dst may be kept, and may run ahead of extended by at least eight cells.
func MaxAdd(dst, kept, extended []int32, value int32) {
	kept, extended = kept[:len(dst)], extended[:len(dst)]
	done := maxAddVectors(dst, kept, extended, value)
	maxAddPortable(dst[done:], kept[done:], extended[done:], value)
}

func maxAddPortable(dst, kept, extended []int32, value int32) {
	kept, extended = kept[:len(dst)], extended[:len(dst)]
	for i := range dst {
		dst[i] = max(kept[i], extended[i]+value)
	}
}

// Relax lets best, the most value for each capacity, take any number of
// copies of an item.
func Relax(best []int32, size int, value int32) {
	switch {
	case size >= len(best):
	case size < lanes:
		maxAddPortable(best[size:], best[size:], best, value)
	default:
		MaxAdd(best[size:], best[size:], best, value)
	}
}

// Extend sets dst to src with the choice of one more item.
func Extend(dst, src []int32, size int, value int32) {
	size = min(size, len(dst))
	copy(dst[:size], src)
	MaxAdd(dst[size:], src[size:], src, value)
}
