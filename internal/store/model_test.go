package store_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"strings"
	"sync"
	"testing"
	"time"

	"cutplan/internal/store"
)

// Stock is scarce and the bands are wide, so that plans compete for sheets.
const busyPlant = `
	INSERT INTO materials (code, kerf, over_pct, min_offcut_length, min_offcut_width, auto_release)
	VALUES ('M0', 4, 300, 100, 100, false), ('M1', 4, 0, 100, 100, true);
	INSERT INTO stock (material, code, length, width, quantity)
	SELECT 'M' || n % 2, 'S' || n, 1000, 500, 4 FROM generate_series(1, 4) n;
	INSERT INTO orders (order_no, material, length, width, quantity)
	SELECT 'O' || n, 'M' || n % 2, 150 + 40 * n, 90 + 40 * n, 6 FROM generate_series(1, 8) n`

const modelStock, modelOrders = 4, 8

// invariants lists what is wrong. One statement sees one instant, so it must
// come back empty even in the midst of other transactions.
const invariants = `
	SELECT 'promised twice: ' || code FROM stock_available WHERE available < 0 OR on_hand < 0
	UNION ALL
	SELECT 'above its maximum: ' || order_no FROM order_lines WHERE covered > max_quantity
	UNION ALL
	SELECT 'wrong status: ' || order_no FROM order_lines WHERE (status = 'closed') <> (produced - rejected >= min_quantity)
	UNION ALL
	SELECT 'wrong counters: ' || order_no FROM orders o WHERE (released, produced) <> (
		SELECT coalesce(sum(t.sheets - t.sheets_cut) FILTER (WHERE p.status = 'released'), 0), coalesce(sum(t.sheets_cut), 0)
		FROM pattern_parts JOIN plan_patterns t USING (plan_id, step) JOIN plans p ON p.id = plan_id WHERE order_id = o.id)
	UNION ALL
	SELECT 'wrong plan status: ' || plan_id FROM plan_summary
	WHERE released_at IS NULL AND sheets_cut > 0 OR (status = 'completed') <> (released_at IS NOT NULL AND sheets_cut = sheets)
	UNION ALL
	SELECT 'wrong offcut count: ' || s.code FROM stock s JOIN plan_patterns t ON (t.plan_id, t.step) = (from_plan, from_step)
	WHERE s.quantity <> t.sheets_cut - (SELECT coalesce(sum(sheets_cut), 0) FROM plan_patterns WHERE stock_id = s.id)
	UNION ALL
	SELECT 'two drafts: ' || material FROM plans WHERE status = 'draft' GROUP BY material HAVING count(*) > 1`

// model keeps its own books of every call that the database accepted. Its
// entries commute, so it needs no knowledge of the order in which they ran.
type model struct {
	mu                 sync.Mutex
	plans              []*modelPlan
	received           [modelStock + 1]int64
	raised, rejected   [modelOrders + 1]int64
	accepted, declined map[string]int
}

type modelPlan struct {
	*store.StoredPlan
	releases, cancels int
	cut               []int64
}

// actor is one client with its own stream of random choices.
type actor struct {
	plant
	*model
	random *rand.Rand
}

// call sends one statement as any client would, and books it
// if the database accepts it.
func (a actor) call(name string, book func(), sql string, args ...any) {
	err := a.try(fmt.Sprintf(sql, args...))
	a.mu.Lock()
	defer a.mu.Unlock()
	switch refusal, _ := errors.AsType[*store.Refusal](err); {
	case err == nil:
		a.accepted[name]++
		book()
	case refusal != nil && refusal.Conflict:
		a.declined[name]++
	default:
		a.t.Errorf("%s: %v", name, err)
	}
}

func (a actor) run() error {
	ctx, material := a.t.Context(), fmt.Sprint("M", a.random.IntN(2))
	run, err := a.RequestRun(ctx, material)
	if err != nil {
		return err
	}
	claim, err := a.Claim(ctx, run, material, "test", time.Hour)
	if errors.Is(err, store.ErrBusy) || errors.Is(err, store.ErrSettled) {
		return nil
	} else if err != nil {
		return err
	}
	snapshot, err := a.Snapshot(ctx, material, time.Time{})
	if err != nil {
		return err
	}
	if snapshot.Job == nil {
		return a.Skip(ctx, claim, "")
	}
	// Others release and cut while this plan is being made.
	for range 3 {
		a.act(1)
	}
	saved, err := a.save(claim, snapshot)
	if err != nil {
		return err
	}
	stored, err := a.LoadPlan(ctx, saved.PlanID)
	if err != nil {
		return err
	}
	plan := &modelPlan{StoredPlan: stored, cut: make([]int64, len(stored.Steps))}
	if saved.Released {
		plan.releases++
	}
	a.mu.Lock()
	defer a.mu.Unlock()
	a.plans = append(a.plans, plan)
	return nil
}

