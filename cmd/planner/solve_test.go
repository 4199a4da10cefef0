package main

import (
	"bytes"
	"context"
	"fmt"
	"reflect"
	"strings"
	"testing"

	"cutplan/internal/cutting"
)

// hardJob has too many kinds of part for a quick proof.
func hardJob() string {
	parts := make([]string, 40)
	for i := range parts {
		parts[i] = fmt.Sprintf(`{"id": "p%d", "length": %d, "width": %d, "min": %d, "max": %d}`, i, 300+i*137%900, 150+i*89%500, 20+i, 24+i)
	}
	return `{"rules": {"kerf": 4}, "stock": [{"id": "s", "length": 2800, "width": 2070}], "parts": [` + strings.Join(parts, ",") + `]}`
}

func solveHardJob(ctx context.Context, t *testing.T, flags ...string) *cutting.Plan {
	t.Helper()
	var stdout, stderr bytes.Buffer
	if status := run(ctx, append([]string{"solve", "-"}, flags...), strings.NewReader(hardJob()), &stdout, &stderr); status != exitDone {
		t.Fatalf("exit status %d: %s", status, &stderr)
	}
	plan, err := cutting.ReadPlan(&stdout)
	if err != nil {
		t.Fatal(err)
	}
	return plan
}

func TestAnInterruptedSolveStillPrintsAWholePlan(t *testing.T) {
	interrupted, interrupt := context.WithCancel(t.Context())
	interrupt()
	if plan := solveHardJob(interrupted, t, "--time-limit", "1h"); plan.Sheets == 0 || len(plan.Short) > 0 {
		t.Errorf("%d sheets, short of %v", plan.Sheets, plan.Short)
	}
}

func TestAWorkLimitRepeatsThePlan(t *testing.T) {
	flags := []string{"--work-limit", "100000", "--threads", "2", "--seed", "5"}
	first, second := solveHardJob(t.Context(), t, flags...), solveHardJob(t.Context(), t, flags...)
	if !reflect.DeepEqual(first.Patterns, second.Patterns) {
		t.Errorf("two runs gave different patterns, of the values %v and %v", first.Value, second.Value)
	}
}
