package optimizer

import (
	"context"
	"math"
	"slices"
	"time"

	"cutplan/internal/cutting"
	"cutplan/internal/optimizer/master"
	"cutplan/internal/optimizer/packing"
	"cutplan/internal/optimizer/problem"
	"cutplan/internal/optimizer/search"
)

// solver is one solve of a job of rectangles.
type solver struct {
	Options
	job      *cutting.Job
	began    time.Time
	prepared *problem.Prepared
	// reported is the last solution in progress.
	reported *problem.Solution
	progress []cutting.Improvement
}

func newSolver(job *cutting.Job, options Options, began time.Time) *solver {
	return &solver{Options: options, job: job, began: began, prepared: problem.Prepare(job)}
}

// solve returns a plan whose figures are yet to be completed.
func (s *solver) solve(ctx context.Context) *cutting.Plan {
	merged := s.prepared.Merge(false)
	first := merged.Evaluate(packing.First(merged.Problem))
	if first.Short > 0 {
		// Who goes short is decided line by line.
		merged = s.prepared.Merge(true)
		first = merged.Evaluate(packing.First(merged.Problem))
	}
	p := merged.Problem
	found := search.Findings{Best: first, Bound: master.AreaBound(p)}
	s.report(p, found)

	finishing, polishing := s.reserves(first)
	found = s.run(ctx, p, found, improvers(p, first, s.Threads), finishing+polishing, s.WorkLimit*1000, searched(p))
	found = s.run(ctx, p, found, polishers(p, s.Threads), finishing, min(s.WorkLimit*100, polishWork), polished(p))
	return s.finish(ctx, merged.Spread(found.Best), found)
}

// reserves are the times to keep back for writing a plan like this one out, and
// for breaking its ties.
func (s *solver) reserves(like *problem.Solution) (finishing, polishing time.Duration) {
	const perStep, perPart = 60 * time.Microsecond, 4 * time.Microsecond
	finishing = 10*time.Millisecond + time.Duration(len(s.prepared.Items))*perStep
	for _, step := range like.Steps {
		finishing += perStep + time.Duration(step.Pattern.Parts())*perPart
	}
	return finishing, s.TimeLimit / 30
}

// run lets methods take turns until so long before the time limit.
func (s *solver) run(ctx context.Context, p *problem.Problem, found search.Findings, methods []search.Method,
	reserve time.Duration, workLimit int64, enough func(search.Findings, int64, int64) bool,
) search.Findings {
	if s.TimeLimit > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithDeadline(ctx, s.began.Add(s.TimeLimit-reserve))
		defer cancel()
	}
	return search.Run(ctx, p, found, methods, search.Settings{
		Threads: s.Threads, Seed: s.Seed, WorkLimit: workLimit, Enough: enough,
		News: func(f search.Findings) { s.report(p, f) },
	})
}

// value turns a loss back into the job's objective.
func (s *solver) value(loss float64) float64 {
	if s.job.Objective == cutting.Value && loss != 0 {
		return -loss
	}
	return math.Abs(loss)
}

// bound is nil where no plan is known to cover what could be covered.
func (s *solver) bound(f search.Findings) *float64 {
	if f.Best.Short > 0 || math.IsInf(f.Bound, -1) {
		return nil
	}
	// The two may be one figure, summed in two orders.
	bound := s.value(min(f.Bound, f.Best.Loss))
	if f.Bound > f.Best.Loss+1e-9*max(1, math.Abs(f.Best.Loss)) {
		bound = s.value(f.Bound)
	}
	return &bound
}

func (s *solver) report(p *problem.Problem, f search.Findings) {
	elapsed := time.Since(s.began)
	if p.CompareMain(f.Best, s.reported) < 0 {
		s.reported = f.Best
		s.progress = append(s.progress, cutting.Improvement{Seconds: elapsed.Seconds(), Value: s.value(f.Best.Loss)})
	}
	if s.Progress == nil {
		return
	}
	status := Status{Elapsed: elapsed, Value: s.value(f.Best.Loss), Bound: s.bound(f), Short: f.Best.Short}
	area := 0.0
	for line, used := range f.Best.Used {
		status.Sheets += used
		area += p.Stock[line].Area * float64(used)
	}
	if area > 0 {
		status.RelativeWaste = f.Best.Waste / area
	}
	s.Progress(status)
}

// moreSheets plans what is short for lack of stock on the lines that can be
// bought again or, failing those, on any.
func (s *solver) moreSheets(ctx context.Context, short []cutting.Shortage) []cutting.Lack {
	missing := make(map[string]int64, len(short))
	for _, line := range short {
		if line.Reason == cutting.NoStock {
			missing[line.ID] = line.Quantity
		}
	}
	if len(missing) == 0 {
		return nil
	}
	rest := cutting.Job{Kind: s.job.Kind, Objective: cutting.Waste, Rules: s.job.Rules}
	rest.Rules.SetupSheets = 0
	for _, part := range s.job.Parts {
		if n := missing[part.ID]; n > 0 {
			part.Min, part.Max, part.Quantity = n, n, n
			rest.Parts = append(rest.Parts, part)
		}
	}
	for _, stock := range s.job.Stock {
		if !stock.UseFirst || !slices.ContainsFunc(s.job.Stock, func(s cutting.Stock) bool { return !s.UseFirst }) {
			stock.Quantity = nil
			rest.Stock = append(rest.Stock, stock)
		}
	}
	prepared := problem.Prepare(&rest)
	p := prepared.Problem
	found := search.Findings{Best: p.Evaluate(packing.First(p)), Bound: master.AreaBound(p)}
	found = search.Run(ctx, p, found, improvers(p, found.Best, 1), search.Settings{Threads: 1, WorkLimit: 30 * search.Millisecond, Enough: searched(p)})
	var lacks []cutting.Lack
	for line, used := range found.Best.Used {
		if used > 0 {
			lacks = append(lacks, cutting.Lack{Stock: prepared.StockLine(line).ID, Sheets: used})
		}
	}
	return lacks
}
