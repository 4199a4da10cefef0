package store_test

import (
	"errors"
	"strings"
	"testing"
	"time"

	"cutplan/internal/cutting"
	"cutplan/internal/store"
	"cutplan/internal/store/storetest"
)

func TestMain(m *testing.M) { storetest.Main(m) }

// plant is a test's database, driven in SQL as a user would.
type plant struct {
	*store.Store
	t testing.TB
}

// workshop is planned by stripPlan as 3 sheets with three of A, then 2 sheets
// with two of B.
const workshop = `
	INSERT INTO materials (code, kerf) VALUES ('MDF', 4);
	INSERT INTO stock (material, code, length, width, quantity, cost) VALUES ('MDF', 'full', 1000, 500, 10, 50);
	INSERT INTO orders (order_no, material, length, width, quantity) VALUES ('A', 'MDF', 300, 400, 9), ('B', 'MDF', 450, 500, 4)`

func newPlant(t *testing.T, scripts ...string) plant {
	t.Helper()
	t.Parallel()
	p := plant{storetest.Open(t), t}
	for _, script := range scripts {
		p.do(script)
	}
	return p
}

// do runs statements and returns the last one's rows, as "a b; c d".
func (p plant) do(sql string) string {
	p.t.Helper()
	results, err := p.Query(p.t.Context(), sql)
	if err != nil {
		p.t.Fatalf("%s: %v", sql, err)
	}
	var rows []string
	for _, row := range results[len(results)-1].Rows {
		values := make([]string, len(row))
		for i, value := range row {
			values[i] = "null"
			if value != nil {
				values[i] = *value
			}
		}
		rows = append(rows, strings.Join(values, " "))
	}
	return strings.Join(rows, "; ")
}

func (p plant) expect(sql, want string) {
	p.t.Helper()
	if got := p.do(sql); got != want {
		p.t.Errorf("%s\n got %s\nwant %s", sql, got, want)
	}
}

func (p plant) refuses(sql, want string) {
	p.t.Helper()
	_, err := p.Query(p.t.Context(), sql)
	p.refused(err, want)
}

func (p plant) refused(err error, want string) {
	p.t.Helper()
	if refusal, ok := errors.AsType[*store.Refusal](err); !ok || !strings.Contains(refusal.Message, want) {
		p.t.Errorf("got %v, want a refusal with %q", err, want)
	}
}

func (p plant) must(err error) {
	p.t.Helper()
	if err != nil {
		p.t.Fatal(err)
	}
}

func (p plant) snapshot(material string) *store.Snapshot {
	p.t.Helper()
	snapshot, err := p.Snapshot(p.t.Context(), material, time.Time{})
	p.must(err)
	return snapshot
}

func (p plant) claim(material string) *store.Claim {
	p.t.Helper()
	run, _, err := p.StartRun(p.t.Context(), material, time.Hour)
	p.must(err)
	claim, err := p.Claim(p.t.Context(), run, material, "test", time.Hour)
	p.must(err)
	return claim
}

func (p plant) save(claim *store.Claim, snapshot *store.Snapshot) (store.Saved, error) {
	plan, err := stripPlan(snapshot.Job)
	if err != nil {
		return store.Saved{}, err
	}
	return p.Save(p.t.Context(), claim, snapshot, plan)
}

func (p plant) plan(material string) store.Saved {
	p.t.Helper()
	saved, err := p.save(p.claim(material), p.snapshot(material))
	p.must(err)
	return saved
}

// stripPlan cuts each part in a single row along the bottom of its own sheets,
// so that a test can tell the plan from the job.
func stripPlan(job *cutting.Job) (*cutting.Plan, error) {
	plan := &cutting.Plan{}
	used := make([]int64, len(job.Stock))
	for _, part := range job.Parts {
		wanted := part.Min
		for s, stock := range job.Stock {
			row := strip(job, stock, part)
			for wanted > 0 && len(row) > 0 {
				row = row[:min(int64(len(row)), wanted)]
				count := wanted / int64(len(row))
				if stock.Quantity != nil {
					count = min(count, *stock.Quantity-used[s])
				}
				if count == 0 {
					break
				}
				plan.Patterns = append(plan.Patterns, cutting.Pattern{Stock: stock.ID, Count: count, Parts: row})
				used[s] += count
				wanted -= count * int64(len(row))
			}
		}
	}
	return plan, finishPlan(job, plan)
}

func finishPlan(job *cutting.Job, plan *cutting.Plan) error {
	return cutting.Complete(job, plan)
}

func strip(job *cutting.Job, stock cutting.Stock, part cutting.Part) (row []cutting.Placement) {
	usable := stock.Usable()
	for x := usable.X; x+part.Length <= usable.X+usable.Length && part.Width <= usable.Width; x += part.Length + job.Rules.Kerf {
		placed := cutting.Placement{ID: part.ID, X: x, Y: usable.Y}
		if part.Outline != nil {
			placed.Angle, placed.Blank = new(0), &cutting.Rect{X: x, Y: usable.Y, Length: part.Length, Width: part.Width}
		}
		row = append(row, placed)
	}
	return row
}
