package optimizer

import (
	"context"
	"math"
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

	finishing, ties := s.finishingTime(first), s.TimeLimit/50
	found = s.run(ctx, p, found, improvers(p, first, s.Threads), phase{finishing + 2*ties, s.WorkLimit * 1000, settled(p)})
	found = s.run(ctx, p, found, wasteSavers(p, s.Threads), phase{finishing + ties, s.WorkLimit * 20, tiesBroken(p)})

	// From here on, items are the job's lines.
	p = s.prepared.Problem
	found.Best = topUp(p, p.Evaluate(merged.Spread(found.Best)))
	found = s.run(ctx, p, found, patternSavers(s.Threads), phase{finishing, s.WorkLimit * 20, tiesBroken(p)})
	return s.finish(ctx, found)
}

// finishingTime is what to keep back for ordering and writing out a plan like this one.
func (s *solver) finishingTime(like *problem.Solution) time.Duration {
	const perStep, perPart = 30 * time.Microsecond, 2 * time.Microsecond
	finishing := min(s.TimeLimit/10, 70*time.Millisecond) + time.Duration(len(s.prepared.Items))*perStep
	for _, step := range like.Steps {
		finishing += perStep + time.Duration(step.Pattern.Parts())*perPart
	}
	return finishing
}

// phase says when one round of methods ends.
type phase struct {
	// reserve is how long before the time limit.
	reserve time.Duration
	// workLimit is in steps, or zero.
	workLimit int64
	enough    func(f search.Findings, work, useful int64) bool
}

// settled ends the search at the bound. Where something is short there is none,
// so it ends once it has long been finding nothing.
func settled(p *problem.Problem) func(search.Findings, int64, int64) bool {
	givenUp := stalled(int64(len(p.Items)) * 200 * search.Millisecond)
	return func(f search.Findings, work, useful int64) bool {
		return f.Met() && f.LeastFresh() || f.Best.Short > 0 && givenUp(f, work, useful)
	}
}

// stalled ends a search that has found nothing for so many steps more than twice
// what its last find took.
func stalled(patience int64) func(search.Findings, int64, int64) bool {
	return func(_ search.Findings, work, useful int64) bool { return work > 3*useful+patience }
}

// tiesBroken ends the work on ties soon, so that a proven plan is not kept waiting.
func tiesBroken(p *problem.Problem) func(search.Findings, int64, int64) bool {
	const most = 500 * search.Millisecond
	givenUp := stalled(int64(min(len(p.Items), 25)) * 4 * search.Millisecond)
	return func(f search.Findings, work, useful int64) bool { return work > most || givenUp(f, work, useful) }
}

func (s *solver) run(ctx context.Context, p *problem.Problem, found search.Findings, methods []search.Method, ph phase) search.Findings {
	if s.TimeLimit > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithDeadline(ctx, s.began.Add(s.TimeLimit-ph.reserve))
		defer cancel()
	}
	return search.Run(ctx, p, found, methods, search.Settings{
		Threads: s.Threads, Seed: s.Seed, WorkLimit: ph.workLimit, Enough: ph.enough,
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
	bound := s.value(f.Bound)
	// The two may be one figure, summed in two orders.
	if math.Abs(f.Bound-f.Best.Loss) <= 1e-10*max(1, math.Abs(f.Best.Loss)) {
		bound = s.value(f.Best.Loss)
	}
	return &bound
}

func (s *solver) report(p *problem.Problem, f search.Findings) {
	elapsed := time.Since(s.began)
	if n := len(s.progress); n == 0 || problem.CompareFigures(s.progress[n-1].Value, s.value(f.Best.Loss)) != 0 {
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
