package planner

import (
	"context"
	"log/slog"
	"math"
	"time"

	"github.com/prometheus/client_golang/prometheus"

	"cutplan/internal/cutting"
	"cutplan/internal/store"
)

func perMaterial(name, help string) *prometheus.Desc {
	return prometheus.NewDesc("cutplan_"+name, help, []string{"material"}, nil)
}

var (
	databaseUp  = prometheus.NewDesc("cutplan_database_up", "1 if the figures could be read from the database.", nil, nil)
	lastGoodRun = prometheus.NewDesc("cutplan_last_good_run_timestamp_seconds", "When the last run in which no material failed ended; 0 if none has.", nil, nil)

	lastSuccess = perMaterial("material_last_success_timestamp_seconds", "When the material was last planned; 0 if never.")
	lastFailure = perMaterial("material_last_failure_timestamp_seconds", "When planning the material last failed; 0 if never.")
	queuedRuns  = perMaterial("material_runs_queued", "Runs waiting to plan the material.")
	runningRuns = perMaterial("material_runs_running", "Runs planning the material now.")
	openLines   = perMaterial("material_open_lines", "Order lines in open demand.")

	planWaste   = perMaterial("plan_waste_ratio", "Relative waste of the material's newest plan.")
	planGap     = perMaterial("plan_gap_ratio", "Distance from the newest plan's value to its proven bound: in waste for relative_waste, otherwise as a share of the larger.")
	planShort   = perMaterial("plan_short_parts", "Parts that the newest plan leaves short.")
	planSheets  = perMaterial("plan_sheets", "Sheets that the newest plan cuts.")
	planSeconds = perMaterial("plan_solve_seconds", "How long the newest plan took to solve.")
)

// figures reads the metrics from the database at each scrape, so that every
// service reports the same, whichever did the work and however lately it started.
type figures struct {
	store *store.Store
	log   *slog.Logger
}

// Describe names nothing, since the materials are not known in advance.
func (figures) Describe(chan<- *prometheus.Desc) {}

func (f figures) Collect(out chan<- prometheus.Metric) {
	gauge := func(desc *prometheus.Desc, value float64, labels ...string) {
		out <- prometheus.MustNewConstMetric(desc, prometheus.GaugeValue, value, labels...)
	}
	ctx, cancel := context.WithTimeout(context.Background(), probeTimeout)
	defer cancel()
	var materials []store.Figures
	good, err := f.store.LastGoodRun(ctx)
	if err == nil {
		materials, err = f.store.Figures(ctx)
	}
	if err != nil {
		f.log.Warn("cannot read the metrics", "error", err)
		gauge(databaseUp, 0)
		return
	}
	gauge(databaseUp, 1)
	gauge(lastGoodRun, timestamp(good))
	for _, m := range materials {
		gauge(lastSuccess, timestamp(m.LastSuccess), m.Material)
		gauge(lastFailure, timestamp(m.LastFailure), m.Material)
		gauge(queuedRuns, float64(m.Queued), m.Material)
		gauge(runningRuns, float64(m.Running), m.Material)
		gauge(openLines, float64(m.OpenLines), m.Material)
		if m.Plan == nil {
			continue
		}
		gauge(planWaste, m.Plan.RelativeWaste, m.Material)
		gauge(planShort, float64(m.Plan.Short), m.Material)
		gauge(planSheets, float64(m.Plan.Sheets), m.Material)
		gauge(planSeconds, m.Plan.Seconds, m.Material)
		if m.Plan.Bound != nil {
			gauge(planGap, gap(m.Plan), m.Material)
		}
	}
}

func timestamp(t *time.Time) float64 {
	if t == nil {
		return 0
	}
	return float64(t.UnixMilli()) / 1000
}

func gap(plan *store.PlanSummary) float64 {
	distance := math.Abs(plan.Value - *plan.Bound)
	switch {
	case plan.Optimal || distance == 0:
		return 0
	case plan.Objective == cutting.RelativeWaste:
		return distance
	}
	return distance / max(math.Abs(plan.Value), math.Abs(*plan.Bound))
}
