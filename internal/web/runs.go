package web

import (
	"context"
	"fmt"
	"net/http"
	"slices"
	"time"

	"cutplan/internal/cutting"
	"cutplan/internal/store"
)

// runGroup is a run with its materials. Its own fields are those of the first.
type runGroup struct {
	store.Run
	Rows []runRow
}

type runRow struct {
	store.Run
	// Seconds is the time spent so far, and Limit the most that the material allows.
	Seconds, Limit float64
	// Bounded says that Bound is a share of waste.
	Bounded bool
}

func (r runRow) Active() bool { return r.Status == store.RunQueued || r.Status == store.RunRunning }

func (g runGroup) Active() bool { return slices.ContainsFunc(g.Rows, runRow.Active) }

// Plans counts the plans that the run made.
func (g runGroup) Plans() (plans int) {
	for _, row := range g.Rows {
		if row.PlanID != nil {
			plans++
		}
	}
	return plans
}

func (s *server) groupRuns(ctx context.Context, runs []store.Run) ([]runGroup, error) {
	materials, err := s.Store.ListMaterials(ctx)
	byCode := map[string]store.ListedMaterial{}
	for _, m := range materials {
		byCode[m.Code] = m
	}
	var groups []runGroup
	for _, run := range runs {
		if len(groups) == 0 || groups[len(groups)-1].RunID != run.RunID {
			groups = append(groups, runGroup{Run: run})
		}
		material := byCode[run.Material]
		row := runRow{Run: run, Limit: material.TimeLimitSeconds, Bounded: run.Bound != nil && material.Objective == cutting.RelativeWaste}
		if run.StartedAt != nil && run.FinishedAt != nil {
			row.Seconds = run.FinishedAt.Sub(*run.StartedAt).Seconds()
		} else if run.StartedAt != nil {
			row.Seconds = max(0, time.Since(*run.StartedAt).Seconds())
		}
		group := &groups[len(groups)-1]
		group.Rows = append(group.Rows, row)
	}
	return groups, err
}

func (s *server) loadRun(ctx context.Context, id int64) (*runGroup, error) {
	runs, err := s.Store.Runs(ctx, store.RunFilter{RunID: id})
	if err != nil {
		return nil, err
	}
	if len(runs) == 0 {
		return nil, &problem{http.StatusNotFound, fmt.Sprintf("There is no run %d.", id)}
	}
	groups, err := s.groupRuns(ctx, runs)
	return &groups[0], err
}

type runsView struct {
	frame
	listing
	NextRun  *time.Time
	Material string
	Runs     []runGroup
}

func (s *server) runs(w http.ResponseWriter, r *http.Request) error {
	materials, err := s.materialFilter(r)
	if err != nil {
		return err
	}
	// A page ends with a whole run, so it reads as many more rows as one can have.
	rows, err := s.Store.Runs(r.Context(), store.RunFilter{
		Material: materials.Value, Before: position(r, "before"), Limit: pageSize + len(materials.Options),
	})
	if err != nil {
		return err
	}
	var next int64
	for end := pageSize; end < len(rows); end++ {
		if rows[end].RunID != rows[end-1].RunID {
			rows, next = rows[:end], rows[end-1].RunID
		}
	}
	v := &runsView{
		frame: frame{Title: "Runs", Refresh: refreshIdle}, NextRun: s.nextRun(), Material: materials.Value,
		listing: listing{Filters: []filter{materials}, Pager: byID(r, next)},
	}
	if v.Runs, err = s.groupRuns(r.Context(), rows); err != nil {
		return err
	}
	if slices.ContainsFunc(v.Runs, runGroup.Active) {
		v.Refresh = refreshBusy
	}
	return s.render(w, r, "runs", v)
}

type runView struct {
	frame
	Run *runGroup
}

func (s *server) run(w http.ResponseWriter, r *http.Request) error {
	id, err := pathNumber(r, "id")
	if err != nil {
		return err
	}
	v := &runView{frame: frame{Title: fmt.Sprintf("Run %d", id)}}
	if v.Run, err = s.loadRun(r.Context(), id); err != nil {
		return err
	}
	if v.Run.Active() {
		v.Refresh = refreshBusy
	}
	return s.render(w, r, "run", v)
}

func (s *server) planNow(w http.ResponseWriter, r *http.Request) error {
	id, err := s.Store.RequestRun(r.Context(), r.PostFormValue("material"))
	if err != nil {
		return err
	}
	return redirect(w, r, fmt.Sprintf("/runs/%d", id))
}
