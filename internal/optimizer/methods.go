package optimizer

import (
	"slices"

	"cutplan/internal/optimizer/fewbars"
	"cutplan/internal/optimizer/fit"
	"cutplan/internal/optimizer/master"
	"cutplan/internal/optimizer/onesheet"
	"cutplan/internal/optimizer/packing"
	"cutplan/internal/optimizer/problem"
	"cutplan/internal/optimizer/reduce"
	"cutplan/internal/optimizer/rounding"
	"cutplan/internal/optimizer/search"
	"cutplan/internal/optimizer/sequential"
)

const (
	// mostRows is the largest program that is solved whole. A pivot takes its square.
	mostRows = 450
	// mostListed is the most items for which listing patterns has a chance.
	mostListed = 200
)

// improvers are the methods that look for a better plan or bound, each with its
// share of the time. One that has nothing to do returns, and leaves its share to
// the rest. Those drawn at random run once for each thread.
func improvers(p *problem.Problem, first *problem.Solution, threads int) []search.Method {
	var methods []search.Method
	add := func(applies bool, run func(*search.Task), share func(search.Findings) float64) {
		if applies && len(p.Items) > 0 {
			methods = append(methods, search.Method{Run: run, Share: share})
		}
	}
	rows := len(p.Items) + len(slices.DeleteFunc(slices.Clone(p.Stock), func(s problem.Stock) bool { return s.Quantity == problem.Unlimited }))
	whole, stepwise := rows <= mostRows, sequential.Applies(p)
	anyOrder := p.Rules.MaxOpenStacks == 0 || p.Rules.MaxOpenStacks >= len(p.Items)

	// Direct search wins where a pattern is cut about once, and programs where it is cut often.
	direct, programs := 0.1, 1.0
	if sheetsPerItem(first) < 0.75 {
		direct, programs = 1, 0.5
	}
	if stepwise {
		direct, programs = direct/10, programs/10
	}

	add(p.Linear, fit.Bars, always(8))
	add(onesheet.Applies(p), onesheet.Solve, always(30))
	add(fewbars.Applies(p), fewbars.Solve, always(2))
	add(anyOrder && whole, packing.Beam, always(direct))
	add(whole, master.Prove, always(max(programs, 0.5)))
	add(anyOrder && whole && !stepwise && len(p.Items) <= mostListed, rounding.Finish, onceRelaxed(programs*programs))
	add(p.Rules.SetupSheets > 0, reduce.Patterns, always(0.5))
	for thread := range threads {
		each := 1 / float64(threads)
		add(anyOrder && (whole || direct >= 1), packing.Recreate, always(direct*each))
		add(anyOrder && whole, rounding.Dive, onceRelaxed(2*programs*each))
		add(anyOrder && !whole, rounding.Patch(thread, threads), always(2*programs*each))
		add(stepwise, sequential.Improve, onceRelaxedIf(whole, 2*each))
	}
	return methods
}

// polishers are the methods that break ties: less waste, then fewer patterns.
func polishers(p *problem.Problem, threads int) []search.Method {
	var methods []search.Method
	for range threads {
		methods = append(methods, search.Method{Run: reduce.Patterns, Share: always(1)})
	}
	return methods
}

func sheetsPerItem(s *problem.Solution) float64 {
	sheets := 0.0
	for _, used := range s.Used {
		sheets += float64(used)
	}
	return sheets / float64(max(1, len(s.Made)))
}

func always(share float64) func(search.Findings) float64 { return onceRelaxedIf(false, share) }

func onceRelaxed(share float64) func(search.Findings) float64 { return onceRelaxedIf(true, share) }

// onceRelaxedIf holds a method back until the relaxation is solved, if it is to wait.
func onceRelaxedIf(wait bool, share float64) func(search.Findings) float64 {
	return func(f search.Findings) float64 {
		if wait && f.Relaxed == nil {
			return 0
		}
		return share
	}
}

const polishWork = 100 * search.Millisecond

func searched(*problem.Problem) func(search.Findings, int64, int64) bool {
	return func(f search.Findings, work, useful int64) bool {
		return f.Settled() || f.Best.Short > 0 && work > 3*useful+1000*search.Millisecond
	}
}

func polished(*problem.Problem) func(search.Findings, int64, int64) bool {
	return func(_ search.Findings, work, _ int64) bool { return work > polishWork }
}
