package store_test

import (
	"context"
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/jackc/pgx/v5"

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

// inSchema lets a test's own statements leave out the schema, as the store's may not.
const inSchema = `SET LOCAL search_path = cutplan; `

// rows runs statements and returns the last one's rows, as "a b; c d".
func (p plant) rows(sql string) (string, error) {
	conn, err := p.Pool().Acquire(p.t.Context())
	if err != nil {
		return "", err
	}
	defer conn.Release()
	results, err := conn.Conn().PgConn().Exec(p.t.Context(), inSchema+sql).ReadAll()
	if err != nil {
		return "", err
	}
	var rows []string
	for _, row := range results[len(results)-1].Rows {
		values := make([]string, len(row))
		for i, value := range row {
			values[i] = string(value)
			if value == nil {
				values[i] = "null"
			}
		}
		rows = append(rows, strings.Join(values, " "))
	}
	return strings.Join(rows, "; "), nil
}

func (p plant) do(sql string) string {
	p.t.Helper()
	rows, err := p.rows(sql)
	if err != nil {
		p.t.Fatalf("%s: %v", sql, err)
	}
	return rows
}

func (p plant) try(sql string) error { return p.Exec(p.t.Context(), inSchema+sql) }

func (p plant) expect(sql, want string) {
	p.t.Helper()
	if got := p.do(sql); got != want {
		p.t.Errorf("%s\n got %s\nwant %s", sql, got, want)
	}
}

func (p plant) refuses(sql, want string) {
	p.t.Helper()
	p.refused(p.try(sql), want)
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

// await polls until a query gives the wanted rows.
func (p plant) await(sql, want string) {
	p.t.Helper()
	for deadline := time.Now().Add(2 * time.Minute); p.do(sql) != want; time.Sleep(5 * time.Millisecond) {
		if time.Now().After(deadline) {
			p.t.Fatalf("%s never gave %s", sql, want)
		}
	}
}

// begin opens a transaction and runs sql in it.
func (p plant) begin(sql string) pgx.Tx {
	p.t.Helper()
	tx, err := p.Pool().Begin(p.t.Context())
	p.must(err)
	p.t.Cleanup(func() { _ = tx.Rollback(context.Background()) })
	_, err = tx.Exec(p.t.Context(), sql)
	p.must(err)
	return tx
}

// blocked starts work, and returns once it waits for a lock.
func (p plant) blocked(work func() error) <-chan error {
	p.t.Helper()
	done := make(chan error, 1)
	go func() { done <- work() }()
	p.await(`SELECT count(*) FROM pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'`, "1")
	return done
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
		wanted, reason := part.Min, cutting.TooLarge
		for s, stock := range job.Stock {
			row := strip(job, stock, part)
			for wanted > 0 && len(row) > 0 {
				reason = cutting.NoStock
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
		if wanted > 0 {
			plan.Short = append(plan.Short, cutting.Shortage{ID: part.ID, Quantity: wanted, Reason: reason})
		}
	}
	if err := cutting.Complete(job, plan); err != nil {
		return nil, err
	}
	return plan, nil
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
