// Package optimizer makes plans for jobs. It has a valid plan within
// milliseconds, improves it on all threads, and stops when the plan meets its
// bound or time is up. methods.go shows how the methods take turns.
package optimizer

import (
	"context"
	"runtime"
	"time"

	"cutplan/internal/cutting"
	"cutplan/internal/optimizer/shapes"
)

// leastNestingTime is enough to nest a few shapes, however short the time limit.
const leastNestingTime = 100 * time.Millisecond

// Options say how long and how to search.
type Options struct {
	// TimeLimit holds for the whole solve. The default is no limit.
	TimeLimit time.Duration
	// Threads defaults to every core.
	Threads int
	Seed    uint64
	// WorkLimit is the work allowed to each thread, in units of about a
	// microsecond. With it, the same job, seed and threads give the same plan.
	// The default is no limit.
	WorkLimit int64
	// Progress, if not nil, hears of every better plan or bound, one at a time.
	// The search waits for it.
	Progress func(Status)
}

// Status is the best plan so far.
type Status struct {
	Elapsed              time.Duration
	Value, RelativeWaste float64
	// Bound is nil while something is short for lack of stock.
	Bound         *float64
	Sheets, Short int64
}

// Solve plans a valid job. If the context ends, it returns the best plan so far.
func Solve(ctx context.Context, job *cutting.Job, options Options) (*cutting.Plan, error) {
	began := time.Now()
	if options.Threads <= 0 {
		options.Threads = runtime.GOMAXPROCS(0)
	}
	if shapes.In(job) {
		options.Progress = withShapesBound(job, options.Progress)
	}
	// Nesting is brief but for huge outlines, and only a time limit cuts it short.
	nesting := context.WithoutCancel(ctx)
	if options.TimeLimit > 0 {
		var cancel context.CancelFunc
		nesting, cancel = context.WithTimeout(nesting, max(options.TimeLimit/3, leastNestingTime))
		defer cancel()
	}
	plan, err := shapes.Solve(nesting, job, func(rectangles *cutting.Job) (*cutting.Plan, error) {
		return newSolver(rectangles, options, began).solve(ctx), nil
	})
	if err != nil {
		return nil, err
	}
	if err := cutting.Complete(job, plan); err != nil {
		return nil, err
	}
	plan.Seconds = time.Since(began).Seconds()
	return plan, nil
}

// withShapesBound reports the bound of the shapes in place of that of their blanks.
func withShapesBound(job *cutting.Job, progress func(Status)) func(Status) {
	if progress == nil {
		return nil
	}
	bound := shapes.Bound(job)
	return func(status Status) {
		if status.Bound != nil {
			status.Bound = &bound
		}
		progress(status)
	}
}
