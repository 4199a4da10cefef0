//go:build unix

package main

import (
	"fmt"
	"strconv"
	"testing"
	"time"
)

// fortyMaterials turns hardNight into forty like it, with half a second for each.
const fortyMaterials = `
	INSERT INTO materials (code, kerf, setup_sheets, over_pct, time_limit)
	SELECT 'M' || n, kerf, setup_sheets, over_pct, time_limit FROM materials, generate_series(2, 40) n;
	INSERT INTO stock (material, code, length, width, quantity)
	SELECT m.code, s.code, length, width, quantity FROM stock s JOIN materials m ON m.code <> s.material;
	INSERT INTO orders (order_no, line, material, length, width, quantity)
	SELECT m.code, line, m.code, length, width, quantity FROM orders o JOIN materials m ON m.code <> o.material;
	UPDATE materials SET time_limit = '0.5 s'`

// BenchmarkNight times a run of forty materials, from the request to the last plan.
func BenchmarkNight(b *testing.B) {
	for _, processes := range []int{1, 2} {
		b.Run(fmt.Sprintf("processes=%d", processes), func(b *testing.B) {
			r := newRig(b, hardNight, fortyMaterials)
			for range processes {
				r.worker().says("River client started")
			}
			for b.Loop() {
				run := r.ask(`SELECT request_run()`)
				// Asking seldom leaves the cores to the workers.
				for r.ask(`SELECT finished_at FROM runs WHERE id = `+run) == "null" {
					time.Sleep(250 * time.Millisecond)
				}
				r.await(`SELECT count(DISTINCT plan_id) FROM run_history WHERE run_id = `+run, "40")
			}
			for unit, sql := range map[string]string{
				"s/night":    `SELECT extract(epoch FROM avg(finished_at - created_at)) FROM runs`,
				"s-to-start": `SELECT extract(epoch FROM min(started_at) - min(created_at)) FROM run_history`,
				"waste-%":    `SELECT 100 * avg(relative_waste) FROM plan_summary`,
			} {
				figure, err := strconv.ParseFloat(r.ask(sql), 64)
				r.check(err)
				b.ReportMetric(figure, unit)
			}
		})
	}
}

// BenchmarkRecovery times from a worker's kill -9 until another has its material.
func BenchmarkRecovery(b *testing.B) {
	for b.Loop() {
		b.StopTimer()
		r := newRig(b, hardNight, `SELECT request_run()`)
		first := r.worker()
		r.await(inSolve, "1")
		second := r.worker()
		second.says("River client started")
		b.StartTimer()
		first.kill()
		r.await(lastRun, "running 2")
		second.kill()
	}
}
