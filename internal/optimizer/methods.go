package optimizer

import (
	"cutplan/internal/optimizer/fewbars"
	"cutplan/internal/optimizer/fit"
	"cutplan/internal/optimizer/master"
	"cutplan/internal/optimizer/onesheet"
	"cutplan/internal/optimizer/problem"
	"cutplan/internal/optimizer/rounding"
	"cutplan/internal/optimizer/search"
)

const polishWork = 100 * search.Millisecond

func always(share float64) func(search.Findings) float64 {
	return func(search.Findings) float64 { return share }
}

func onceRelaxed(share float64) func(search.Findings) float64 {
	return func(f search.Findings) float64 {
		if f.Relaxed == nil {
			return 0
		}
		return share
	}
}

func improvers(p *problem.Problem, threads int) []search.Method {
	if len(p.Items) == 0 {
		return nil
	}
	methods := []search.Method{
		{Run: onesheet.Solve, Share: always(8)},
		{Run: fewbars.Solve, Share: always(2)},
		{Run: fit.Bars, Share: always(8)},
		{Run: master.Prove, Share: always(4)},
	}
	if p.Rules.MaxOpenStacks > 0 {
		return methods
	}
	methods = append(methods, search.Method{Run: rounding.Finish, Share: onceRelaxed(1)})
	for range threads {
		methods = append(methods, search.Method{Run: rounding.Dive, Share: onceRelaxed(1)})
	}
	return methods
}

func polishers(*problem.Problem, int) []search.Method { return nil }

func searched(*problem.Problem) func(search.Findings, int64, int64) bool {
	return func(f search.Findings, work, useful int64) bool {
		return f.Settled() || f.Best.Short > 0 && work > 3*useful+1000*search.Millisecond
	}
}

func polished(*problem.Problem) func(search.Findings, int64, int64) bool {
	return func(_ search.Findings, work, _ int64) bool { return work > polishWork }
}
