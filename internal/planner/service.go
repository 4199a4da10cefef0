package planner

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"sync/atomic"
	"time"

	"cutplan/internal/store"
)

// Service plans on a schedule and on request. Any number of them may share a
// database, and nothing else joins them.
type Service struct {
	Planner
	// Schedule is nil for a service that only works what others queue.
	Schedule *Schedule
	// Workers is how many materials are solved at once. Zero leaves that to others.
	Workers int
	// KeepDrafts is how long a superseded draft is kept. Zero is for ever.
	KeepDrafts time.Duration
	// Webhook, if set, is sent the outcome of every run.
	Webhook *Webhook
	// Report, if set, is given every plan of a run that has ended. It is called
	// again if it fails.
	Report func(*store.StoredPlan) error
	// Revive, if set, is called while the database does not answer.
	Revive func(context.Context) error

	working atomic.Bool
}

// Serve works until ctx ends, and then saves the best plans so far. It outlives
// any fault of the database, but stops if a newer program has migrated it.
func (s *Service) Serve(ctx context.Context) error {
	ctx, stop := context.WithCancel(ctx)
	var loops sync.WaitGroup
	defer loops.Wait()
	defer stop()

	if s.Schedule != nil {
		mark, err := s.Store.ScheduleMark(ctx, time.Now())
		if err != nil {
			return unlessEnded(ctx, err)
		}
		loops.Go(func() { s.keepSchedule(ctx, mark) })
	}
	queueStopped, err := s.startQueue(ctx)
	if err != nil {
		return unlessEnded(ctx, fmt.Errorf("starting the queue: %w", err))
	}
	loops.Go(func() { s.keepPruning(ctx) })

	s.working.Store(true)
	err = s.keepRecovering(ctx)
	s.working.Store(false)
	s.Log.Info("stopping")
	stop()
	select {
	case <-queueStopped:
	case <-time.After(grace + 5*time.Second):
		s.Log.Warn("the queue did not stop in time; other services will take up its work")
	}
	return err
}

func unlessEnded(ctx context.Context, err error) error {
	if ctx.Err() != nil {
		return nil
	}
	return err
}

// keepSchedule queues a run at each scheduled time after mark. Of several times
// that passed while the service or the database was down, it queues the last.
func (s *Service) keepSchedule(ctx context.Context, mark time.Time) {
	// Timers stand still while a machine sleeps, and miss a clock being set.
	const longestSleep = 30 * time.Second
	for {
		now := time.Now().Round(0)
		pause := time.Second
		if err := s.queueDue(ctx, mark, now); err == nil {
			// This also follows a clock that is set back: no time gets two runs.
			mark = now
			pause = min(time.Until(s.Schedule.Next(mark)), longestSleep)
		} else if ctx.Err() == nil && !store.Transient(err) {
			s.Log.Error("cannot queue the scheduled run", "error", err)
		}
		if !sleep(ctx, pause) {
			return
		}
	}
}

func (s *Service) queueDue(ctx context.Context, mark, now time.Time) error {
	ctx, cancel := context.WithTimeout(ctx, time.Minute)
	defer cancel()
	if due, ok := s.Schedule.latest(mark, now); ok {
		id, created, err := s.Store.ScheduleRun(ctx, due)
		if err != nil {
			return err
		}
		if created {
			s.Log.Info("queued a run", "run", id, "scheduled_for", due, "next", s.Schedule.Next(now))
		}
	}
	return s.Store.AdvanceMark(ctx, now)
}

// keepRecovering takes up what dead workers left, and watches the database.
func (s *Service) keepRecovering(ctx context.Context) error {
	// After an outage every lease has lapsed, those of live workers too. They get
	// time to renew them first.
	const truce = 5 * heartbeat
	var quietUntil time.Time
	for down := false; ; {
		err := s.recoverOnce(ctx, time.Now().After(quietUntil))
		switch {
		case ctx.Err() != nil:
			return nil
		case errors.Is(err, store.ErrNewerSchema):
			return err
		case err != nil && !down:
			s.Log.Error("the database is not available", "error", err)
		case err == nil && down:
			s.Log.Info("the database is back")
		}
		if down = err != nil; down {
			if s.Revive != nil {
				if err := s.Revive(ctx); err != nil {
					s.Log.Error("cannot start the database", "error", err)
				}
			}
			quietUntil = time.Now().Add(truce)
		}
		if !sleep(ctx, heartbeat) {
			return nil
		}
	}
}

func (s *Service) recoverOnce(ctx context.Context, judge bool) error {
	ctx, cancel := context.WithTimeout(ctx, lease)
	defer cancel()
	if err := s.Store.CheckSchema(ctx); err != nil || !judge {
		return err
	}
	n, err := s.Store.Recover(ctx)
	if err == nil && n > 0 {
		s.Log.Warn("took up work that another process left", "count", n)
	}
	return err
}

func (s *Service) keepPruning(ctx context.Context) {
	every := time.Hour
	if s.KeepDrafts > 0 {
		every = min(every, max(s.KeepDrafts/2, time.Second))
	}
	for {
		var n int64
		err := s.Store.PruneJobs(ctx)
		if err == nil && s.KeepDrafts > 0 {
			n, err = s.Store.Prune(ctx, s.KeepDrafts)
		}
		if n > 0 {
			s.Log.Info("pruned superseded drafts", "count", n)
		}
		if err != nil && ctx.Err() == nil {
			s.Log.Warn("cannot prune", "error", err)
		}
		if !sleep(ctx, every) {
			return
		}
	}
}
