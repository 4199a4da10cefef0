// Package planner turns open demand into stored plans: now, with Planner.Run, or
// on a schedule and on request, with a Service.
//
// Either way, each material of a run goes through the same states:
//
//	queued ──claim──> running ──snapshot, solve, verify, save──> succeeded
//	   ^                 │ └──────────error or panic───────────> failed
//	   └──lease lapsed───┘  (the third time, failed)
//
// A claim is a lease that a heartbeat renews. Every write shows the claim, so a
// worker that was given up for dead cannot write when it wakes.
package planner

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"log/slog"
	"os"
	"runtime/debug"
	"strings"
	"sync/atomic"
	"time"

	"cutplan/internal/cutting"
	"cutplan/internal/optimizer"
	"cutplan/internal/store"
)

// Planner plans materials. Store and Log are required.
type Planner struct {
	Store *store.Store
	Log   *slog.Logger
	// Zone is where the plant's day begins, for horizon_days. The default is
	// the machine's.
	Zone *time.Location
	// Threads is for each solve. The default is every core.
	Threads int
	// TimeLimit replaces each material's own, unless it is zero.
	TimeLimit time.Duration
	// Watch, if set, is called as each solve begins. It returns what is to hear
	// of the solve's progress and of its end.
	Watch func(material string, job *cutting.Job, limit time.Duration) (progress func(optimizer.Status), done func())

	// solve stands in for optimizer.Solve where a test needs it to misbehave.
	solve func(context.Context, *cutting.Job, optimizer.Options) (*cutting.Plan, error)
	// overrun, if set, replaces defaultOverrun.
	overrun time.Duration
}

// workerName tells an operator which process has a material.
func workerName() string {
	host, _ := os.Hostname()
	return fmt.Sprintf("%s:%d", host, os.Getpid())
}

// planMaterial takes a queued material of a run to its end. A failure to plan is
// recorded, not returned; an error means that nothing was recorded, and is
// store.ErrBusy if it is too early. When ctx ends, the best plan so far is saved.
func (p *Planner) planMaterial(ctx context.Context, runID int64, material string) error {
	lasting, release := outlast(ctx)
	defer release()
	log := p.Log.With("run", runID, "material", material)

	var claim *store.Claim
	err := persist(lasting, log, func(lasting context.Context) (err error) {
		if ctx.Err() != nil {
			return context.Canceled
		}
		claim, err = p.Store.Claim(lasting, runID, material, workerName(), lease)
		return err
	})
	if errors.Is(err, store.ErrSettled) {
		return nil
	} else if err != nil {
		return err
	}

	solving, stopSolving := context.WithCancel(ctx)
	defer stopSolving()
	t := &task{Planner: p, claim: claim, log: log}
	defer t.keepAlive(lasting, stopSolving)()

	err = t.plan(solving, lasting)
	if err != nil && !errors.Is(err, store.ErrFenced) && !store.Transient(err) {
		log.Error("planning failed", "error", err)
		reason := err.Error()
		err = persist(lasting, log, func(ctx context.Context) error { return p.Store.Fail(ctx, claim, reason) })
	}
	if errors.Is(err, store.ErrFenced) {
		log.Warn("the claim on the material has ended, so nothing more is written")
		return nil
	}
	return err
}

// task is one claimed material on its way to a plan.
type task struct {
	*Planner
	claim    *store.Claim
	log      *slog.Logger
	progress atomic.Pointer[store.Progress]
}

// plan solves while solving lasts, and uses the database while lasting does.
func (t *task) plan(solving, lasting context.Context) (err error) {
	defer t.catchPanic(&err)
	var snapshot *store.Snapshot
	err = persist(lasting, t.log, func(ctx context.Context) (err error) {
		snapshot, err = t.Store.Snapshot(ctx, t.claim.Material, time.Now().In(cmp.Or(t.Zone, time.Local)))
		return err
	})
	if err != nil {
		return err
	}
	if snapshot.Job == nil {
		t.log.Info("nothing is due")
		return persist(lasting, t.log, func(ctx context.Context) error { return t.Store.Skip(ctx, t.claim, "nothing is due") })
	}

	plan, err := t.search(solving, snapshot)
	if err != nil {
		return err
	}
	if err := cutting.Verify(snapshot.Job, plan); err != nil {
		return fmt.Errorf("internal error: the plan failed its check and was not saved: %w", err)
	}
	plan = keepBetter(snapshot.Job, plan, snapshot.Draft)

	var saved store.Saved
	err = persist(lasting, t.log, func(ctx context.Context) (err error) {
		saved, err = t.Store.Save(ctx, t.claim, snapshot, plan)
		return err
	})
	if err != nil {
		return err
	}
	t.log.Info("planned", "plan", saved.PlanID, "sheets", plan.Sheets, "waste", plan.RelativeWaste, "optimal", plan.Optimal,
		"short", plan.ShortParts(), "released", saved.Released, "seconds", plan.Seconds, "message", saved.Message)
	return nil
}

// catchPanic, deferred, turns a panic into this material's error.
func (t *task) catchPanic(err *error) {
	if cause := recover(); cause != nil {
		t.log.Error("panic", "cause", cause, "stack", string(debug.Stack()))
		summary, _, _ := strings.Cut(fmt.Sprint(cause), "\n")
		*err = fmt.Errorf("internal error: %s", summary)
	}
}
