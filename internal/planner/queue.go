package planner

import (
	"context"
	"errors"
	"log/slog"
	"time"

	"github.com/riverqueue/river"
	"github.com/riverqueue/river/riverdriver/riverpgxv5"

	"cutplan/internal/store"
)

// The jobs that the schema's functions insert, each in the queue of its kind's name.
type (
	planJob struct {
		RunID    int64  `json:"run_id"`
		Material string `json:"material"`
	}
	reportsJob struct {
		RunID int64 `json:"run_id"`
	}
	webhookJob struct {
		RunID int64 `json:"run_id"`
	}
)

func (planJob) Kind() string    { return "plan_material" }
func (reportsJob) Kind() string { return "reports" }
func (webhookJob) Kind() string { return "webhook" }

// newsTimeout limits one try at a run's reports or webhook.
const newsTimeout = 5 * time.Minute

// startQueue works the queues that this service can, until ctx ends. The channel
// closes when the last job has returned.
func (s *Service) startQueue(ctx context.Context) (stopped <-chan struct{}, err error) {
	queues := map[string]river.QueueConfig{}
	if s.Workers > 0 {
		queues[planJob{}.Kind()] = river.QueueConfig{MaxWorkers: s.Workers, FetchPollInterval: 500 * time.Millisecond}
	}
	if s.Report != nil {
		queues[reportsJob{}.Kind()] = river.QueueConfig{MaxWorkers: 1}
	}
	if s.Webhook != nil {
		queues[webhookJob{}.Kind()] = river.QueueConfig{MaxWorkers: 2}
	}
	if len(queues) == 0 {
		return ctx.Done(), nil
	}
	// River's leader discards stuck jobs of kinds that it has no worker for, so
	// every service has them all.
	workers := river.NewWorkers()
	river.AddWorker(workers, planWorker{service: s})
	river.AddWorker(workers, river.WorkFunc(s.writeReports))
	river.AddWorker(workers, river.WorkFunc(s.callWebhook))
	client, err := river.NewClient(riverpgxv5.New(s.Store.Pool()), &river.Config{
		Schema: store.QueueSchema, Queues: queues, Workers: workers,
		// Polling works behind PgBouncer, and has no connection to lose.
		PollOnly:      true,
		FetchCooldown: 20 * time.Millisecond,
		JobTimeout:    newsTimeout, RescueStuckJobsAfter: newsTimeout + time.Minute,
		Logger: slog.New(&queueLog{Handler: s.Log.Handler()}),
	})
	if err != nil {
		return nil, err
	}
	if err := client.Start(ctx); err != nil {
		return nil, err
	}
	return client.Stopped(), nil
}

type planWorker struct {
	river.WorkerDefaults[planJob]
	service *Service
}

// Timeout is none: the solve has its own limit, and the lease finds a dead worker.
func (planWorker) Timeout(*river.Job[planJob]) time.Duration { return -1 }

func (w planWorker) Work(ctx context.Context, job *river.Job[planJob]) error {
	err := w.service.planMaterial(ctx, job.Args.RunID, job.Args.Material)
	switch {
	case errors.Is(err, store.ErrBusy):
		return river.JobSnooze(500 * time.Millisecond)
	case err != nil && ctx.Err() != nil:
		return river.JobSnooze(0)
	case err != nil:
		w.service.Log.Error("cannot plan yet", "run", job.Args.RunID, "material", job.Args.Material, "error", err)
	}
	return err
}

func (s *Service) writeReports(ctx context.Context, job *river.Job[reportsJob]) error {
	outcome, err := readOutcome(ctx, s.Store, job.Args.RunID)
	for _, result := range outcome.Materials {
		if result.Plan == nil {
			continue
		}
		stored, failure := s.Store.LoadPlan(ctx, result.Plan.ID)
		if failure == nil {
			failure = s.Report(stored)
		}
		err = errors.Join(err, failure)
	}
	if err != nil {
		s.Log.Error("cannot write the reports", "run", job.Args.RunID, "attempt", job.Attempt, "of", job.MaxAttempts, "error", err)
	}
	return err
}

func (s *Service) callWebhook(ctx context.Context, job *river.Job[webhookJob]) error {
	outcome, err := readOutcome(ctx, s.Store, job.Args.RunID)
	if err == nil {
		err = s.Webhook.send(ctx, outcome)
	}
	if err != nil {
		s.Log.Warn("cannot call the webhook", "run", job.Args.RunID, "attempt", job.Attempt, "of", job.MaxAttempts, "error", err)
		return err
	}
	s.Log.Info("called the webhook", "run", job.Args.RunID)
	return nil
}
