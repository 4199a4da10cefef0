package planner

import (
	"context"
	"log/slog"
	"strings"
	"sync"
	"testing"
	"time"

	"cutplan/internal/cutting"
	"cutplan/internal/optimizer"
	"cutplan/internal/store"
	"cutplan/internal/store/storetest"
)

func TestMain(m *testing.M) { storetest.Main(m) }

// workshop has two materials whose best plans are found and proven at once.
const workshop = `
	INSERT INTO materials (code, kerf, time_limit) VALUES ('ASH', 0, '1 s'), ('MDF', 0, '1 s');
	INSERT INTO stock (material, code, length, width, quantity) VALUES ('ASH', 'full', 2000, 1000, 9), ('MDF', 'full', 2000, 1000, 9);
	INSERT INTO orders (order_no, material, length, width, quantity) VALUES ('A', 'ASH', 1000, 500, 8), ('M', 'MDF', 1000, 500, 12)`

const history = `SELECT material, status, plan_id IS NOT NULL FROM run_history WHERE run_id = (SELECT max(id) FROM runs) ORDER BY 1`

type plant struct {
	*testing.T
	Planner
	log *logBuffer
}

func newPlant(t *testing.T, statements ...string) *plant {
	t.Parallel()
	p := &plant{T: t, log: &logBuffer{}}
	p.Planner = Planner{Store: storetest.Open(t), Log: NewLog(p.log, false, slog.LevelInfo), Threads: 1}
	t.Cleanup(func() {
		if t.Failed() {
			t.Log(p.log)
		}
	})
	for _, sql := range statements {
		p.ask(sql)
	}
	return p
}

func (p *plant) ask(sql string) string {
	p.Helper()
	return storetest.Ask(p.T, p.Store, sql)
}

func (p *plant) expect(sql, want string) {
	p.Helper()
	if got := p.ask(sql); got != want {
		p.Errorf("%s\n got %s\nwant %s", sql, got, want)
	}
}

func (p *plant) await(sql, want string) {
	p.Helper()
	storetest.Await(p.T, p.Store, sql, want)
}

func (p *plant) run() Outcome {
	p.Helper()
	outcome, err := p.Planner.Run(p.Context(), "")
	must(p.T, err)
	return outcome
}

// serve runs a service on the plant until stop, or the test's end.
func (p *plant) serve(s *Service) (stop func()) {
	s.Planner = p.Planner
	ctx, cancel := context.WithCancel(context.Background())
	ended := make(chan error)
	go func() { ended <- s.Serve(ctx) }()
	stop = sync.OnceFunc(func() {
		cancel()
		if err := <-ended; err != nil {
			p.Error(err)
		}
	})
	p.Cleanup(stop)
	return stop
}

// holdSolves makes each solve report on began, and wait until proceed closes.
func (p *plant) holdSolves() (began chan *cutting.Job, proceed chan struct{}) {
	began, proceed = make(chan *cutting.Job, 100), make(chan struct{})
	p.solve = func(ctx context.Context, job *cutting.Job, options optimizer.Options) (*cutting.Plan, error) {
		options.Progress(optimizer.Status{Value: 0.5, RelativeWaste: 0.5, Bound: new(0.25)})
		began <- job
		select {
		case <-proceed:
		case <-ctx.Done():
		}
		return optimizer.Solve(ctx, job, options)
	}
	return began, proceed
}

func receive[T any](t testing.TB, from <-chan T) (value T) {
	t.Helper()
	select {
	case value = <-from:
	case <-time.After(storetest.Patience):
		t.Fatal("nothing came")
	}
	return value
}

func resultOf(t testing.TB, outcome Outcome, material string, status store.RunStatus, message string) Result {
	t.Helper()
	for _, result := range outcome.Materials {
		if result.Material == material && result.Status == status && strings.Contains(result.Message, message) {
			return result
		}
	}
	t.Fatalf("%s has not %s with %q: %+v", material, status, message, outcome.Materials)
	return Result{}
}

type logBuffer struct {
	mu   sync.Mutex
	text strings.Builder
}

func (b *logBuffer) Write(line []byte) (int, error) {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.text.Write(line)
}

func (b *logBuffer) String() string {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.text.String()
}
