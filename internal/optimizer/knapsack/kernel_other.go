//go:build !amd64 || purego

package knapsack

func maxAddVectors(_, _, _ []int32, _ int32) int { return 0 }
