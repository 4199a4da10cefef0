package planner

import (
	"context"
	"errors"
	"time"

	"cutplan/internal/store"
)

// Run plans one material, or with "" all that have open demand, in this process,
// and waits for the outcome. Services may be running: no material is ever solved
// twice at once. When ctx ends, the material in hand keeps its best plan so far,
// and those not yet begun fail.
func (p *Planner) Run(ctx context.Context, material string) (Outcome, error) {
	if _, err := p.Store.Recover(ctx); err != nil {
		return Outcome{}, err
	}
	id, waiting, err := p.Store.StartRun(ctx, material, lease)
	if err != nil {
		return Outcome{}, err
	}
	err = p.planAll(ctx, id, waiting)

	lasting, release := outlast(ctx)
	defer release()
	reason := "interrupted before its turn"
	if store.Transient(err) {
		return Outcome{}, err // The run fails by itself when its lease lapses.
	} else if err != nil && ctx.Err() == nil {
		reason = err.Error()
	}
	var outcome Outcome
	err = persist(lasting, p.Log, func(ctx context.Context) (err error) {
		if err = p.Store.AbandonRun(ctx, id, reason); err == nil {
			outcome, err = readOutcome(ctx, p.Store, id)
		}
		return err
	})
	return outcome, err
}

// planAll leaves a material that is busy for last.
func (p *Planner) planAll(ctx context.Context, runID int64, waiting []string) error {
	for announced := false; ; announced = true {
		var busy []string
		for _, material := range waiting {
			if err := p.planMaterial(ctx, runID, material); errors.Is(err, store.ErrBusy) {
				busy = append(busy, material)
			} else if err != nil {
				return err
			}
		}
		if waiting = busy; len(waiting) == 0 {
			return nil
		}
		if !announced {
			p.Log.Warn("waiting for another process to finish", "materials", waiting)
		}
		if !sleep(ctx, 250*time.Millisecond) {
			return ctx.Err()
		}
		// The other process may be dead.
		if _, err := p.Store.Recover(ctx); err != nil && !store.Transient(err) {
			return err
		}
	}
}