// recentPlan favours the plans that are likely to be alive.
func (a actor) recentPlan() *modelPlan {
	a.mu.Lock()
	defer a.mu.Unlock()
	if len(a.plans) == 0 {
		return nil
	}
	return a.plans[max(0, len(a.plans)-1-int(2*a.random.ExpFloat64()))]
}

// act does one random thing; from 1, it is never a run.
func (a actor) act(from int) {
	plan := a.recentPlan()
	stock, order, n := 1+a.random.IntN(modelStock), 1+a.random.IntN(modelOrders), 1+a.random.Int64N(3)
	switch choice := from*2 + a.random.IntN(14-from*2); {
	case choice < 2:
		if err := a.run(); err != nil {
			a.t.Error(err)
		}
	case choice < 4:
		// Stock first and then orders, against the order in which plans lock them.
		a.call("enter", func() { a.received[stock]++; a.raised[order] += n },
			`UPDATE stock SET quantity = quantity + 1 WHERE id = %d; UPDATE orders SET quantity = quantity + %d WHERE id = %d`,
			stock, n, order)
	case choice < 5:
		a.call("reject", func() { a.rejected[order] += n }, `SELECT reject_parts(%d, %d, '')`, order, n)
	case choice < 6:
		if wrong, err := a.rows(invariants); wrong != "" || err != nil {
			a.t.Error(wrong, err)
		}
	case plan == nil || len(plan.Steps) == 0:
	case choice < 9:
		a.call("release", func() { plan.releases++ }, `SELECT release_plan(%d)`, plan.ID)
	case choice < 12:
		step := a.random.IntN(len(plan.Steps))
		total := min(n, plan.Plan.Patterns[step].Count)
		a.call("step", func() { plan.cut[step] = max(plan.cut[step], total) }, `SELECT complete_step(%d, %d, %d)`, plan.ID, step+1, total)
	case choice < 13:
		a.call("cancel", func() { plan.cancels++ }, `SELECT cancel_plan(%d)`, plan.ID)
	default:
		a.call("complete", func() {
			for i, pattern := range plan.Plan.Patterns {
				plan.cut[i] = pattern.Count
			}
		}, `SELECT complete_plan(%d)`, plan.ID)
	}
}

// books gives what the views must show, by the model alone.
func (m *model) books(t *testing.T) (shelf, progress string) {
	taken, reserved := map[int64]int64{}, map[int64]int64{}
	produced, released := map[int64]int64{}, map[int64]int64{}
	for _, plan := range m.plans {
		if plan.releases > 1 || plan.cancels > 1 {
			t.Errorf("plan %d was released %d times and cancelled %d times", plan.ID, plan.releases, plan.cancels)
		}
		for i, pattern := range plan.Plan.Patterns {
			var uncut int64
			if plan.releases > plan.cancels {
				uncut = pattern.Count - plan.cut[i]
			}
			taken[plan.Stock[pattern.Stock].StockID] += plan.cut[i]
			reserved[plan.Stock[pattern.Stock].StockID] += uncut
			for _, part := range pattern.Parts {
				produced[plan.Lines[part.ID].OrderID] += plan.cut[i]
				released[plan.Lines[part.ID].OrderID] += uncut
			}
		}
	}
	var stock, orders []string
	for id := int64(1); id <= modelStock; id++ {
		stock = append(stock, fmt.Sprint(4+m.received[id]-taken[id], reserved[id]))
	}
	for id := int64(1); id <= modelOrders; id++ {
		orders = append(orders, fmt.Sprint(6+m.raised[id], released[id], produced[id], m.rejected[id]))
	}
	return strings.Join(stock, "; "), strings.Join(orders, "; ")
}

// The seed fixes each client's choices; how they interleave is left to chance.
func TestRandomOperationsAtOnce(t *testing.T) {
	const clients, turns = 6, 120
	for seed := range uint64(2) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			p := newPlant(t, busyPlant)
			m := &model{accepted: map[string]int{}, declined: map[string]int{}}
			var group sync.WaitGroup
			for client := range uint64(clients) {
				a := actor{p, m, rand.New(rand.NewPCG(seed, client))}
				group.Go(func() {
					for range turns {
						a.act(0)
					}
				})
			}
			group.Wait()

			shelf, progress := m.books(t)
			p.expect(`SELECT on_hand, reserved FROM stock_available WHERE NOT is_offcut ORDER BY stock_id`, shelf)
			p.expect(`SELECT ordered, released, produced, rejected FROM order_progress ORDER BY order_id`, progress)
			p.expect(invariants, "")
			// The store retries a deadlock, but the server counts it all the same.
			p.Pool().Reset()
			p.await(`SELECT count(*) FROM pg_stat_activity WHERE datname = current_database() AND backend_type = 'client backend'`, "1")
			p.expect(`SELECT deadlocks FROM pg_stat_database WHERE datname = current_database()`, "0")
			t.Logf("%d plans, accepted %v, refused %v", len(m.plans), m.accepted, m.declined)
			if m.accepted["step"]+m.accepted["complete"] == 0 || m.declined["release"] == 0 {
				t.Error("the clients hardly met")
			}
		})
	}
}
