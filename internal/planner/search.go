package planner

import (
	"cmp"
	"context"
	"fmt"
	"time"

	"cutplan/internal/cutting"
	"cutplan/internal/optimizer"
	"cutplan/internal/store"
)

// defaultOverrun is how far past its time limit a solve is given up. Its
// heartbeat would otherwise keep the material, and the worker, for ever.
const defaultOverrun = 5 * time.Minute

// search solves the snapshot's job, and notes in the snapshot if it was cut short.
func (t *task) search(ctx context.Context, snapshot *store.Snapshot) (*cutting.Plan, error) {
	limit := cmp.Or(t.TimeLimit, snapshot.TimeLimit)
	t.log.Info("planning", "lines", len(snapshot.Job.Parts), "time_limit", limit.String(), "attempt", t.claim.Attempt)
	show := func(optimizer.Status) {}
	if t.Watch != nil {
		var done func()
		show, done = t.Watch(t.claim.Material, snapshot.Job, limit)
		defer done()
	}
	// A new seed for each run gives an unchanged job a new chance.
	plan, err := t.solveInTime(ctx, snapshot.Job, optimizer.Options{
		TimeLimit: limit, Threads: t.Threads, Seed: uint64(t.claim.RunID),
		Progress: func(status optimizer.Status) {
			t.progress.Store(&store.Progress{Value: &status.Value, Bound: status.Bound, RelativeWaste: &status.RelativeWaste})
			show(status)
		},
	})
	if err == nil && ctx.Err() != nil && !plan.Optimal {
		snapshot.Warnings = append(snapshot.Warnings,
			fmt.Sprintf("the search was stopped after %.1fs of %s, so a new run may find a better plan", plan.Seconds, limit))
	}
	return plan, err
}

func (t *task) solveInTime(ctx context.Context, job *cutting.Job, options optimizer.Options) (*cutting.Plan, error) {
	solve := t.solve
	if solve == nil {
		solve = optimizer.Solve
	}
	var plan *cutting.Plan
	var err error
	ended := make(chan struct{})
	go func() {
		defer close(ended)
		defer t.catchPanic(&err)
		plan, err = solve(ctx, job, options)
	}()
	overrun := cmp.Or(t.overrun, defaultOverrun)
	select {
	case <-ended:
		return plan, err
	case <-time.After(max(options.TimeLimit, options.TimeLimit+overrun)): // The sum may overflow.
		return nil, fmt.Errorf("internal error: the search was given up %s past its time limit", overrun)
	}
}
