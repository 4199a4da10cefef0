//go:build !purego

package knapsack

import "golang.org/x/sys/cpu"

// maxAddVectors does MaxAdd's whole vectors, and returns how many cells that is.
func maxAddVectors(dst, kept, extended []int32, value int32) int {
	n := len(dst) &^ (lanes - 1)
	if n == 0 || !cpu.X86.HasAVX2 {
		return 0
	}
	maxAddAVX2(&dst[0], &kept[0], &extended[0], n, value)
	return n
}

//go:noescape
func maxAddAVX2(dst, kept, extended *int32, n int, value int32)
