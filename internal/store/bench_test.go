package store_test

import (
	"cmp"
	_ "embed"
	"flag"
	"fmt"
	"strconv"
	"strings"
	"testing"

	"cutplan/internal/localdb"
	"cutplan/internal/store/storetest"
)

//go:embed testdata/history.sql
var historySQL string

var historyDir = flag.String("history", "", "folder that keeps the benchmark's databases from one run to the next")

// withHistory is a plant that has made a number of plans.
func withHistory(b *testing.B, server *localdb.Server, plans int) plant {
	b.Helper()
	name := fmt.Sprint("history_", plans)
	admin := plant{storetest.Connect(b, server.URL(localdb.Database)), b}
	if admin.do(`SELECT count(*) FROM pg_database WHERE datname = '`+name+`'`) == "0" {
		_, err := admin.Pool().Exec(b.Context(), `CREATE DATABASE `+name)
		admin.must(err)
	}
	p := plant{storetest.Connect(b, server.URL(name)), b}
	_, _, err := p.Migrate(b.Context())
	p.must(err)
	if p.do(`SELECT count(*) FROM materials`) == "0" {
		p.do(strings.ReplaceAll(historySQL, ":plans", strconv.Itoa(plans)))
	}
	return p
}

// BenchmarkHistory shows whether the past slows the present.
func BenchmarkHistory(b *testing.B) {
	server, err := localdb.Open(b.Context(), localdb.Options{Dir: cmp.Or(*historyDir, b.TempDir())})
	if err != nil {
		b.Fatal(err)
	}
	b.Cleanup(func() {
		if err := server.Close(); err != nil {
			b.Error(err)
		}
	})
	for _, plans := range []int{1_000, 10_000} {
		b.Run(fmt.Sprint("plans=", plans), func(b *testing.B) {
			p := withHistory(b, server, plans)
			benchmarkPlanning(b, p)
			benchmarkViews(b, p)
		})
	}
}

func benchmarkPlanning(b *testing.B, p plant) {
	b.Run("save", func(b *testing.B) {
		p := plant{p.Store, b}
		snapshot := p.snapshot("M0")
		plan, err := stripPlan(snapshot.Job)
		p.must(err)
		for b.Loop() {
			_, err := p.Save(b.Context(), p.claim("M0"), snapshot, plan)
			p.must(err)
		}
	})
	b.Run("snapshot", func(b *testing.B) {
		for b.Loop() {
			plant{p.Store, b}.snapshot("M0")
		}
	})
	b.Run("metrics", func(b *testing.B) {
		for b.Loop() {
			_, err := p.Figures(b.Context())
			plant{p.Store, b}.must(err)
		}
	})
	draft := p.do(`SELECT id FROM plans WHERE status = 'draft'`)
	for _, call := range []struct{ name, sql string }{
		{"release", `SELECT cutplan.release_plan(%[1]s)`},
		{"release_and_complete", `SELECT cutplan.release_plan(%[1]s), cutplan.complete_plan(%[1]s)`},
	} {
		b.Run(call.name, func(b *testing.B) {
			p := plant{p.Store, b}
			for b.Loop() {
				p.must(p.begin(fmt.Sprintf(call.sql, draft)).Rollback(b.Context()))
			}
		})
	}
}

func benchmarkViews(b *testing.B, p plant) {
	const order, orderNo = "order_id = 54321", "order_no = 'SO005432'"
	const oldPlan = "plan_id = 543"
	draft := "plan_id = " + p.do(`SELECT max(id) FROM plans`)
	for _, view := range []struct {
		name    string
		filters []string
	}{
		{"open_demand", []string{"order_no = 'NEW7'", "material = 'M0'"}},
		{"stock_available", []string{"stock_id = 1", "material = 'M0'"}},
		{"order_progress", []string{order, orderNo}},
		{"plan_summary", []string{oldPlan, draft}},
		{"plan_steps", []string{oldPlan, draft}},
		{"plan_parts", []string{oldPlan, draft, order, orderNo}},
		{"plan_cuts", []string{oldPlan, draft}},
		{"plan_offcuts", []string{oldPlan, draft}},
		{"plan_orders", []string{oldPlan, draft, order, orderNo}},
		{"run_history", []string{oldPlan, "run_id = 27"}},
	} {
		for _, filter := range view.filters {
			b.Run(view.name+"/"+strings.ReplaceAll(filter, " ", ""), func(b *testing.B) {
				for b.Loop() {
					tag, err := p.Pool().Exec(b.Context(), `SELECT * FROM cutplan.`+view.name+` WHERE `+filter)
					if err != nil || tag.RowsAffected() == 0 {
						b.Fatalf("%d rows: %v", tag.RowsAffected(), err)
					}
					b.ReportMetric(float64(tag.RowsAffected()), "rows")
				}
			})
		}
	}
}
