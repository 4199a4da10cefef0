package planner

import (
	"context"
	"errors"
	"log/slog"
	"sync"
	"time"

	"cutplan/internal/store"
)

const (
	// heartbeat is also how fresh the progress on the pages is.
	heartbeat = time.Second
	// lease is how long a worker may be silent before it counts as dead.
	lease = 10 * time.Second
	// outage is how long a finished plan waits for the database to come back.
	outage = 5 * time.Minute
	// grace is how long it waits once the process has been told to stop.
	grace = 20 * time.Second
)

// keepAlive renews the claim and stores the progress until stop is called. It
// calls lost if the claim has gone to another.
func (t *task) keepAlive(ctx context.Context, lost func()) (stop func()) {
	// A beat in flight is left to finish: cancelling it would cost a connection.
	stopped := make(chan struct{})
	var beating sync.WaitGroup
	beating.Go(func() {
		ticker := time.NewTicker(heartbeat)
		defer ticker.Stop()
		for {
			select {
			case <-stopped:
				return
			case <-ticker.C:
			}
			beat, cancel := context.WithTimeout(ctx, lease/2)
			err := t.Store.Heartbeat(beat, t.claim, t.progress.Load())
			cancel()
			if errors.Is(err, store.ErrFenced) {
				lost()
				return
			} else if err != nil {
				t.log.Debug("missed a heartbeat", "error", err)
			}
		}
	})
	return func() {
		close(stopped)
		beating.Wait()
	}
}

// outlast returns a context that ends a grace period after ctx does.
func outlast(ctx context.Context) (lasting context.Context, release func()) {
	lasting, cancel := context.WithCancel(context.WithoutCancel(ctx))
	stop := context.AfterFunc(ctx, func() {
		sleep(lasting, grace)
		cancel()
	})
	return lasting, func() {
		stop()
		cancel()
	}
}

// persist repeats a call to the database through an outage. The call must be
// safe to repeat after a commit whose answer was lost.
func persist(ctx context.Context, log *slog.Logger, call func(context.Context) error) error {
	ctx, cancel := context.WithTimeout(ctx, outage)
	defer cancel()
	const firstPause = 50 * time.Millisecond
	for pause := firstPause; ; pause = min(2*pause, time.Second) {
		err := call(ctx)
		if !store.Transient(err) {
			return err
		}
		if pause == firstPause {
			log.Warn("waiting for the database", "error", err)
		}
		if !sleep(ctx, pause) {
			return err
		}
	}
}

// sleep is false if ctx ended first.
func sleep(ctx context.Context, d time.Duration) bool {
	select {
	case <-ctx.Done():
		return false
	case <-time.After(d):
		return ctx.Err() == nil
	}
}
