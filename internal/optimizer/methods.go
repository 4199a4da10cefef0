package optimizer

import (
	"slices"

	"cutplan/internal/cutting"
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
	whole, stepwise := rows(p) <= mostRows, sequential.Applies(p)
	anyOrder := p.Rules.MaxOpenStacks == 0 || p.Rules.MaxOpenStacks >= len(p.Items)

	// Direct search wins where a pattern is cut about once, and programs where it is cut often.
	direct, programs := 0.1, 1.0
	if sheetsPerItem(first) < 0.75 {
		direct, programs = 1, 0.5
	} else if first.Short > 0 {
		direct = 0.5
	}
	if stepwise {
		direct, programs = direct/10, programs/10
	}

	add(p.Linear, fit.Bars, always(8))
	add(onesheet.Applies(p), onesheet.Solve, always(30))
	add(fewbars.Applies(p), fewbars.Solve, always(2))
	add(anyOrder, packing.Beam, always(1.5*direct))
	add(whole, master.Prove, always(max(programs, 0.5)))
	add(whole && p.SomeFirst(), master.ProveRationed, onceRelaxed(0.3))
	add(whole && p.SomeFirst(), master.ProveRationed, when(search.Findings.LeastFresh, 1))
	add(anyOrder && whole && !stepwise && len(p.Items) <= mostListed, rounding.Finish, onceRelaxed(programs*programs))
	add(p.Rules.SetupSheets > 0, reduce.Patterns, always(0.5))
	for thread := range threads {
		each := 1 / float64(threads)
		add(anyOrder && (whole || direct >= 1), packing.Recreate, always(0.7*direct*each))
		add(anyOrder && whole, rounding.Dive(thread), onceRelaxed(2*programs*each))
		add(anyOrder && !whole, rounding.Patch(thread, threads), always(2*programs*each))
		add(stepwise, sequential.Improve, when(func(f search.Findings) bool { return f.Relaxed != nil || !whole }, 2*each))
	}
	return methods
}

// wasteSavers look for less waste where the objective leaves that open.
func wasteSavers(p *problem.Problem, threads int) []search.Method {
	choice := len(p.Stock) > 1 || p.Objective == cutting.Value || slices.ContainsFunc(p.Items, func(it problem.Item) bool { return it.Max > it.Min })
	if !choice || p.Objective == cutting.Waste || p.Objective == cutting.RelativeWaste || rows(p) > mostRows || sequential.Applies(p) || len(p.Items) == 0 || onesheet.Applies(p) {
		return nil
	}
	methods := make([]search.Method, threads)
	for thread := range methods {
		methods[thread] = search.Method{Run: rounding.DiveForWaste(thread), Share: always(1)}
	}
	return methods
}

// patternSavers look for fewer patterns that cut the same.
func patternSavers(threads int) []search.Method {
	return slices.Repeat([]search.Method{{Run: reduce.Patterns, Share: always(1)}}, threads)
}

// rows is the size of the problem's linear program.
func rows(p *problem.Problem) int {
	n := len(p.Items)
	for _, stock := range p.Stock {
		if stock.Quantity != problem.Unlimited {
			n++
		}
	}
	return n
}

func sheetsPerItem(s *problem.Solution) float64 {
	sheets := 0.0
	for _, used := range s.Used {
		sheets += float64(used)
	}
	return sheets / float64(max(1, len(s.Made)))
}

// when gives a method its share only while the findings are ready for it.
func when(ready func(search.Findings) bool, share float64) func(search.Findings) float64 {
	return func(f search.Findings) float64 {
		if !ready(f) {
			return 0
		}
		return share
	}
}

func always(share float64) func(search.Findings) float64 {
	return func(search.Findings) float64 { return share }
}

func onceRelaxed(share float64) func(search.Findings) float64 {
	return when(func(f search.Findings) bool { return f.Relaxed != nil }, share)
}
