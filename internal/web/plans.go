package web

import (
	"context"
	"fmt"
	"html/template"
	"net/http"

	"cutplan/internal/cutting"
	"cutplan/internal/report"
	"cutplan/internal/store"
)

const (
	stepsOnPage = 12
	// The widths, in CSS pixels, that drawings are lettered for.
	halfPageWidth, fullPageWidth = 570, 1000
)

type plansView struct {
	frame
	listing
	Plans []store.PlanSummary
}

func (s *server) plans(w http.ResponseWriter, r *http.Request) error {
	materials, err := s.materialFilter(r)
	if err != nil {
		return err
	}
	status := filter{"status", "Status", r.FormValue("status"), []option{
		{"", "Any status"}, {"draft", "Draft"}, {"released", "Released"}, {"completed", "Completed"},
		{"superseded", "Superseded"}, {"cancelled", "Cancelled"},
	}}
	pick := store.PlanFilter{Material: materials.Value, Before: position(r, "before"), Limit: pageSize + 1}
	if status.Value != "" {
		pick.Statuses = []store.PlanStatus{store.PlanStatus(status.Value)}
	}
	plans, err := s.Store.Plans(r.Context(), pick)
	if err != nil {
		return err
	}
	var next int64
	if len(plans) > pageSize {
		plans, next = plans[:pageSize], plans[pageSize-1].ID
	}
	return s.render(w, r, "plans", &plansView{frame{Title: "Plans"}, listing{Filters: []filter{materials, status}, Pager: byID(r, next)}, plans})
}

// loadPlan reads the plan that the path names.
func (s *server) loadPlan(r *http.Request) (*store.StoredPlan, error) {
	id, err := pathNumber(r, "id")
	if err != nil {
		return nil, err
	}
	plan, err := s.Store.LoadPlan(r.Context(), id)
	if err == nil {
		plan.CreatedAt = plan.CreatedAt.In(s.Location)
	}
	return plan, err
}

type planView struct {
	frame
	Plan                 *store.StoredPlan
	Quality              string
	Warnings, Obstacles  []string
	Formats              []report.Format
	Printing             []field
	Steps                []drawnStep
	Lines                []bandRow
	StepPager, LinePager pager
}

type drawnStep struct {
	report.Step
	SheetsCut int64
	Drawing   template.HTML
}

// bandRow is an order line with the place of its planned quantity on a gauge.
type bandRow struct {
	store.BandRow
	At float64
}

// The ends of the gauge, and of the band on it, in the viewBox of plan.html.
const gaugeStart, bandStart, bandEnd = 6.0, 50.0, 120.0

func placeOnGauge(row store.BandRow) float64 {
	switch {
	case row.Planned < row.Min:
		// A gap before the band keeps a small shortage from looking like none.
		return gaugeStart + (bandStart-2*gaugeStart-gaugeStart)*float64(row.Planned)/float64(row.Min)
	case row.Min == row.Max:
		return (bandStart + bandEnd) / 2
	}
	return bandStart + (bandEnd-bandStart)*float64(row.Planned-row.Min)/float64(row.Max-row.Min)
}

func (s *server) plan(w http.ResponseWriter, r *http.Request) error {
	plan, err := s.loadPlan(r)
	if err != nil {
		return err
	}
	doc := report.FromStored(plan)
	v := &planView{
		frame: frame{Title: fmt.Sprintf("Plan %d: %s", plan.ID, plan.Material)},
		Plan:  plan, Quality: doc.Quality(), Warnings: doc.Warnings(), Formats: report.Formats, Printing: printing,
	}
	if plan.Status == store.PlanDraft {
		if v.Obstacles, err = s.Store.Obstacles(r.Context(), plan.ID, overviewRows); err != nil {
			return err
		}
	}
	width := halfPageWidth
	if plan.Kind == cutting.Linear {
		width = fullPageWidth
	}
	steps, stepPager := byOffset(r, "steps", plan.Steps[min(offset(r, "steps"), len(plan.Steps)):], stepsOnPage)
	for _, step := range steps {
		v.Steps = append(v.Steps, drawnStep{doc.Step(step.Step), step.SheetsCut, doc.StepSVG(step.Step, report.SVGOptions{Width: width})})
	}
	lines, err := s.Store.BandRows(r.Context(), plan.ID, offset(r, "lines"), pageSize+1)
	if err != nil {
		return err
	}
	lines, linePager := byOffset(r, "lines", lines, pageSize)
	for _, line := range lines {
		v.Lines = append(v.Lines, bandRow{line, placeOnGauge(line)})
	}
	v.StepPager, v.LinePager = stepPager, linePager
	v.StepPager.BackText, v.StepPager.NextText = "Earlier steps", "Later steps"
	return s.render(w, r, "plan", v)
}

func (s *server) release(w http.ResponseWriter, r *http.Request) error {
	return s.movePlan(w, r, s.Store.Release, store.PlanReleased, "Plan %d is released: its stock is reserved, and the saw can start.")
}

func (s *server) cancel(w http.ResponseWriter, r *http.Request) error {
	return s.movePlan(w, r, s.Store.Cancel, store.PlanCancelled, "Plan %d is cancelled. The next run plans what it had yet to cut.")
}

// movePlan moves a plan to a status. A second click finds it there already,
// which is no failure.
func (s *server) movePlan(w http.ResponseWriter, r *http.Request, move func(context.Context, int64) error, to store.PlanStatus, done string) error {
	id, err := pathNumber(r, "id")
	if err != nil {
		return err
	}
	if err = move(r.Context(), id); err != nil {
		if plan, unread := s.Store.Summary(r.Context(), id); unread == nil && plan.Status == to {
			err = nil
		}
	}
	return conclude(w, r, ownPath(r.PostFormValue("next"), fmt.Sprintf("/plans/%d", id)), err, fmt.Sprintf(done, id))
}
