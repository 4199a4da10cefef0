package web

import (
	"crypto/rand"
	"fmt"
	"html/template"
	"net/http"
	"slices"

	"cutplan/internal/report"
	"cutplan/internal/store"
)

// sawDrawingWidth is the width, in CSS pixels, of the drawing on a tablet.
const sawDrawingWidth = 720

func (s *server) sawPlans(w http.ResponseWriter, r *http.Request) error {
	plans, err := s.Store.Plans(r.Context(), store.PlanFilter{Statuses: []store.PlanStatus{store.PlanReleased}})
	if err != nil {
		return err
	}
	slices.Reverse(plans)
	return s.render(w, r, "sawplans", &plansView{frame: frame{Title: "Saw", Refresh: refreshIdle}, Plans: plans})
}

// sawView is one step of a plan, or the plan's end if Step.Number is zero.
type sawView struct {
	frame
	Plan      *store.StoredPlan
	Step      report.Step
	SheetsCut int64
	Drawing   template.HTML
}

// Left is the sheets that the step has yet to cut.
func (v *sawView) Left() int64 { return v.Step.Sheets - v.SheetsCut }

// Book is the sheets of the next book.
func (v *sawView) Book() int64 { return min(v.Left(), int64(max(1, v.Plan.Job.Rules.BookHeight))) }

// After is the step's total once more sheets are cut. A button sends that
// total and never "one more", so sending it twice books once.
func (v *sawView) After(more int64) int64 { return v.SheetsCut + more }

func sawPath(planID int64, step int) string { return fmt.Sprintf("/saw/%d/%d", planID, step) }

// nextWork is the path of the first unfinished step from a step on, going round
// to those that were skipped. With none left, it is empty.
func nextWork(plan *store.StoredPlan, from int) string {
	for i := range plan.Steps {
		at := (from - 1 + i) % len(plan.Steps)
		if plan.Steps[at].SheetsCut < plan.Plan.Patterns[at].Count {
			return sawPath(plan.ID, at+1)
		}
	}
	return ""
}

func (s *server) sawResume(w http.ResponseWriter, r *http.Request) error {
	plan, err := s.loadPlan(r)
	if err != nil {
		return err
	}
	if next := nextWork(plan, 1); next != "" {
		return redirect(w, r, next)
	}
	return s.render(w, r, "sawdone", &sawView{frame: frame{Title: fmt.Sprintf("Plan %d is cut", plan.ID), Bare: true}, Plan: plan})
}

// loadStep reads the plan and the step that the path names.
func (s *server) loadStep(r *http.Request) (*store.StoredPlan, int, error) {
	plan, err := s.loadPlan(r)
	if err != nil {
		return nil, 0, err
	}
	step, err := pathNumber(r, "step")
	if err != nil || step > int64(len(plan.Steps)) {
		return nil, 0, &problem{http.StatusNotFound, fmt.Sprintf("Plan %d has no such step.", plan.ID)}
	}
	return plan, int(step), nil
}

func (s *server) sawStep(w http.ResponseWriter, r *http.Request) error {
	plan, step, err := s.loadStep(r)
	if err != nil {
		return err
	}
	doc := report.FromStored(plan)
	return s.render(w, r, "saw", &sawView{
		frame: frame{Title: fmt.Sprintf("Plan %d, step %d", plan.ID, step), Bare: true, Refresh: refreshIdle},
		Plan:  plan, Step: doc.Step(step), SheetsCut: plan.Steps[step-1].SheetsCut,
		Drawing: doc.StepSVG(step, report.SVGOptions{Cuts: true, Width: sawDrawingWidth}),
	})
}

func (s *server) sawCut(w http.ResponseWriter, r *http.Request) error {
	plan, step, err := s.loadStep(r)
	if err != nil {
		return err
	}
	total, err := postedCount(r, "total")
	if err != nil {
		return err
	}
	err = s.Store.CompleteStep(r.Context(), plan.ID, step, &total)
	booked, sheets := &plan.Steps[step-1].SheetsCut, plan.Plan.Patterns[step-1].Count
	if *booked = max(*booked, total); err != nil || *booked < sheets {
		return conclude(w, r, sawPath(plan.ID, step), err, fmt.Sprintf("Booked: %d of %s.", *booked, counted(sheets, sheetWord(plan.Kind))))
	}
	next := nextWork(plan, step)
	if next == "" {
		next = fmt.Sprintf("/saw/%d", plan.ID)
	}
	return tell(w, r, next, good, fmt.Sprintf("Step %d is done.", step))
}

type spoiledView struct {
	frame
	Plan *store.StoredPlan
	Step int
	// Unbooked says that nothing of Step is booked, so none of it can be spoiled yet.
	Unbooked bool
	Parts    []spoilable
	Key      string
}

// Reasons are offered as buttons, since gloves cannot type.
func (*spoiledView) Reasons() []string {
	return []string{"Chipped", "Wrong size", "Flaw in stock", "Broken", "Other"}
}

type spoilable struct {
	report.StepPart
	OrderID int64
}

// sawSpoiled offers the parts of a step and of the one before, since booking a
// step's last sheet moves on before its parts are looked over.
func (s *server) sawSpoiled(w http.ResponseWriter, r *http.Request) error {
	plan, step, err := s.loadStep(r)
	if err != nil {
		return err
	}
	v := &spoiledView{frame: frame{Title: "Spoiled parts", Bare: true}, Plan: plan, Step: step, Unbooked: plan.Steps[step-1].SheetsCut == 0, Key: rand.Text()}
	doc, listed := report.FromStored(plan), map[string]bool{}
	for number := step; number >= max(1, step-1); number-- {
		for _, part := range doc.Step(number).Parts {
			if plan.Steps[number-1].SheetsCut > 0 && !listed[part.Key] {
				listed[part.Key] = true
				v.Parts = append(v.Parts, spoilable{part, plan.Lines[part.Reference].OrderID})
			}
		}
	}
	return s.render(w, r, "spoiled", v)
}

func (s *server) sawSpoil(w http.ResponseWriter, r *http.Request) error {
	plan, step, err := s.loadStep(r)
	if err != nil {
		return err
	}
	orderID, err := postedCount(r, "part")
	if err != nil {
		return err
	}
	return s.spoil(w, r, orderID, sawPath(plan.ID, step))
}

// spoil books spoiled parts. The form carries a key made when it was shown,
// under which the database books the same parts once.
func (s *server) spoil(w http.ResponseWriter, r *http.Request, orderID int64, back string) error {
	key := r.PostFormValue("key")
	if key == "" {
		return &problem{http.StatusBadRequest, "The form has no key. Open it again."}
	}
	quantity, err := postedCount(r, "quantity")
	if err == nil {
		err = s.Store.Reject(r.Context(), orderID, quantity, r.PostFormValue("reason"), fmt.Sprintf("pages/%s/%d/%d", key, orderID, quantity))
	}
	return conclude(w, r, back, err, "Booked: "+counted(quantity, "spoiled part")+". The next run plans what the order now lacks.")
}
