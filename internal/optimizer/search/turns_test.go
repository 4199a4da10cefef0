package search

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"cutplan/internal/optimizer/problem"
)

func share(of float64) func(Findings) float64 { return func(Findings) float64 { return of } }

func never(Findings, int64, int64) bool { return false }

func count(turns *int) func(*Task) {
	return func(t *Task) {
		for t.Spend(Millisecond / 10) {
			*turns++
		}
	}
}

func TestMethodsGetTheirShares(t *testing.T) {
	var large, small, waiting int
	methods := []Method{{count(&large), share(3)}, {count(&small), share(1)}, {count(&waiting), share(0)}}
	Run(t.Context(), &problem.Problem{}, Findings{}, methods, Settings{Threads: 1, WorkLimit: 2000 * Millisecond, Enough: never})
	if math.Abs(float64(large)/float64(small)-3) > 0.1 || waiting != 0 {
		t.Errorf("the methods worked %d, %d and %d times", large, small, waiting)
	}
}

func TestAWaitingMethodStartsOnAnothersFinding(t *testing.T) {
	methods := []Method{
		{func(t *Task) { t.Prove(t.Bound() + 1) }, func(f Findings) float64 { return f.Bound }},
		{func(t *Task) { t.Prove(5) }, share(1)},
	}
	if found := Run(t.Context(), &problem.Problem{}, Findings{}, methods, Settings{Threads: 3, Enough: never}); found.Bound != 6 {
		t.Errorf("the bound is %g, want 6", found.Bound)
	}
}

func TestAPanicReachesTheCaller(t *testing.T) {
	defer func() {
		if cause := fmt.Sprint(recover()); !strings.Contains(cause, "broken method") {
			t.Errorf("recovered %q", cause)
		}
	}()
	var turns int
	methods := []Method{{count(&turns), share(1)}, {func(*Task) { panic("broken method") }, share(1)}}
	Run(t.Context(), &problem.Problem{}, Findings{}, methods, Settings{Threads: 2, Enough: never})
}
