package web

import (
	"context"
	"fmt"
	"net/http"
	"slices"
	"time"

	"cutplan/internal/store"
)

// overviewRows is how many shortages and late lines the overview lists.
const overviewRows = 6

type overviewView struct {
	frame
	Setup store.Setup
	// LastRun and NextRun are nil where there is none.
	LastRun               *runGroup
	NextRun               *time.Time
	Active                []store.Run
	Failures              []store.Failure
	Drafts                []draft
	AtSaw                 []store.PlanSummary
	Short                 []store.ShortRow
	Late                  []store.ListedOrder
	ShortLines, LateLines int
	Unplanned             int
	Charts                []chart
}

type draft struct {
	store.PlanSummary
	// Obstacles are why it can no longer be released.
	Obstacles []string
}

func (s *server) overview(w http.ResponseWriter, r *http.Request) error {
	v := &overviewView{frame: frame{Title: "Overview", Refresh: refreshIdle}}
	// The runs come first: a plan saved in between then shows too early, never too late.
	for _, load := range []func(context.Context, *overviewView) error{s.loadRuns, s.loadPlans, s.loadOrders} {
		if err := load(r.Context(), v); err != nil {
			return err
		}
	}
	if len(v.Active) > 0 {
		v.Refresh = 2 * refreshBusy
	}
	if !v.Setup.Plans && len(v.Active) == 0 && len(v.Failures) == 0 {
		return s.render(w, r, "start", v)
	}
	return s.render(w, r, "overview", v)
}

func (s *server) loadRuns(ctx context.Context, v *overviewView) (err error) {
	v.NextRun = s.nextRun()
	if v.Active, err = s.Store.Runs(ctx, store.RunFilter{Active: true}); err != nil {
		return err
	}
	if v.Failures, err = s.Store.Failures(ctx); err != nil {
		return err
	}
	newest, err := s.Store.Runs(ctx, store.RunFilter{Limit: 1})
	if err == nil && len(newest) > 0 {
		v.LastRun, err = s.loadRun(ctx, newest[0].RunID)
	}
	return err
}

func (s *server) nextRun() *time.Time {
	if s.NextRun == nil {
		return nil
	}
	if next := s.NextRun(s.now()); !next.IsZero() {
		return &next
	}
	return nil
}

func (s *server) loadPlans(ctx context.Context, v *overviewView) (err error) {
	if v.Setup, err = s.Store.Setup(ctx); err != nil {
		return err
	}
	plans, err := s.Store.Plans(ctx, store.PlanFilter{Statuses: []store.PlanStatus{store.PlanDraft, store.PlanReleased}})
	if err != nil {
		return err
	}
	for _, plan := range slices.Backward(plans) {
		if plan.Status == store.PlanReleased {
			v.AtSaw = append(v.AtSaw, plan)
		} else if plan.Sheets > 0 {
			obstacles, err := s.Store.Obstacles(ctx, plan.ID, 1)
			if err != nil {
				return err
			}
			v.Drafts = append(v.Drafts, draft{plan, obstacles})
		}
	}
	v.Charts, err = s.charts(ctx, "")
	return err
}

func (s *server) loadOrders(ctx context.Context, v *overviewView) (err error) {
	if v.Short, err = s.Store.ShortRows(ctx, overviewRows); err != nil {
		return err
	}
	if len(v.Short) > 0 {
		v.ShortLines = v.Short[0].Lines
	}
	if v.Unplanned, err = s.Store.Unplanned(ctx); err != nil {
		return err
	}
	v.Late, v.LateLines, err = s.Store.LateRows(ctx, s.now(), overviewRows)
	return err
}

// Verdict answers "did last night go well?" in one line, the worst news first.
func (v *overviewView) Verdict() notice {
	switch {
	case len(v.Failures) > 0:
		return notice{bad, counted(len(v.Failures), "material") + " could not be planned"}
	case len(v.Active) > 0:
		return notice{busy, fmt.Sprintf("Planning now: %s to go", counted(len(v.Active), "material"))}
	case v.ShortLines > 0:
		return notice{warn, fmt.Sprintf("Planned, but short on %s", counted(v.ShortLines, "order line"))}
	case slices.ContainsFunc(v.Drafts, func(d draft) bool { return len(d.Obstacles) > 0 }):
		return notice{warn, "A draft is out of date: plan again"}
	case v.LastRun == nil || v.LastRun.Plans() == 0:
		return notice{good, "The last run had nothing to plan"}
	}
	return notice{good, "The last run went well"}
}
